import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { decay } from "../../shared/kernels/decay.js";
import { topOf } from "../../shared/queries/best-of.js";

describe("the tuned kernels", () => {
  it("decay is exp(-x) to rounding, within its table and past it", () => {
    let worst = 0;
    for (let x = 0; x < 40; x += 0.000731) worst = Math.max(worst, Math.abs(decay(x) / Math.exp(-x) - 1));
    expect(worst).toBeLessThan(1e-15);
    expect([0, 1e3, 2 ** 40, Infinity, NaN].map(decay)).toEqual([1, 0, 0, 0, NaN]);
  });

  it("topOf gives the start of a stable sort, less the negative values", () => {
    fc.assert(
      fc.property(
        fc.array(fc.integer({ min: -1, max: 9 }), { maxLength: 60, size: "max" }),
        fc.integer({ min: 1, max: 30 }),
        (values, limit) => {
          const sorted = values.map((score, id) => ({ id, score })).sort((a, b) => b.score - a.score);
          expect(topOf(values, limit)).toEqual(sorted.filter(({ score }) => score >= 0).slice(0, limit));
        },
      ),
      { seed: 1 },
    );
  });
});
