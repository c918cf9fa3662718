import { build } from "esbuild";
import { describe, expect, it } from "vitest";
import { createClient, isProblem, latest, listModels, NextpickApiError } from "../../edge/client/index.js";
import { expectItems, expectNear } from "../support/expect.js";
import { mnlWith } from "../support/models.js";
import { useWorker } from "../support/worker.js";

describe("the client", () => {
  const worths = { a: 5, b: 3, c: 2 };
  const worker = useWorker(
    { m: mnlWith(worths), re: mnlWith(worths, "re") },
    { lite: true, env: { NEXTPICK_API_KEY: "key" } },
  );
  const client = (options = {}) => createClient({ url: `${worker.url}/`, model: "m", apiKey: "key", ...options });

  it("asks every route", async () => {
    expectItems(
      (await client().next({ picked: ["a"] })).items,
      new Map([
        ["b", 0.6],
        ["c", 0.4],
      ]),
    );
    expectNear((await client().score({ ranking: ["a", "b"] })).probability, 0.3, 1e-6);
    expectNear((await client().topK({ k: 1 })).items[0].probability, 0.5, 1e-6);
    expect((await client().complete({ k: 3, limit: 1 })).rankings[0].ranking).toEqual(["a", "b", "c"]);
    expect((await client().sample({ count: 4 })).rankings).toHaveLength(4);
    expect((await client({ model: "re" }).eliminate({})).items[0].item).toBe("a");
    expect((await client().batch([{ route: "next" }, { route: "top-k", k: 9 }])).results.map(isProblem)).toEqual([
      false,
      true,
    ]);
    const { version, items } = await client().metadata();
    expect([items, (await client({ model: `m@${version}` }).next({})).version]).toEqual([["a", "b", "c"], version]);
    expect((await listModels({ url: worker.url, apiKey: "key" })).models).toHaveLength(2);
  });

  it("throws typed errors", async () => {
    const failure = (options, request = {}) =>
      client(options)
        .next(request)
        .catch((error) => error);
    const unknown = await failure({}, { picked: ["aa"] });
    expect(unknown).toBeInstanceOf(NextpickApiError);
    expect(unknown).toMatchObject({ code: "unknown-item", status: 422, problem: { nearest: "a" } });
    expect(await failure({ apiKey: undefined })).toMatchObject({ code: "unauthorized", status: 401 });
    expect(await failure({ fetch: () => Promise.reject(new TypeError("offline")) })).toMatchObject({
      code: "network",
      status: 0,
    });
    expect(await failure({ fetch: async () => new Response("<html>", { status: 502 }) })).toMatchObject({
      code: "bad-response",
      status: 502,
    });
  });

  it("drops stale keystrokes, even one whose answer comes last", async () => {
    const suggest = latest(client().next);
    const [stale, fresh] = await Promise.all([suggest({ query: "a" }), suggest({ query: "b" })]);
    expect([stale, fresh.items[0].item]).toEqual([undefined, "b"]);
    const deaf = latest((delay) => new Promise((done) => setTimeout(done, delay, delay)));
    expect(await Promise.all([deaf(30), deaf(1)])).toEqual([undefined, 1]);
  });

  it("imports nothing but its own files", async () => {
    const { metafile } = await build({
      entryPoints: ["dist/edge/client/index.js"],
      bundle: true,
      write: false,
      metafile: true,
    });
    expect(Object.keys(metafile.inputs).filter((path) => !path.startsWith("dist/edge/client/"))).toEqual([]);
  });
});
