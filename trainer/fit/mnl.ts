import type { Items } from "../../shared/lists.js";
import type { ChoiceTable } from "./choice-table.js";
import { NONE } from "./linked-lists.js";
import { divideBy, fitVector, TOLERANCE, withPenalty, type Objective } from "./objective.js";

/** Subtraction may shrink a sum by this much, losing as many digits, before the set is summed afresh. */
const MAX_SHRINKAGE = 1e-5;

/**
 * A set's total strength is its parent's less one item's, so an evaluation costs one step for each set, whatever the
 * size of the catalogue. The gradient goes back the same way: an item is in every set under a root, except those
 * under a set that removed it.
 */
export function mnlObjective(table: ChoiceTable): Objective {
  const { size, setCount, parent, removed, stateWeight } = table;
  const wins = table.wins();
  const strength = new Float64Array(size);
  const [totals, floors, pulls] = [0, 1, 2].map(() => new Float64Array(setCount));

  /** Returns Σ weight × log(total), and leaves the sets that were summed afresh in `summed`. */
  function sumSets(summed: Map<number, Items>): number {
    let value = 0;
    for (let set = 0; set < setCount; set++) {
      const above = parent[set];
      let total = above === NONE ? 0 : totals[above] - strength[removed[set]];
      if (above !== NONE && total > floors[above]) floors[set] = floors[above];
      else {
        const members = table.members(set);
        summed.set(set, members);
        total = 0;
        for (const item of members) total += strength[item];
        floors[set] = total * MAX_SHRINKAGE;
      }
      totals[set] = total;
      pulls[set] = stateWeight[set] / total;
      value += stateWeight[set] * Math.log(total);
    }
    return value;
  }

  function loss(base: Float64Array, gradient: Float64Array): number {
    const max = base.reduce((a, b) => Math.max(a, b));
    for (let item = 0; item < size; item++) strength[item] = Math.exp(base[item] - max);
    const summed = new Map<number, Items>();
    let value = sumSets(summed);

    gradient.fill(0);
    for (let set = setCount - 1; set >= 0; set--) {
      if (parent[set] !== NONE && floors[set] === floors[parent[set]]) {
        pulls[parent[set]] += pulls[set];
        gradient[removed[set]] -= pulls[set];
      }
    }
    for (const [set, members] of summed) for (const item of members) gradient[item] += pulls[set];
    for (let item = 0; item < size; item++) {
      gradient[item] = gradient[item] * strength[item] - wins[item];
      value -= wins[item] * (base[item] - max);
    }
    return value;
  }

  return {
    loss,
    tolerance: TOLERANCE.tight,
    start: (_l2, previous) => previous ?? new Float64Array(size),
    preconditioner: (_start, l2) =>
      divideBy(
        withPenalty(
          wins.map((count) => count + Math.min(0.5, table.weight)),
          size,
          l2,
        ),
      ),
    parameters: (base) => ({ base }),
  };
}

/** A vector of the given length that holds a fitted MNL, for a richer model to start from. */
export function startFromMnl(table: ChoiceTable, l2: number, length: number): Float64Array {
  const x = new Float64Array(length);
  x.set(fitVector(mnlObjective(table), table, l2, { rough: true }).x);
  return x;
}
