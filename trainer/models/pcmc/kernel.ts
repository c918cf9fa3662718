import { gatherRates, stationaryInPlace } from "../../../shared/models/pcmc/stationary.js";
import type { ChoiceSet } from "../../fit/choice-sets.js";

/** Solves Q h = b in place, with h[0] = 0, from the factors that `stationaryInPlace` left. It needs π · b = 0. */
function solveAdjointInPlace(factors: Float64Array, count: number, b: Float64Array): void {
  for (let k = count - 1; k > 0; k--) {
    const source = b[k];
    for (let i = 0; i < k; i++) b[i] += factors[i * count + k] * source;
  }
  b[0] = 0;
  for (let k = 1; k < count; k++) {
    let total = -b[k];
    for (let j = 0; j < k; j++) total += factors[k * count + j] * b[j];
    b[k] = total / factors[k * count + k];
  }
}

/** The information only sets the scales of the search, which ends no worse for their being a little stale. */
const INFORMED_EVERY = 4;

/**
 * PCMC's negative log-likelihood and its gradient in the rates, by the adjoint of the linear system.
 *
 * From π Q = 0 and Σ π = 1: if Q h = g - (π · g), where g = ∂loss/∂π, then ∂loss/∂q[i, j] = π[i] (h[i] - h[j]).
 * Each set is solved at its own size, and h reuses the factors.
 */
export class PcmcKernel {
  /** The diagonal of the empirical Fisher information in the rates, at one of the last few points evaluated. */
  readonly information: Float64Array;
  private evaluations = 0;
  private readonly chain: Float64Array;
  private readonly stationary: Float64Array;
  private readonly adjoint: Float64Array;

  constructor(
    private readonly sets: readonly ChoiceSet[],
    private readonly size: number,
  ) {
    this.information = new Float64Array(size * size);
    this.chain = new Float64Array(size * size);
    this.stationary = new Float64Array(size);
    this.adjoint = new Float64Array(size);
  }

  loss(rates: Float64Array, gradient: Float64Array): number {
    const { size, chain, stationary, adjoint, information } = this;
    let value = 0;
    gradient.fill(0);
    const informs = this.evaluations++ % INFORMED_EVERY === 0;
    if (informs) information.fill(0);
    for (const { members, counts, weight } of this.sets) {
      const count = members.length;
      const perChoice = 1 / weight;
      gatherRates(rates, size, members, count, chain);
      stationaryInPlace(chain, count, stationary);
      for (let i = 0; i < count; i++) {
        adjoint[i] = weight - counts[i] / stationary[i];
        if (counts[i] > 0) value -= counts[i] * Math.log(stationary[i]);
      }
      solveAdjointInPlace(chain, count, adjoint);
      for (let i = 0; i < count; i++) {
        const row = members[i] * size;
        const mass = stationary[i];
        const level = adjoint[i];
        for (let j = 0; j < count; j++) {
          const slope = mass * (level - adjoint[j]);
          const cell = row + members[j];
          gradient[cell] += slope;
          if (informs) information[cell] += slope * slope * perChoice;
        }
      }
    }
    return value;
  }
}
