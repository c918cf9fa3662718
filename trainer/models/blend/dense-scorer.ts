import { padded, Simd } from "../../../shared/kernels/simd.js";
import { encoderOf } from "../../../shared/models/blend/dense.js";
import { ABSENT_UTILITY } from "../../../shared/models/masked-softmax.js";
import { kernelsModule } from "../../base/kernels.js";
import type { Dense } from "./dense-network.js";
import type { Picks } from "./picks.js";

const BATCH = 32;
/** Items are multiplied in blocks that stay in the processor's cache. */
const BLOCK = 256;

/** The dense part's products for held-out picks, over the whole catalogue. */
export class DenseScorer {
  readonly simd: Simd;
  readonly columns: number;
  private readonly blocks: Float32Array;
  private readonly hidden: Float32Array;
  private readonly products: Float32Array;
  /** For the visitor's own use. */
  readonly row: Float32Array;
  readonly spare: Float32Array;

  constructor(
    private readonly size: number,
    private readonly rank: number,
  ) {
    const [width, columns] = [padded(rank), (this.columns = BLOCK * Math.ceil(size / BLOCK))];
    const simd = (this.simd = new Simd(kernelsModule(), 4 * (columns * (width + BATCH + 2) + BATCH * width) + 1024));
    [this.blocks, this.hidden, this.products, this.row, this.spare] = [
      columns * width,
      BATCH * width,
      BATCH * columns,
      columns,
      columns,
    ].map((length) => simd.floats(length));
  }

  /** Fills `row` with each example's products in turn, and calls `visit`. */
  each(dense: Dense, picks: Picks, examples: Int32Array, visit: (example: number) => void): void {
    const { size, rank, columns, blocks, hidden, products, row, simd } = this;
    const width = padded(rank);
    for (let item = 0; item < size; item++) {
      const start = (item - (item % BLOCK)) * width + (item % BLOCK);
      for (let d = 0; d < rank; d++) blocks[start + d * BLOCK] = dense.codes[item * rank + d] * dense.scales[item];
    }
    const encode = encoderOf(dense);
    for (let start = 0; start < examples.length; start += BATCH) {
      const batch = examples.subarray(start, start + BATCH);
      batch.forEach((example, index) => hidden.set(encode(picks.before(example)), index * width));
      for (let first = 0; first < columns; first += BLOCK)
        simd.run.multiply(
          products.byteOffset + 4 * first * BATCH,
          hidden.byteOffset,
          blocks.byteOffset + 4 * first * width,
          BATCH,
          BLOCK,
          width,
          width,
          1,
        );
      batch.forEach((example, index) => {
        for (let first = 0; first < columns; first += BLOCK)
          simd.run.combine(
            row.byteOffset + 4 * first,
            0,
            products.byteOffset + 4 * (first * BATCH + index * BLOCK),
            1,
            BLOCK,
          );
        visit(example);
      });
    }
  }

  /** Rules out, in `values`, all that is not in an example's choice set. */
  close(values: Float32Array, picks: Picks, example: number): void {
    const offered = picks.offeredIn(example);
    const kept = offered?.map((item) => values[item]);
    values.fill(ABSENT_UTILITY, offered ? 0 : this.size);
    offered?.forEach((item, slot) => (values[item] = kept?.[slot] ?? 0));
    for (const item of picks.before(example)) values[item] = ABSENT_UTILITY;
  }

  /** The mean of 1 / log₂(1 + rank). Training goes on raising it well after the log loss has turned, which mixing mends. */
  merit(dense: Dense, picks: Picks, examples: Int32Array): number {
    const { row, spare, columns, simd } = this;
    spare.fill(0).set(dense.base);
    let [total, weights] = [0, 0];
    this.each(dense, picks, examples, (example) => {
      simd.run.combine(row.byteOffset, 1, spare.byteOffset, 1, columns);
      this.close(row, picks, example);
      const weight = picks.weights[picks.lists[example]];
      total += weight / Math.log2(2 + simd.run.countAbove(row.byteOffset, row[picks.chosenIn(example)], columns));
      weights += weight;
    });
    return total / weights;
  }
}
