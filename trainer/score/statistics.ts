import type { Estimate } from "../../shared/feedback/ratio.js";
import type { Ranking } from "../../shared/rankings.js";

/** Sums for a weighted mean over voters and its standard error. */
export class Moments {
  weight = 0;
  private total = 0;
  /** Σ w², Σ w² x and Σ w² x², where w is one voter's weight. */
  private readonly squares = [0, 0, 0];

  /** `voters` people of total weight `weight` all gave this value. */
  add(value: number, weight: number, voters: number): void {
    const square = (weight * weight) / voters;
    this.weight += weight;
    this.total += weight * value;
    this.squares[0] += square;
    this.squares[1] += square * value;
    this.squares[2] += square * value * value;
  }

  /** `other` may be a plain copy, as comes from a worker thread. */
  merge(other: Moments): void {
    this.weight += other.weight;
    this.total += other.total;
    other.squares.forEach((value, index) => (this.squares[index] += value));
  }

  /** With equal weights the error is the usual s / √n. */
  estimate(): Estimate {
    const mean = this.total / this.weight;
    const [plain, linear, quadratic] = this.squares;
    const spread = Math.max(0, quadratic - 2 * mean * linear + mean * mean * plain);
    const freedom = this.weight ** 2 - plain;
    return { mean, standardError: freedom > 1e-12 * plain ? Math.sqrt(spread / freedom) : 0 };
  }
}

export type Voters = Pick<Ranking, "weight" | "voters">;

/** The mean of `values`, or of their paired differences from `baseline`. Both go with `rankings`. */
export function meanOver(
  rankings: readonly Voters[],
  values: ArrayLike<number>,
  baseline?: ArrayLike<number>,
): Estimate {
  const moments = new Moments();
  rankings.forEach(({ weight, voters }, index) =>
    moments.add(values[index] - (baseline?.[index] ?? 0), weight, voters),
  );
  return moments.estimate();
}
