import { createServer } from "node:http";
import { describe, expect, it } from "vitest";
import { seededRandom, shuffleInPlace } from "../../shared/random.js";
import { fromLists, listVersions, publish, retrain, rollback, train } from "../../trainer/index.js";
import { drawLists } from "../support/data.js";
import { mnlWith, randomModel } from "../support/models.js";
import { TOKEN, useWorker } from "../support/worker.js";

const tastes = randomModel("cdm:full", 7, { spread: 1.3 });
const lists = (seed, count = 1500, model = tastes) => drawLists(model, count, { seed, length: 4 });
const random = seededRandom(1);

describe("retrain", () => {
  const worker = useWorker({}, { lite: true });
  let count = 0;

  /** Starts a fresh model from `before`, then retrains it on `after`. */
  async function change(before, after, options = {}, firstOptions = {}) {
    const target = { url: worker.url, name: `m${count++}`, token: TOKEN };
    const first = await retrain(fromLists(before), { ...target, ...firstOptions });
    expect(first).toMatchObject({
      decision: "accepted",
      published: true,
      previous: null,
      reason: expect.stringMatching(/no live model/),
    });
    const outcome = await retrain(fromLists(after), { ...target, ...options });
    expect((await listVersions(target)).version).toBe(outcome.published ? outcome.version : first.version);
    return outcome;
  }

  it.each([
    ["random lists", () => lists(2, 1500, randomModel("uniform", 7))],
    ["lists shuffled within themselves", () => lists(2).map((list) => shuffleInPlace(list, random))],
  ])("declines %s, unless forced", async (_, corrupt) => {
    expect(await change(lists(1), corrupt())).toMatchObject({
      decision: "declined",
      published: false,
      reason: expect.stringMatching(/corrupted/),
    });
    expect(await change(lists(1), corrupt(), { force: true })).toMatchObject({ decision: "forced", published: true });
  });

  it("accepts tastes that have really shifted", async () => {
    const outcome = await change(lists(1), lists(2, 1500, randomModel("cdm:full", 7, { spread: 1.3, seed: 9 })));
    expect(outcome).toMatchObject({
      decision: "accepted",
      published: true,
      reason: expect.stringMatching(/better than/),
    });
  });

  it("declines reversed lists when given trusted ones to test on", async () => {
    const outcome = await change(
      lists(1),
      lists(2).map((list) => list.reverse()),
      { test: fromLists(lists(3, 300)) },
    );
    expect(outcome).toMatchObject({ decision: "declined", reason: expect.stringMatching(/worse than/) });
  });

  it("is fair when the live model was trained on the very lists that are held out", async () => {
    const settings = { model: "sequence", l2: 1 };
    const { decision, comparison } = await change(
      lists(1, 300),
      [...lists(1, 300), ...lists(2, 10)],
      settings,
      settings,
    );
    expect(comparison.candidateNll - comparison.liveNll).toBeGreaterThan(3 * comparison.standardError);
    expect(decision).toBe("accepted");
  });

  it("does not keep a live model for having learnt its lists more closely than a new fit does", async () => {
    const target = { url: worker.url, name: "close", token: TOKEN };
    const { model } = await train(fromLists(lists(1, 300)), { model: "sequence", l2: 0.01 });
    model.metadata.training.l2 = 3;
    await publish(model, target);
    const window = [...lists(1, 300).slice(15), ...lists(2, 5)];
    expect((await retrain(fromLists(window), { ...target, model: "sequence", l2: 3 })).decision).toBe("accepted");
  });

  it("still declines a poorer model of the same lists, and one of far fewer", async () => {
    expect((await change(lists(1), lists(1), { model: "cdm:1" })).decision).toBe("declined");
    expect((await change(lists(1, 5000), lists(2, 60))).decision).toBe("declined");
  });

  it("publishes nothing for the same data, or on a dry run", async () => {
    expect(await change(lists(1), lists(1))).toMatchObject({ decision: "unchanged", published: false });
    expect(await change(lists(1), [...lists(1), ...lists(2)], { dryRun: true })).toMatchObject({
      decision: "accepted",
      published: false,
    });
  });

  it.each(["rs", "re"])("copes with items that were added and removed, under %s", async (representation) => {
    const renamed = lists(2, 3000).map((list) => list.map((name) => (name === "item 0" ? "new" : name)));
    const outcome = await change(lists(1), renamed, {}, { representation });
    expect(outcome).toMatchObject({
      decision: "accepted",
      comparison: { addedItems: 1, removedItems: 1 },
      training: { model: { metadata: { representation } } },
    });
  });

  it("declines the wrong file altogether", async () => {
    expect((await change(lists(1), Array(20).fill(["x", "y"]))).reason).toMatch(/fewer than two items/);
  });

  it("does not overwrite a model that was published while it trained", async () => {
    const target = { url: worker.url, name: "raced", token: TOKEN };
    const slowData = async () => {
      await publish((await train(fromLists(lists(5, 50)))).model, target);
      return fromLists(lists(1));
    };
    await expect(retrain(slowData, target)).rejects.toMatchObject({ code: "conflict" });
  });

  /** A proxy to the Worker, which lets `meddle` take over a response. */
  async function withProxy(meddle, work) {
    let seen = 0;
    const proxy = createServer(async (request, response) => {
      const body = Buffer.concat(await request.toArray());
      const real = await worker.send(request.method, request.url, body.length > 0 ? body : undefined, {
        authorization: request.headers.authorization,
      });
      if (!meddle(++seen, response)) response.writeHead(real.status).end(real.text);
    });
    await new Promise((done) => proxy.listen(0, "127.0.0.1", done));
    try {
      return await work({ url: `http://127.0.0.1:${proxy.address().port}`, name: "flaky", token: TOKEN }, () => seen);
    } finally {
      proxy.closeAllConnections();
      proxy.close();
    }
  }

  it("retries when answers are lost, and still rolls back only once", () =>
    withProxy(
      (seen, response) => seen % 2 === 1 && (seen % 4 === 1 ? response.destroy() : response.writeHead(503).end()),
      async (target) => {
        const versions = [];
        for (const b of [1, 2, 3]) versions.push((await publish(mnlWith({ a: 1, b }), target)).version);
        expect((await rollback(target)).version).toBe(versions[1]);
        expect(await listVersions(target)).toMatchObject({ version: versions[1], previous: versions[0] });
      },
    ));

  it("times out, and does not retry a refusal", async () => {
    await withProxy(
      () => true,
      (target) =>
        expect(listVersions({ ...target, timeoutSeconds: 0.1, retries: 0 })).rejects.toThrow(/no answer in 0.1 s/),
    );
    await withProxy(
      () => false,
      async (target, seen) => {
        await expect(listVersions({ ...target, token: "wrong" })).rejects.toMatchObject({ code: "unauthorized" });
        expect(seen()).toBe(1);
      },
    );
  });
});
