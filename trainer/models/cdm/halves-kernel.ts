import { range } from "../../../shared/lists.js";
import type { ChoiceTable } from "../../fit/choice-table.js";
import { NONE } from "../../fit/linked-lists.js";
import type { EffectsKernel } from "./effects.js";

/** The rows of subsets are worth filling when the sets far outnumber them. */
export const suitsHalves = ({ ordered, size, setCount }: ChoiceTable) =>
  !ordered && size <= 24 && setCount >= 8 * 2 ** (size / 2);

/** Weights are not rescaled from set to set, so a point is out of bounds well before they would leave float64. */
const LARGEST_TOTAL = 1e150;

/** For each set, a bit for each item that it lacks. */
function absentMasks({ parent, removed, roots, size, setCount }: ChoiceTable): Int32Array {
  const masks = new Int32Array(setCount);
  for (const [root, members] of roots)
    masks[root] = members?.reduce((mask, item) => mask ^ (1 << item), 2 ** size - 1) ?? 0;
  for (let set = 0; set < setCount; set++)
    if (parent[set] !== NONE) masks[set] = masks[parent[set]] | (1 << removed[set]);
  return masks;
}

/**
 * For a CDM on few items. The items are cut into two halves, and each half has a row for every subset of it: the
 * product of exp(effects) of those items. A set's weights are the product of the two rows for the items that it lacks.
 *
 * No set depends on another, so this does less than `TreeKernel`, in less code for V8 to optimise during a short fit.
 */
export class HalvesKernel implements EffectsKernel {
  readonly observed: Float64Array;
  private readonly size: number;
  /** The number of items in the low half, and where the high half's rows start. */
  private readonly lows: number;
  private readonly highStart: number;
  /** For each item in turn: where its half's rows start, and the cells of the rows for the items before it. */
  private readonly spans: { start: number; cells: number }[];
  /** The rows. Those of the low half hold exp(base) too. */
  private readonly weights: Float64Array;
  /** Laid out as `weights`. */
  private readonly counts: Float64Array;
  private readonly masks: Int32Array;

  constructor(private readonly table: ChoiceTable) {
    const { size } = table;
    const lows = (this.lows = size >> 1);
    const highStart = (this.highStart = size << lows);
    this.size = size;
    this.spans = range(size).map((item) =>
      item < lows ? { start: 0, cells: size << item } : { start: highStart, cells: size << (item - lows) },
    );
    this.weights = new Float64Array(highStart + (size << (size - lows))).fill(1);
    this.counts = new Float64Array(this.weights.length);
    this.masks = absentMasks(table);
    const { choiceState, choiceItem, choiceWeight } = table;
    for (let choice = 0; choice < choiceState.length; choice++)
      this.observe(this.masks[choiceState[choice]], choiceItem[choice], choiceWeight[choice]);
    this.observed = new Float64Array(size * (1 + size));
    this.gatherCounts(this.observed);
  }

  logPartition(effects: Float64Array, expected: Float64Array): number {
    this.fillWeights(effects);
    const value = this.visitSets();
    this.gatherCounts(expected);
    return value;
  }

  private fillWeights(effects: Float64Array): void {
    const { size, weights } = this;
    const factors = effects.map(Math.exp);
    weights.set(factors.subarray(0, size));
    this.spans.forEach(({ start, cells }, item) => multiplyRows(weights, start, cells, this.rowOf(factors, item)));
  }

  private visitSets(): number {
    const { masks } = this;
    const { stateWeight } = this.table;
    let value = 0;
    for (let set = 0; set < masks.length; set++) value += this.visit(masks[set], stateWeight[set]);
    return value;
  }

  private visit(absent: number, weight: number): number {
    const { size, lows, weights, counts } = this;
    const low = (absent & ((1 << lows) - 1)) * size;
    const high = this.highStart + (absent >> lows) * size;
    const members = absent ^ ((1 << size) - 1);
    let total = 0;
    for (let left = members; left; left &= left - 1) {
      const item = 31 - Math.clz32(left & -left);
      total += weights[low + item] * weights[high + item];
    }
    const scale = weight / total;
    for (let left = members; left; left &= left - 1) {
      const item = 31 - Math.clz32(left & -left);
      const share = scale * weights[low + item] * weights[high + item];
      counts[low + item] += share;
      counts[high + item] += share;
    }
    return total < LARGEST_TOTAL && total > 1 / LARGEST_TOTAL ? weight * Math.log(total) : Infinity;
  }

  private observe(absent: number, item: number, weight: number): void {
    const { size, lows, counts } = this;
    counts[(absent & ((1 << lows) - 1)) * size + item] += weight;
    counts[this.highStart + (absent >> lows) * size + item] += weight;
  }

  /** Turns counts by row into counts by effect, and clears them. */
  private gatherCounts(byEffect: Float64Array): void {
    const { size, spans, counts } = this;
    byEffect.fill(0);
    for (let item = size - 1; item >= 0; item--)
      foldRows(counts, spans[item].start, spans[item].cells, this.rowOf(byEffect, item));
    byEffect.set(counts.subarray(0, size));
    counts.fill(0);
  }

  private rowOf(effects: Float64Array, item: number): Float64Array {
    return effects.subarray((1 + item) * this.size, (2 + item) * this.size);
  }
}

/** Doubles a run of rows: the subsets with one more item follow those without it. */
function multiplyRows(rows: Float64Array, start: number, cells: number, factors: Float64Array): void {
  for (let row = start; row < start + cells; row += factors.length)
    for (let item = 0; item < factors.length; item++) rows[row + cells + item] = rows[row + item] * factors[item];
}

/** Undoes the doubling, by adding the rows with that item to those without it, and to its own totals. */
function foldRows(rows: Float64Array, start: number, cells: number, totals: Float64Array): void {
  for (let row = start; row < start + cells; row += totals.length)
    for (let item = 0; item < totals.length; item++) {
      const count = rows[row + cells + item];
      rows[row + item] += count;
      totals[item] += count;
    }
}
