import { sumBy } from "../lists.js";
import { valuesOf, type Value } from "./item-row.js";
import { caseKey } from "./names.js";

export type Wanted = string | number | boolean;
export type Condition = Wanted | readonly Wanted[] | { min?: number; max?: number };

const keyOf = (value: Wanted) => caseKey(String(value));

/** One column of all items, arranged for `where`. Text is matched whatever its case, and several values on any. */
export class ColumnIndex {
  private readonly byValue = new Map<string, number[]>();
  /** NaN for an item with no number. */
  private readonly numbers: Float64Array;

  constructor(size: number, valueOf: (item: number) => Value | undefined) {
    this.numbers = new Float64Array(size).fill(NaN);
    for (let item = 0; item < size; item++) {
      const value = valueOf(item);
      if (typeof value === "number" || (typeof value === "string" && value.trim())) this.numbers[item] = Number(value);
      for (const key of valuesOf(value).map(keyOf))
        if (!this.byValue.get(key)?.push(item)) this.byValue.set(key, [item]);
    }
  }

  /** Raises each item that meets the condition, if it stands at `level`, by one. Returns the items that it looked at. */
  raise(levels: Uint8Array, level: number, condition: Condition): number {
    if (typeof condition === "object" && !("length" in condition)) {
      const { min = -Infinity, max = Infinity } = condition;
      const { numbers } = this;
      // Without branches, since half of the items may pass, in no order.
      for (let item = 0; item < numbers.length; item++)
        levels[item] += +(levels[item] === level) & +(numbers[item] >= min) & +(numbers[item] <= max);
      return numbers.length;
    }
    const lists = [...new Set([condition].flat().map(keyOf))].map((key) => this.byValue.get(key) ?? []);
    for (const items of lists) for (const item of items) if (levels[item] === level) levels[item]++;
    return sumBy(lists, (items) => items.length);
  }
}
