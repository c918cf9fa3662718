import { AUTHORISED } from "./worker.js";

/** An id that is long enough for an open Worker. */
export const idOf = (key) => `list-${String(key).padStart(16, "0")}`;

/** The feedback routes of one model, on a Worker from `requests`. */
export function listsOf(worker, name) {
  const path = `/v1/models/${name}`;
  const admin = (method, route) => worker.send(method, path + route, undefined, AUTHORISED);
  const page = async (after = "", limit = 1000) => (await admin("GET", `/lists?after=${after}&limit=${limit}`)).body;
  return {
    admin,
    page,
    post: (body, headers = {}) => worker.ask(name, "lists", body, headers),
    /** Sends any number of rows or rankings, with the token, under ids that begin with `key`. */
    async postAll(rows, key = "") {
      const lists = rows.map((row, at) => ({ id: idOf(key + at), ...(Array.isArray(row) ? { ranking: row } : row) }));
      for (let start = 0; start < lists.length; start += 100) {
        const { status, text } = await worker.ask(
          name,
          "lists",
          { lists: lists.slice(start, start + 100) },
          AUTHORISED,
        );
        if (status !== 200) throw new Error(text);
      }
    },
    ids: async () => (await page()).lists.map(({ id }) => id),
    quality: async () => (await admin("GET", "/quality")).body,
  };
}
