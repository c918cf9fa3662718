import type { ChoiceTable } from "./choice-table.js";
import { Lists, NONE } from "./linked-lists.js";

export interface SetVisitor {
  /** The set's items are the first `count` of the walker's `members`. A root has depth 0. */
  enter(set: number, count: number, depth: number): void;
  /** Called once all the set's descendants have been seen. */
  leave?(set: number, count: number, depth: number): void;
}

/** For each root in turn: each set below it as it is entered, its complement (~set) as it is left, and then ~root. */
function depthFirstTour({ parent, setCount, roots }: ChoiceTable): Int32Array {
  const { head, next } = new Lists(parent, setCount, setCount);
  const tour = new Int32Array(2 * setCount);
  let length = 0;
  for (const root of roots.keys()) {
    for (let set = root; set !== NONE;) {
      const child = head[set];
      if (child === NONE) {
        tour[length++] = ~set;
        set = parent[set];
      } else {
        head[set] = next[child];
        set = tour[length++] = child;
      }
    }
  }
  return tour;
}

/** Visits a table's sets depth first, in constant time for each. */
export class SetWalker {
  readonly members: Int32Array;
  /** Where each item is in `members`. */
  readonly slotOf: Int32Array;
  private readonly tour: Int32Array;

  constructor(private readonly table: ChoiceTable) {
    this.members = new Int32Array(table.size);
    this.slotOf = new Int32Array(table.size);
    this.tour = depthFirstTour(table);
  }

  /** Roots may have a visitor of their own, which keeps their rare work out of the hot path. */
  walk(visitor: SetVisitor, rootVisitor = visitor): void {
    const { members, slotOf } = this;
    let at = 0;
    for (const [root, start] of this.table.roots) {
      const count = start?.length ?? this.table.size;
      for (let slot = 0; slot < count; slot++) slotOf[(members[slot] = start ? start[slot] : slot)] = slot;
      rootVisitor.enter(root, count, 0);
      at = this.walkBelow(visitor, at, count);
      rootVisitor.leave?.(root, count, 0);
    }
  }

  /** Returns where the next root's part of the tour begins. */
  private walkBelow(visitor: SetVisitor, from: number, rootCount: number): number {
    const { members, slotOf, tour } = this;
    const { removed } = this.table;
    let depth = 0;
    for (let at = from; ;) {
      const set = tour[at++];
      if (set >= 0) {
        // Swapping the item to the end removes it for this set, and leaves it in for the parent.
        const count = rootCount - ++depth;
        const item = removed[set];
        const last = members[count];
        members[(slotOf[last] = slotOf[item])] = last;
        members[(slotOf[item] = count)] = item;
        visitor.enter(set, count, depth);
      } else if (depth === 0) return at;
      else {
        visitor.leave?.(~set, rootCount - depth, depth);
        depth--;
      }
    }
  }
}
