import type { Bucket, StoredObject } from "../../shared/store/bucket.js";

/* A Worker that runs beside the local one and carries out the calls of local-bucket.ts. It imports only types. */

/** A request has this as JSON in its parameter `call`, and the value of a `put` as its body. */
export type Call =
  | { method: "head" | "get"; key: string }
  | { method: "put"; key: string; options: Parameters<Bucket["put"]>[2] }
  | { method: "delete"; keys: string | string[] }
  | { method: "list"; options: Parameters<Bucket["list"]>[0] };

const described = ({ key, etag, size, uploaded }: StoredObject): StoredObject => ({ key, etag, size, uploaded });

async function carryOut(call: Call, bucket: Bucket, request: Request): Promise<[result: unknown, bytes?: ArrayBuffer]> {
  switch (call.method) {
    case "head": {
      const object = await bucket.head(call.key);
      return [object && described(object)];
    }
    case "get": {
      const object = await bucket.get(call.key);
      return [object && described(object), await object?.arrayBuffer()];
    }
    case "put": {
      const object = await bucket.put(call.key, new Uint8Array(await request.arrayBuffer()), call.options);
      return [object && described(object)];
    }
    case "delete":
      await bucket.delete(call.keys);
      return [null];
    case "list": {
      const { objects, truncated, cursor } = await bucket.list(call.options);
      return [{ objects: objects.map(described), truncated, cursor }];
    }
  }
}

export default {
  /** The answer is a line of JSON, and then the bytes of a `get`. */
  async fetch(request: Request, env: { MODELS: Bucket }): Promise<Response> {
    const call = JSON.parse(new URL(request.url).searchParams.get("call") ?? "") as Call;
    const [result, bytes = ""] = await carryOut(call, env.MODELS, request);
    return new Response(new Blob([`${JSON.stringify(result)}\n`, bytes]));
  },
};
