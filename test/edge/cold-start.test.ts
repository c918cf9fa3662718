import { describe, expect, it } from "vitest";
import { encodeModel, versionOf } from "../../shared/file/model-file.js";
import { ModelStore } from "../../shared/store/model-store.js";
import { bucketOf, startWorkers, workerOptions } from "../../trainer/local/local-worker.js";
import { expectNear } from "../support/expect.js";
import { mnlWith, randomModel } from "../support/models.js";
import { requests, RUNTIMES } from "../support/worker.js";

describe.each(RUNTIMES)("a cold isolate on %s", (_, lite) => {
  /** Models are put in the bucket from outside, so that the Worker has loaded none. */
  async function withBucket(work, options = {}) {
    const miniflare = startWorkers([{ ...workerOptions({ lite }), ...options }]);
    try {
      const bucket = bucketOf(miniflare);
      const store = new ModelStore(bucket);
      const publish = async (name, model) => {
        const bytes = encodeModel(model);
        return (await store.publish(name, await versionOf(bytes), bytes)).version;
      };
      const { origin } = await miniflare.ready;
      const { ask } = requests(() => origin);
      const chanceOfA = async (name) => (await ask(name, "score", { ranking: ["a"] })).body.probability;
      await work({ bucket, store, publish, ask, chanceOfA });
    } finally {
      await miniflare.dispose();
    }
  }

  it("reads only the pointer of a small model, after a publish, a rollback or the deletion of another version", () =>
    withBucket(async ({ bucket, store, publish, chanceOfA }) => {
      const changes = {
        published: [() => undefined, 1 / 4],
        rolledBack: [(name) => store.rollBack(name), 1 / 2],
        pruned: [(name, first) => store.deleteVersion(name, first), 1 / 4],
      };
      for (const [name, [change, chance]] of Object.entries(changes)) {
        const first = await publish(name, mnlWith({ a: 1, b: 1 }));
        await publish(name, mnlWith({ a: 1, b: 3 }));
        await change(name, first);
        await bucket.delete(`versions/${name}/${(await store.pointer(name)).version}.onnx`);
        expectNear(await chanceOfA(name), chance, 1e-6, name);
      }
    }));

  it("passes over the copy in a pointer that was moved by hand", () =>
    withBucket(async ({ bucket, publish, chanceOfA }) => {
      const version = await publish("m", mnlWith({ a: 1, b: 1 }));
      await publish("m", mnlWith({ a: 1, b: 3 }));
      const pointer = JSON.parse(await (await bucket.get("pointers/m.json")).text());
      await bucket.put("pointers/m.json", JSON.stringify({ ...pointer, version }));
      expectNear(await chanceOfA("m"), 1 / 2, 1e-6);
    }));

  it("keeps a large model out of its pointer, and says so when its file is missing", () =>
    withBucket(async ({ bucket, publish, ask }) => {
      const version = await publish("m", randomModel("cdm:full", 100));
      expect((await bucket.head("pointers/m.json")).size).toBeLessThan(100);
      await bucket.delete(`versions/m/${version}.onnx`);
      expect((await ask("m", "next")).body).toMatchObject({ status: 503, detail: expect.stringMatching(/is missing/) });
    }));

  it("starts under nodejs_compat, which later compatibility dates turn on", () =>
    withBucket(
      async ({ publish, chanceOfA }) => {
        await publish("m", mnlWith({ a: 1, b: 3 }));
        expectNear(await chanceOfA("m"), 1 / 4, 1e-6);
      },
      { compatibilityFlags: ["nodejs_compat"] },
    ));
});
