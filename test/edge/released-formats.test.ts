import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { loadModel, query } from "../../trainer/index.js";
import { bucketOf, startWorkers, workerOptions } from "../../trainer/local/local-worker.js";
import { expectNear } from "../support/expect.js";
import { AUTHORISED, requests, RUNTIMES, TOKEN, useWorker } from "../support/worker.js";

const FOLDER = "test/fixtures/format-1";
const { ranking, probabilities } = JSON.parse(readFileSync(`${FOLDER}/expected.json`, "utf8"));
const pathOf = (name) => `${FOLDER}/models/${name}.onnx`;

it.each(Object.keys(probabilities))("the library opens the format 1 file %s", async (name) => {
  expectNear((await query(await loadModel(pathOf(name)), "score", { ranking })).probability, probabilities[name], 1e-9);
});

describe.each(RUNTIMES)("format 1 on %s", (_, lite) => {
  const worker = useWorker({}, { lite });

  it("model files can be published, and answer as they did", async () => {
    for (const [name, probability] of Object.entries(probabilities)) {
      expect((await worker.put(name, readFileSync(pathOf(name)))).status).toBe(200);
      expectNear((await worker.ask(name, "score", { ranking })).body.probability, probability, 1e-6, name);
    }
  });

  it("a bucket opens with its history", async () => {
    const miniflare = startWorkers([workerOptions({ lite, env: { NEXTPICK_TOKEN: TOKEN } })]);
    try {
      const bucket = bucketOf(miniflare);
      for (const key of readdirSync(`${FOLDER}/bucket`, { recursive: true }).filter((path) => path.includes("."))) {
        await bucket.put(key.replaceAll("\\", "/"), readFileSync(`${FOLDER}/bucket/${key}`));
      }
      const { origin } = await miniflare.ready;
      const { ask } = requests(() => origin);
      const teaFirst = async () => (await ask("drinks", "score", { ranking: ["tea"] })).body.probability;
      expectNear(await teaFirst(), 0.8, 1e-6);
      await ask("drinks", "rollback", {}, AUTHORISED);
      expectNear(await teaFirst(), 0.25, 1e-6);
    } finally {
      await miniflare.dispose();
    }
  });
});
