import type { Items } from "../../lists.js";
import type { Numbers } from "../choice-model.js";

/** Adds to a CDM's summed context. */
export type Terms = (hidden: Float64Array, before: Items) => void;

/** hidden += sign × table[row], where rows are as long as `hidden`. */
export function addRow(hidden: Float64Array, table: Numbers, row: number, sign = 1): void {
  const start = row * hidden.length;
  for (let d = 0; d < hidden.length; d++) hidden[d] += sign * table[start + d];
}
