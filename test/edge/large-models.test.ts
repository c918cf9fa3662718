import { describe, expect, it } from "vitest";
import { expectNear } from "../support/expect.js";
import { isOrdered, nameOf, randomModel, total, upTo } from "../support/models.js";
import { listProbability } from "../support/oracle.js";
import { RUNTIMES, useWorker } from "../support/worker.js";

/** Each kind at the largest size that the limits allow, and at a size where only sampling will do. */
const SIZES = {
  uniform: [50_000],
  mnl: [40, 50_000],
  "cdm:32": [50_000],
  "sequence:16": [40, 50_000],
  "cdm:full": [40, 1000],
  sequence: [1000],
  blend: [50_000],
  mallows: [40, 1000],
  pcmc: [20, 100],
};
const CASES = Object.entries(SIZES).flatMap(([spec, sizes]) =>
  sizes.flatMap((size) =>
    (isOrdered(spec) ? ["rs"] : ["rs", "re"]).map((representation) => [spec, representation, size]),
  ),
);

const nameFor = (spec, representation, size) => `${spec.replace(":", "-")}-${representation}-${size}`;
const MODELS = {
  ...Object.fromEntries(
    CASES.map(([spec, representation, size]) => [
      nameFor(spec, representation, size),
      randomModel(spec, size, { representation, spread: 0.3 }),
    ]),
  ),
  dear: randomModel("cdm:32", 20_000, { spread: 0.1 }),
};

describe.each(RUNTIMES)("large models on %s", (_, lite) => {
  // The files are stored before the Worker has run, so an upload is checked but not written again. workerd can spin for
  // ever in its garbage collector when its simulated bucket takes megabytes from a busy Worker.
  const worker = useWorker(MODELS, { lite });

  it.each(CASES)("%s × %s of %d items answers every query", async (spec, representation, size) => {
    const name = nameFor(spec, representation, size);
    expect((await worker.put(name, MODELS[name])).status).toBe(200);
    const picked = [nameOf(7), nameOf(2)];
    const ask = async (route, request) => {
      const { status, body, text } = await worker.ask(name, route, request);
      expect([route, status], text.slice(0, 300)).toEqual([route, 200]);
      expect(text).not.toContain("null");
      return body;
    };

    const next = await ask("next", { picked });
    expect([next.items.length, next.exact]).toEqual([10, representation === "rs"]);
    const top = await ask("top-k", { picked, k: 8, limit: 1000 });
    expect(top.exact || top.items.every(({ standardError }) => standardError >= 0)).toBe(true);
    if (size <= 1000) expectNear(total(top.items.map(({ probability }) => probability)), 8, 1e-4);
    const k = 6;
    const { rankings } = await ask("complete", { picked, k, limit: 3 });
    const lists = [
      ...rankings.map(({ ranking }) => ranking),
      ...(await ask("sample", { picked, k, count: 1 })).rankings,
    ];
    expect(lists.map((list) => [list.slice(0, 2), new Set(list).size])).toEqual(lists.map(() => [picked, k]));
    // Under RE a beam gives as many lists as it is wide, and the dearest models cannot afford three.
    const isDearest = representation === "re" && (size === 50_000 || (spec === "pcmc" && size === 100));
    expect(isDearest ? [2, 3, 4] : [4]).toContain(lists.length);
    expect((await ask("score", { ranking: upTo(8).map(nameOf) })).logProbability).toBeLessThan(0);
    if (representation === "re") expect((await ask("eliminate", { eliminated: picked })).exact).toBe(true);
  });

  it.each(["cdm:32", "sequence:16", "blend:12"])(
    "%s of 150 items scores by its definition, in any universe",
    async (spec) => {
      const model = randomModel(spec, 150, { spread: 0.1 });
      await worker.put("large", model);
      const order = [7, 2, 50, 41];
      for (const offered of [undefined, upTo(60)]) {
        const { body } = await worker.ask("large", "score", {
          ranking: order.map(nameOf),
          offered: offered?.map(nameOf),
        });
        expectNear(body.logProbability, Math.log(listProbability(model, order, offered)), 1e-4);
      }
    },
  );

  it("refuses work past the budget by name, also within a batch", async () => {
    const refusal = {
      type: "urn:nextpick:problem:work-budget",
      status: 422,
      detail: expect.stringMatching(/over the limit of 24,000,000/),
    };
    expect((await worker.ask("dear", "score", { ranking: upTo(5000).map(nameOf) })).body).toMatchObject(refusal);
    expect((await worker.ask("dear", "sample", { k: 20_000, count: 1000 })).body).toMatchObject(refusal);
    const { results } = (await worker.ask("dear", "batch", { queries: Array(100).fill({ route: "top-k", k: 5 }) }))
      .body;
    expect(results[0].items).toHaveLength(100);
    expect(results[99]).toMatchObject(refusal);
  });
});
