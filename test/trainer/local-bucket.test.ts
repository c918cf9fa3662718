import { afterAll, beforeAll, expect, it, vi } from "vitest";
import { listAll } from "../../shared/store/bucket.js";
import { serve } from "../../trainer/commands/serve.js";
import { bucketOf, startWorkers, workerOptions } from "../../trainer/local/local-worker.js";
import { mnlWith } from "../support/models.js";
import { requests } from "../support/worker.js";

let miniflare, bucket;
beforeAll(() => {
  miniflare = startWorkers([workerOptions({ lite: true })]);
  bucket = bucketOf(miniflare);
});
afterAll(() => miniflare.dispose());

it("gives back the bytes and the text that were put, and nothing once they are deleted", async () => {
  const everyByte = Uint8Array.from({ length: 300 }, (_, i) => i % 256).subarray(10, 266);
  await bucket.put("a&b é", everyByte);
  await bucket.put("text", "crème\nbrûlée");
  expect(new Uint8Array(await (await bucket.get("a&b é")).arrayBuffer())).toEqual(everyByte);
  expect(await (await bucket.get("text")).text()).toBe("crème\nbrûlée");
  expect(await bucket.head("a&b é")).toMatchObject({ key: "a&b é", size: 256, uploaded: expect.any(Date) });
  await bucket.delete(["a&b é", "text"]);
  expect([await bucket.head("a&b é"), await bucket.get("text")]).toEqual([null, null]);
});

it("puts only if the condition holds, and lists by prefix", async () => {
  const { etag } = await bucket.put("p/1", "first", { onlyIf: { etagDoesNotMatch: "*" } });
  expect(await bucket.put("p/1", "second", { onlyIf: { etagDoesNotMatch: "*" } })).toBeNull();
  await bucket.put("p/1", "third", { onlyIf: { etagMatches: etag } });
  expect(await bucket.put("p/1", "fourth", { onlyIf: { etagMatches: etag } })).toBeNull();
  expect(await (await bucket.get("p/1")).text()).toBe("third");
  await bucket.put("q/1", "");
  expect((await listAll(bucket, "p/")).map(({ key, size }) => [key, size])).toEqual([["p/1", 5]]);
});

it("passes on the reason for a failure", async () => {
  await expect(bucket.put("k".repeat(2000), "")).rejects.toThrow(/local bucket failed.*object name is not valid/);
});

it("is closed to a client that lacks the gateway's name", async () => {
  const { origin } = await miniflare.ready;
  const path = `/?${new URLSearchParams({ call: JSON.stringify({ method: "put", key: "outside" }) })}`;
  for (const headers of [{}, { "MF-Route-Override": "gateway" }])
    expect([404, 405]).toContain((await requests(() => origin).send("POST", path, "", headers)).status);
  expect(await bucket.head("outside")).toBeNull();
});

it("lets serve store its models without Miniflare's blocking calls, which can wake too early", async () => {
  const wait = vi.spyOn(Atomics, "wait");
  const server = await serve([{ name: "m", model: mnlWith({ a: 1, b: 3 }) }], { port: 0, lite: true });
  try {
    expect((await requests(() => server.url).ask("m", "next")).body.items[0].item).toBe("b");
    expect(wait).not.toHaveBeenCalled();
  } finally {
    wait.mockRestore();
    await server.close();
  }
});
