import type { Bucket, StoredObject } from "../../shared/store/bucket.js";
import type { Call } from "./bucket-gateway.js";

/** Posts a body to the Worker of bucket-gateway.ts, and gives the bytes of its answer. */
export type Post = (parameters: URLSearchParams, body?: Uint8Array | string) => Promise<Buffer>;

const withDates = (field: string, value: unknown) => (field === "uploaded" ? new Date(value as string) : value);

/**
 * The local bucket, from Node. Miniflare's own `getR2Bucket` is not used: on a busy machine its blocking calls can wake
 * before their reply has come, and then fail an assertion. Only later versions mend that.
 */
export function localBucket(post: Post): Bucket {
  async function send<Result>(call: Call, body?: Uint8Array | string): Promise<{ result: Result; bytes: Buffer }> {
    const answer = await post(new URLSearchParams({ call: JSON.stringify(call) }), body);
    const lineEnd = answer.indexOf("\n");
    const result = JSON.parse(answer.toString("utf8", 0, lineEnd), withDates) as Result;
    return { result, bytes: answer.subarray(lineEnd + 1) };
  }
  return {
    head: async (key) => (await send<StoredObject | null>({ method: "head", key })).result,
    async get(key) {
      const { result, bytes } = await send<StoredObject | null>({ method: "get", key });
      const arrayBuffer = () => Promise.resolve(new Uint8Array(bytes).buffer);
      return result && { ...result, arrayBuffer, text: () => Promise.resolve(bytes.toString()) };
    },
    put: async (key, value, options) =>
      (await send<StoredObject | null>({ method: "put", key, options }, value)).result,
    delete: async (keys) => void (await send({ method: "delete", keys })),
    list: async (options) => (await send<Awaited<ReturnType<Bucket["list"]>>>({ method: "list", options })).result,
  };
}
