const BETA_1 = 0.9;
const BETA_2 = 0.999;

/**
 * A table of parameters under Adam, in which a step moves only the rows that the batch touched, so its cost does not
 * grow with the catalogue. The penalty is spread over those touches so that an epoch applies it once in all.
 */
export class AdamTable {
  readonly values: Float32Array;
  private readonly gradient: Float32Array;
  private readonly first: Float32Array;
  private readonly second: Float32Array;
  /** For each row: β₁ and β₂ to the power of its steps so far, and its share of the penalty in this batch. */
  private readonly decay1: Float64Array;
  private readonly decay2: Float64Array;
  private readonly penaltyShare: Float64Array;
  private readonly touched: number[] = [];
  /** The sum of all rows, kept only on request. */
  rowSum?: Float64Array;

  constructor(
    readonly rows: number,
    readonly width: number,
  ) {
    [this.values, this.gradient, this.first, this.second] = [0, 1, 2, 3].map(() => new Float32Array(rows * width));
    [this.decay1, this.decay2] = [0, 1].map(() => new Float64Array(rows).fill(1));
    this.penaltyShare = new Float64Array(rows);
  }

  /** out[at...] += sign × the row. */
  addRowTo(out: Float32Array, at: number, row: number, sign: number): void {
    const { values, width } = this;
    for (let d = 0, cell = row * width; d < width; d++) out[at + d] += sign * values[cell + d];
  }

  /** Adds scale × source[at...] to the row's gradient. `penaltyShare` must be above zero. */
  addGradient(row: number, source: Float32Array, at: number, scale: number, penaltyShare: number): void {
    const { gradient, width } = this;
    if (this.penaltyShare[row] === 0) this.touched.push(row);
    this.penaltyShare[row] += penaltyShare;
    for (let d = 0, cell = row * width; d < width; d++) gradient[cell + d] += scale * source[at + d];
  }

  /** `floor` is a gradient that is too small to follow at full speed. */
  step(rate: number, l2: number, floor: number): void {
    const { values, gradient, first, second, width, rowSum } = this;
    for (const row of this.touched) {
      const pull = 2 * l2 * this.penaltyShare[row];
      const correction = Math.sqrt(1 - (this.decay2[row] *= BETA_2));
      const stride = (rate * correction) / (1 - (this.decay1[row] *= BETA_1));
      const least = floor * correction;
      this.penaltyShare[row] = 0;
      for (let d = 0, cell = row * width; d < width; d++, cell++) {
        const slope = gradient[cell] + pull * values[cell];
        const mean = BETA_1 * first[cell] + (1 - BETA_1) * slope;
        const square = BETA_2 * second[cell] + (1 - BETA_2) * slope * slope;
        const move = (stride * mean) / (Math.sqrt(square) + least);
        gradient[cell] = 0;
        first[cell] = mean;
        second[cell] = square;
        values[cell] -= move;
        if (rowSum) rowSum[d] -= move;
      }
    }
    this.touched.length = 0;
  }
}
