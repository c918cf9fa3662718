import { softmaxInPlace } from "../../../shared/kernels/softmax.js";
import { sum } from "../../../shared/lists.js";
import { minimiseInPlace } from "../../fit/lbfgs.js";

const PULL = 1;
/** In nats a choice. */
const TOLERANCE = 3e-4;

/** Choices among candidates that are described by a few numbers each. */
export class ConditionalLogit {
  /** For each candidate, an offset and then its features. A choice's first candidate is the chosen one. */
  private cells = new Float32Array(1 << 16);
  private used = 0;
  private readonly ends: number[] = [];
  private readonly weights: number[] = [];

  /** The fit is drawn towards `prior` with the weight of a few choices, and is the prior if there are none. */
  constructor(private readonly prior: readonly number[]) {}

  /** `chance` is that of its having been sampled. */
  addCandidate(features: Float64Array, chance: number): void {
    if (this.used + features.length >= this.cells.length) {
      const old = this.cells;
      (this.cells = new Float32Array(2 * old.length)).set(old);
    }
    this.cells[this.used++] = -Math.log(chance);
    this.cells.set(features, this.used);
    this.used += features.length;
  }

  endChoice(weight: number): void {
    this.ends.push(this.used);
    this.weights.push(weight);
  }

  /** The loss, and its gradient. */
  loss(x: Float64Array, gradient: Float64Array): number {
    const { cells, prior } = this;
    const stride = x.length + 1;
    let value = 0;
    let shares = new Float64Array(0);
    x.forEach((weight, at) => {
      value += PULL * (weight - prior[at]) ** 2;
      gradient[at] = 2 * PULL * (weight - prior[at]);
    });
    this.ends.forEach((end, choice) => {
      const start = this.ends[choice - 1] ?? 0;
      const count = (end - start) / stride;
      if (shares.length < count) shares = new Float64Array(2 * count);
      writeUtilities(cells, start, count, x, shares);
      softmaxInPlace(shares, count);
      value -= this.weights[choice] * Math.log(shares[0]);
      shares[0]--;
      addFeatures(cells, start, count, shares, this.weights[choice], gradient);
    });
    return value;
  }

  fit(): Float64Array {
    const x = Float64Array.from(this.prior);
    const total = sum(this.weights) + 1;
    const precondition = (vector: Float64Array) => vector.forEach((value, at) => (vector[at] = value / total));
    minimiseInPlace((point, gradient) => this.loss(point, gradient), x, precondition, {
      tolerance: TOLERANCE * total,
      maxIterations: 60,
    });
    return x;
  }
}

function writeUtilities(cells: Float32Array, start: number, count: number, x: Float64Array, out: Float64Array): void {
  for (let candidate = 0, cell = start; candidate < count; candidate++) {
    let utility = cells[cell++];
    for (let at = 0; at < x.length; at++) utility += x[at] * cells[cell++];
    out[candidate] = utility;
  }
}

function addFeatures(
  cells: Float32Array,
  start: number,
  count: number,
  shares: Float64Array,
  weight: number,
  gradient: Float64Array,
): void {
  for (let candidate = 0, cell = start + 1; candidate < count; candidate++, cell++) {
    const share = weight * shares[candidate];
    for (let at = 0; at < gradient.length; at++) gradient[at] += share * cells[cell++];
  }
}
