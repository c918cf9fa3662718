import { randomNormal } from "d3-random";
import { expect, it } from "vitest";
import { driftIn } from "../../shared/feedback/drift.js";
import { addPicksInPlace, emptySums } from "../../shared/feedback/periods.js";
import { seededRandom } from "../../shared/random.js";
import { upTo } from "../support/models.js";

/** Simulated days of 60 lists, whose five picks share most of their loss and come one at a time. */
function daysOf(means, seed) {
  const normal = randomNormal.source(seededRandom(seed))();
  return means.flatMap((mean, at) =>
    upTo(3).map(() => {
      const sums = emptySums();
      for (const own of upTo(20).map(() => mean + normal()))
        upTo(5).reduce(
          (shares) => addPicksInPlace(sums, [{ marks: [{ isKnown: true, loss: own + 0.3 * normal() }] }], 0, 1, shares),
          undefined,
        );
      return { day: `2026-03-${String(at + 1).padStart(2, "0")}`, sums };
    }),
  );
}

it("with no change, drift is flagged on under one day in a hundred", () => {
  const flagged = upTo(50).flatMap((seed) => {
    const periods = daysOf(Array(20).fill(4), seed);
    return upTo(20).filter((day) => driftIn(periods.slice(0, 3 * day + 3), { mean: 4, standardError: 0 }).length > 0);
  });
  expect(flagged.length).toBeLessThan(10);
});

it("a lasting rise stays flagged, and a fall never is", () => {
  const changed = (mean) => daysOf([...Array(10).fill(4), ...Array(18).fill(mean)], 1);
  for (const days of [12, 20, 28]) {
    expect(driftIn(changed(4.8).slice(0, 3 * days))).toMatchObject([
      { cause: "earlier-loss", before: expect.closeTo(4, 0) },
    ]);
    expect(driftIn(changed(3).slice(0, 3 * days))).toEqual([]);
  }
});
