import { randomNormal } from "d3-random";
import { addRow } from "../../../shared/kernels/add-row.js";
import { padded, type Simd } from "../../../shared/kernels/simd.js";
import { range } from "../../../shared/lists.js";
import { quantised, WINDOW, type Blend, type Vectors } from "../../../shared/models/blend/layout.js";
import type { Random } from "../../../shared/random.js";
import type { ItemTags } from "../../base/problem.js";
import { RowTable } from "./row-table.js";
import { BATCH, DECAYS, OFFERED_RIVALS, RATES, RIVALS } from "./settings.js";

const START_SPREAD = 0.1;

/** The items' vectors under training. A batch works on its own copies of those that it touches, each in a slot. */
export class ItemRows {
  readonly base: Float32Array;
  readonly baseGradients: Float32Array;
  readonly slots: Float32Array;
  /** The address of a slot's gradient is that of its vector plus this. */
  readonly toGradient: number;
  private readonly own: RowTable;
  private readonly tagged: RowTable;
  private readonly baseAverage: Float32Array;
  private readonly baseSquares: Float32Array;
  private readonly gradients: Float32Array;
  private readonly tagGradients: Float32Array;
  private readonly addressOf: Int32Array;
  private readonly items: Int32Array;
  /** By slot: 1 over the length of its sum. */
  private readonly inverses: Float32Array;
  private readonly touchedTags = new Set<number>();
  private count = 0;

  static slotsFor = (size: number) => Math.min(size, BATCH * (WINDOW + 1 + OFFERED_RIVALS) + RIVALS);

  constructor(
    private readonly simd: Simd,
    size: number,
    private readonly rank: number,
    private readonly tags: ItemTags,
    random: Random,
  ) {
    const [width, slots] = [padded(rank), ItemRows.slotsFor(size)];
    const normal = randomNormal.source(random)(0, START_SPREAD);
    this.own = new RowTable(simd, size, width, RATES.item, DECAYS.item).fill(rank, normal);
    this.tagged = new RowTable(simd, tags.count, width, RATES.tag, DECAYS.tag).fill(rank, normal);
    [this.base, this.baseAverage, this.baseSquares, this.baseGradients] = range(4).map(() => simd.floats(padded(size)));
    [this.slots, this.gradients, this.tagGradients] = [slots, slots, tags.count].map((rows) =>
      simd.floats(rows * width),
    );
    this.toGradient = this.gradients.byteOffset - this.slots.byteOffset;
    [this.addressOf, this.items] = [new Int32Array(size), new Int32Array(slots)];
    this.inverses = new Float32Array(slots);
  }

  /** The address of an item's vector: its own row plus its tags', scaled to length 1. */
  vector(item: number): number {
    return this.addressOf[item] || this.fillSlot(item);
  }

  /** Passes the slots' gradients back to the rows, and frees the slots. */
  step(): void {
    const { own, tagged, touchedTags, base, baseGradients, baseSquares } = this;
    const { run } = this.simd;
    const { width } = own;
    const gradientOf = (tag: number) => this.tagGradients.byteOffset + 4 * width * tag;
    for (let slot = 0; slot < this.count; slot++) {
      const item = this.items[slot];
      const vector = this.addressOf[item];
      const gradient = vector + this.toGradient;
      run.project(gradient, vector, this.inverses[slot], width);
      own.step(item, gradient);
      const tags = this.tags.of[item];
      for (let i = 0; i < tags.length; i++) {
        touchedTags.add(tags[i]);
        run.combine(gradientOf(tags[i]), 1, gradient, 1 / Math.sqrt(tags.length), width);
      }
      const slope = baseGradients[item];
      base[item] -= (RATES.base * slope) / Math.sqrt(1 + 0.01 * (baseSquares[item] += slope * slope));
      baseGradients[item] = this.addressOf[item] = 0;
    }
    for (const tag of touchedTags) {
      tagged.step(tag, gradientOf(tag));
      run.combine(gradientOf(tag), 0, gradientOf(tag), 0, width);
    }
    touchedTags.clear();
    this.gradients.fill(0, 0, this.count * width);
    this.count = 0;
  }

  settle(epochs: number, share: number): void {
    for (const table of [this.own, this.tagged]) table.settle(epochs, share);
    this.simd.run.combine(this.baseAverage.byteOffset, 1 - share, this.base.byteOffset, share, this.base.length);
  }

  /** The averages, as a file holds them. */
  snapshot(): Vectors & Pick<Blend, "base" | "tagCodes" | "tagScales"> {
    const { own, tagged, rank } = this;
    const { width } = own;
    const vectors = new Float32Array(own.average.length);
    const total = new Float64Array(width);
    this.tags.of.forEach((tags, item) => {
      addRow(total.fill(0), own.average, item);
      for (const tag of tags) addRow(total, tagged.average, tag, 1 / Math.sqrt(tags.length));
      const length = Math.sqrt(total.reduce((squares, value) => squares + value * value, 1e-30));
      for (let d = 0; d < width; d++) vectors[item * width + d] = total[d] / length;
    });
    const { codes: tagCodes, scales: tagScales } = quantised(tagged.average, width, rank);
    return { ...quantised(vectors, width, rank), base: this.baseAverage.slice(0, own.rows), tagCodes, tagScales };
  }

  private fillSlot(item: number): number {
    const { run } = this.simd;
    const { width } = this.own;
    const slot = this.count++;
    const address = (this.addressOf[item] = this.slots.byteOffset + 4 * width * slot);
    const tags = this.tags.of[item];
    this.items[slot] = item;
    if (tags.length > 0) run.combine(address, 0, this.own.at(item), 1, width);
    for (let i = 0; i < tags.length; i++)
      run.combine(address, 1, this.tagged.at(tags[i]), 1 / Math.sqrt(tags.length), width);
    // The floor keeps a row that has decayed to nothing from making a huge gradient.
    this.inverses[slot] = run.normalise(address, tags.length > 0 ? address : this.own.at(item), 1e-6, width);
    return address;
  }
}
