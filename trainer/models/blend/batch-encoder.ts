import { randomNormal } from "d3-random";
import { padded, type Simd } from "../../../shared/kernels/simd.js";
import { range } from "../../../shared/lists.js";
import { EPSILON, WINDOW, type Encoder } from "../../../shared/models/blend/layout.js";
import type { Random } from "../../../shared/random.js";
import type { ItemRows } from "./item-rows.js";
import type { Picks } from "./picks.js";
import { RowTable } from "./row-table.js";
import { BATCH, DECAYS, DROPOUTS, RATES } from "./settings.js";

/** Each example takes its dropout from a random place in a table of this many rows. */
const MASKS = 1024;
const [GAIN, BIAS] = [WINDOW, WINDOW + 1];

/** The model's encoder under training, for a batch: forwards to `hidden`, and back from `hiddenGradients`. */
export class BatchEncoder {
  readonly hidden: Float32Array;
  readonly hiddenGradients: Float32Array;
  /** A row for each age, then the gain and the bias. */
  private readonly shared: RowTable;
  private readonly inner: RowTable;
  private readonly outer: RowTable;
  /** By example: its scaled sum, its hidden units, and their gradients. */
  private readonly sums: Float32Array;
  private readonly units: Float32Array;
  private readonly sumGradients: Float32Array;
  private readonly unitGradients: Float32Array;
  private readonly sharedGradients: Float32Array;
  private readonly square: Float32Array;
  private readonly masks: Float32Array;
  /** By example: the addresses of its picks' vectors, their number, its sum's scale, and the address of its mask. */
  private readonly history = new Int32Array(BATCH * WINDOW);
  private readonly lengths = new Int32Array(BATCH);
  private readonly inverses = new Float32Array(BATCH);
  private readonly maskOf = new Int32Array(BATCH);
  private readonly width: number;

  static floatsFor = (width: number) => width * (6 * BATCH + MASKS + 5 * width + 3 * (WINDOW + 2) + 8);

  constructor(
    private readonly simd: Simd,
    private readonly rank: number,
    private readonly rows: ItemRows,
    private readonly random: Random,
  ) {
    const width = (this.width = padded(rank));
    const normal = randomNormal.source(random)(0, 1 / Math.sqrt(rank));
    this.shared = new RowTable(simd, WINDOW + 2, width, RATES.shared, 0).fill(rank, (row) =>
      row < WINDOW ? (row + 1) ** -0.7 : row === GAIN ? 1 : 0,
    );
    this.inner = new RowTable(simd, width, width, RATES.shared, 0).fill(rank, (row) => (row < rank ? normal() : 0));
    this.outer = new RowTable(simd, width, width, RATES.shared, DECAYS.outer);
    [this.hidden, this.hiddenGradients, this.sums, this.units, this.sumGradients, this.unitGradients] = range(6).map(
      () => simd.floats(BATCH * width),
    );
    [this.sharedGradients, this.square, this.masks] = [WINDOW + 2, width, MASKS].map((count) =>
      simd.floats(count * width),
    );
    this.masks.forEach(
      (_, cell, masks) => (masks[cell] = random() < DROPOUTS.dimension ? 0 : 1 / (1 - DROPOUTS.dimension)),
    );
  }

  forwards(picks: Picks, batch: Int32Array): void {
    const { width, shared, sums, units, hidden, masks, random } = this;
    const { run } = this.simd;
    sums.fill(0);
    for (let i = 0; i < batch.length; i++)
      this.sumPicks(i, picks.items, picks.starts[picks.lists[batch[i]]], picks.places[batch[i]]);
    run.multiply(units.byteOffset, sums.byteOffset, this.inner.at(0), BATCH, width, width, width, 1);
    run.keepWherePositive(units.byteOffset, units.byteOffset, 1, units.length);
    run.setProducts(
      units.byteOffset,
      units.byteOffset,
      masks.byteOffset + 4 * Math.floor(random() * (MASKS - BATCH) * width),
      units.length,
    );
    run.multiply(hidden.byteOffset, units.byteOffset, this.outer.at(0), BATCH, width, width, width, 1);
    for (let i = 0; i < batch.length; i++) {
      const own = hidden.byteOffset + 4 * width * i;
      run.combine(own, 1, shared.at(BIAS), 1, width);
      run.addProducts(own, sums.byteOffset + 4 * width * i, shared.at(GAIN), width);
      run.setProducts(
        own,
        own,
        (this.maskOf[i] = masks.byteOffset + 4 * Math.floor(random() * (MASKS - 1) * width)),
        width,
      );
    }
  }

  /** Adds to the gradients of the picks' slots, and steps its own weights. */
  backwards(count: number): void {
    const { width, units, square } = this;
    const { run } = this.simd;
    const [slopes, unitSlopes] = [this.hiddenGradients.byteOffset, this.unitGradients.byteOffset];
    for (let i = 0; i < count; i++)
      run.setProducts(slopes + 4 * width * i, slopes + 4 * width * i, this.maskOf[i], width);
    run.multiply(unitSlopes, slopes, this.transposed(this.outer), BATCH, width, width, width, 1);
    run.keepWherePositive(unitSlopes, units.byteOffset, 1 / (1 - DROPOUTS.dimension), units.length);
    run.multiply(this.sumGradients.byteOffset, unitSlopes, this.transposed(this.inner), BATCH, width, width, width, 1);
    this.sharedGradients.fill(0);
    for (let i = 0; i < count; i++) this.passToPicks(i);
    this.shared.stepAll(this.sharedGradients);
    run.multiply(square.byteOffset, units.byteOffset, slopes, width, width, BATCH, 1, width);
    this.outer.stepAll(square);
    run.multiply(square.byteOffset, this.sums.byteOffset, unitSlopes, width, width, BATCH, 1, width);
    this.inner.stepAll(square);
  }

  settle(epochs: number, share: number): void {
    for (const table of [this.shared, this.inner, this.outer]) table.settle(epochs, share);
  }

  /** The averages, without their padding. */
  snapshot(): Encoder {
    const { rank, width, shared } = this;
    const cut = ({ average }: RowTable, from: number, rows: number) =>
      new Float32Array(rows * rank).map((_, cell) => average[(from + Math.floor(cell / rank)) * width + (cell % rank)]);
    return {
      ages: cut(shared, 0, WINDOW),
      gain: cut(shared, GAIN, 1),
      bias: cut(shared, BIAS, 1),
      inner: cut(this.inner, 0, rank),
      outer: cut(this.outer, 0, rank),
    };
  }

  /** The picks are items[start] up to items[end]. One of them at least is always shown. */
  private sumPicks(example: number, items: Int32Array, start: number, end: number): void {
    const { width, history, shared } = this;
    const { run } = this.simd;
    const own = this.sums.byteOffset + 4 * width * example;
    let age = 0;
    for (let at = end - 1; at >= start && age < WINDOW; at--) {
      if (this.random() < DROPOUTS.pick && (age > 0 || at > start)) continue;
      run.addProducts(own, (history[example * WINDOW + age] = this.rows.vector(items[at])), shared.at(age), width);
      age++;
    }
    this.lengths[example] = age;
    run.combine(
      own,
      (this.inverses[example] = 1 / Math.sqrt(run.dot(own, own, width) / this.rank + EPSILON)),
      own,
      0,
      width,
    );
  }

  private passToPicks(example: number): void {
    const { width, shared, history } = this;
    const { run } = this.simd;
    const row = 4 * width;
    const gradients = this.sharedGradients.byteOffset;
    const slope = this.hiddenGradients.byteOffset + row * example;
    const own = this.sums.byteOffset + row * example;
    const ownSlope = this.sumGradients.byteOffset + row * example;
    const inverse = this.inverses[example];
    run.combine(gradients + row * BIAS, 1, slope, 1, width);
    run.addProducts(gradients + row * GAIN, slope, own, width);
    run.addProducts(ownSlope, slope, shared.at(GAIN), width);
    run.combine(ownSlope, inverse, own, (-inverse * run.dot(ownSlope, own, width)) / this.rank, width);
    for (let age = 0; age < this.lengths[example]; age++) {
      const vector = history[example * WINDOW + age];
      run.addProducts(vector + this.rows.toGradient, ownSlope, shared.at(age), width);
      run.addProducts(gradients + row * age, ownSlope, vector, width);
    }
  }

  private transposed({ values }: RowTable): number {
    const { width, square } = this;
    this.simd.run.transpose(square.byteOffset, values.byteOffset, width, width);
    return square.byteOffset;
  }
}
