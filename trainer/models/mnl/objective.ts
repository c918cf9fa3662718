import type { Items } from "../../../shared/lists.js";
import type { ChoiceTable } from "../../fit/choice-table.js";
import { NONE } from "../../fit/linked-lists.js";
import { divideBy, TOLERANCE, withPenalty, type Objective } from "../../fit/objective.js";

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

  /** The sets that the last evaluation summed afresh. */
  const summed = new Map<number, Items>();

  function sumAfresh(set: number): void {
    const members = table.members(set);
    summed.set(set, members);
    totals[set] = 0;
    for (const item of members) totals[set] += strength[item];
    floors[set] = totals[set] * MAX_SHRINKAGE;
  }

  /** Takes each set's total from its parent's, and returns the first set for which that will not do. */
  function subtractFrom(first: number): number {
    let set = first;
    for (; set < setCount; set++) {
      const above = parent[set];
      if (above === NONE || !((totals[set] = totals[above] - strength[removed[set]]) > floors[above])) break;
      floors[set] = floors[above];
    }
    return set;
  }

  /** Returns Σ weight × log(total). */
  function pullUp(gradient: Float64Array): number {
    let value = 0;
    for (let set = setCount - 1; set >= 0; set--) {
      value += stateWeight[set] * Math.log(totals[set]);
      pulls[set] += stateWeight[set] / totals[set];
      const above = parent[set];
      if (above === NONE || floors[set] !== floors[above]) continue;
      pulls[above] += pulls[set];
      gradient[removed[set]] -= pulls[set];
    }
    return value;
  }

  function loss(base: Float64Array, gradient: Float64Array): number {
    const max = base.reduce((a, b) => Math.max(a, b));
    for (let item = 0; item < size; item++) strength[item] = Math.exp(base[item] - max);
    summed.clear();
    for (let set = 0; set < setCount; set = subtractFrom(set + 1)) sumAfresh(set);
    pulls.fill(0);
    let value = pullUp(gradient.fill(0));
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
