/** The functions of assembly/batch.ts, which work on `count` rows of `width` cells. */
export interface BatchFunctions {
  /** Each example's picks, weighted by age and scaled to a mean square of 1 over `rank` cells. Writes those scales too. */
  sumPicks: (
    sums: number,
    inverses: number,
    history: number,
    lengths: number,
    ages: number,
    epsilon: number,
    count: number,
    width: number,
    rank: number,
  ) => void;
  /** Passes the gradients in those sums to the ages, and to the vectors, whose own are `toGradient` bytes further on. */
  passToPicks: (
    slopes: number,
    sums: number,
    inverses: number,
    history: number,
    lengths: number,
    ages: number,
    ageGradients: number,
    toGradient: number,
    count: number,
    width: number,
    rank: number,
  ) => void;
  /** out += bias + rows × gain, and its gradients. */
  addScaledRows: (out: number, rows: number, gain: number, bias: number, count: number, width: number) => void;
  passToScaledRows: (
    slopes: number,
    rows: number,
    gain: number,
    rowGradients: number,
    gainGradient: number,
    biasGradient: number,
    count: number,
    width: number,
  ) => void;
  /** Multiplies each row by the one at its address in `masks`. */
  maskRows: (rows: number, masks: number, count: number, width: number) => void;
  /** Copies the rows of a table whose numbers are in `rows`. */
  copyRows: (out: number, table: number, rows: number, count: number, width: number) => void;
  /** Divides each row by √(its square + floor), and writes those factors. */
  normaliseRows: (rows: number, inverses: number, floor: number, count: number, width: number) => void;
  /**
   * Each of those rows -= rate × its gradient / (its running root mean square + floor). A row's state is that mean square
   * and the share of it which is filled, and `fresh` of each is replaced.
   */
  descend: (
    table: number,
    states: number,
    rows: number,
    gradients: number,
    fresh: number,
    rate: number,
    floor: number,
    count: number,
    width: number,
  ) => void;
  /** Each row becomes its scale × its part at right angles to its vector of length 1. */
  projectRows: (rows: number, units: number, scales: number, count: number, width: number) => void;
  /** values += offsets. Returns the largest. */
  addOffsets: (values: number, offsets: number, length: number) => number;
  /** values ×= scale, and totals += values. */
  scaleAndTotal: (values: number, scale: number, totals: number, length: number) => void;
}
