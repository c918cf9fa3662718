import { expect, it } from "vitest";
import { withGauge } from "../../bench/gauged-worker.js";
import { TOKEN } from "../../bench/rig.js";
import { createClient } from "../../edge/client/index.js";
import { publish, publishItems } from "../../trainer/index.js";
import { nameOf, randomModel, upTo } from "../support/models.js";
import { RUNTIMES } from "../support/worker.js";

/** Only a workerd that has hung is tried again: see docs/development.md. A wrong reading fails at once. */
const IF_IT_HANGS = { retry: { count: 1, condition: /no answer in/ } };

/** A version takes 4 MiB, so the four that are published between the readings would show many times over. */
it.each(RUNTIMES)("memory on %s does not grow with publishes", IF_IT_HANGS, async (_, lite) => {
  const readings = await withGauge(lite, async ({ url, live }) => {
    const target = { url, name: "m", token: TOKEN, retries: 0 };
    const seen = [];
    for (const seed of upTo(7)) {
      await publishItems(
        upTo(2000).map((item) => ({ id: nameOf(item), note: String(seed).repeat(500) })),
        target,
      );
      await publish(randomModel("cdm:256", 2000, { seed, spread: 0.01 }), target);
      await createClient({ url, model: "m" }).next({ query: "item" });
      if (seed === 2 || seed === 6) seen.push(await live());
    }
    return seen;
  });
  expect(readings[0]).toBeGreaterThan(4);
  expect(readings[1] - readings[0]).toBeLessThan(1);
});
