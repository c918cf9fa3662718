import type { Random } from "../../../shared/random.js";
import type { Examples } from "./examples.js";

/** About this many items stand in for the catalogue in a batch, beside the batch's own picks. */
const SAMPLED_ITEMS = 256;
/** Up to here, the softmax is over all items. */
const FULL_SOFTMAX_ITEMS = 512;

/**
 * The columns of a batch's softmax: its picks, the members of its explicit sets, and a sample of the catalogue. An
 * item that is a column with chance π counts 1/π times, so the sum of the columns estimates the whole normaliser.
 */
export class Candidates {
  readonly items: Int32Array;
  count = 0;
  /** Each item's column, or -1. */
  readonly columnOf: Int32Array;
  /** The chance that an item is a column of a batch. */
  readonly inclusion: Float64Array;
  private readonly cumulative: Float64Array;

  constructor(
    private readonly examples: Examples,
    size: number,
    batchSize: number,
  ) {
    this.items = new Int32Array(size);
    this.columnOf = new Int32Array(size).fill(-1);
    const { totalWeight, hasUniverse } = examples;
    const sampleChance = examples.wins.map((wins) => {
      if (!hasUniverse) return 0;
      return size <= FULL_SOFTMAX_ITEMS ? 1 : Math.min(1, (SAMPLED_ITEMS * (wins / totalWeight + 1 / size)) / 2);
    });
    let total = 0;
    this.cumulative = sampleChance.map((chance) => (total += chance));

    const appearances = new Float64Array(size);
    for (let example = 0; example < examples.count; example++) {
      for (const item of examples.startOf(example) ?? [examples.chosenIn(example)]) appearances[item]++;
    }
    const draws = Math.min(batchSize, examples.count);
    this.inclusion = appearances.map(
      (count, item) => 1 - (1 - sampleChance[item]) * (1 - count / examples.count) ** draws,
    );
  }

  choose(batch: Int32Array, random: Random): void {
    const { examples, cumulative } = this;
    for (let column = 0; column < this.count; column++) this.columnOf[this.items[column]] = -1;
    this.count = 0;
    for (const example of batch)
      for (const item of examples.startOf(example) ?? [examples.chosenIn(example)]) this.add(item);
    // Systematic sampling: evenly spaced points on the line of cumulative chances, each found by bisection.
    for (let point = random(), low = 0; point < cumulative[cumulative.length - 1]; point++) {
      for (let high = cumulative.length - 1; low < high;) {
        const middle = (low + high) >> 1;
        if (cumulative[middle] > point) high = middle;
        else low = middle + 1;
      }
      this.add(low);
    }
  }

  private add(item: number): void {
    if (this.columnOf[item] >= 0) return;
    this.columnOf[item] = this.count;
    this.items[this.count++] = item;
  }
}
