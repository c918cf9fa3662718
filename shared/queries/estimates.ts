import { sumBy, type Items } from "../lists.js";
import type { Plan } from "./walk-plan.js";

export const METHODS = ["exact", "sampling", "beam", "approximate"] as const;
export type Method = (typeof METHODS)[number];

/** A probability for each item of a pool, by its index there. */
export interface Estimates {
  values: Float64Array;
  standardErrors?: Float64Array;
  method: Method;
}

export function samplingMethod(plan: Plan): Method {
  return plan.approximate ? "approximate" : "sampling";
}

/**
 * The weighted share of the samples that hold each slot; the weights sum to 1. The error is that of a ratio estimator,
 * or the binomial one at the effective sample size if that is larger, so a slot that was never seen still has one.
 */
export function frequencies(
  samples: readonly Items[],
  weights: readonly number[],
  slots: number,
  plan: Plan,
): Required<Estimates> {
  const values = new Float64Array(slots);
  const squares = new Float64Array(slots);
  samples.forEach((sample, index) => {
    for (const slot of sample) {
      values[slot] += weights[index];
      squares[slot] += weights[index] ** 2;
    }
  });
  const allSquares = sumBy(weights, (weight) => weight ** 2);
  const standardErrors = values.map((share, slot) => {
    const smoothed = (share + allSquares) / (1 + 2 * allSquares);
    const ratio = squares[slot] * (1 - 2 * share) + share ** 2 * allSquares;
    return Math.sqrt(Math.max(ratio, smoothed * (1 - smoothed) * allSquares));
  });
  return { values, standardErrors, method: samplingMethod(plan) };
}
