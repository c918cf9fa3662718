import { Lists, NONE, type ChoiceTable } from "./choice-table.js";

export interface SetVisitor {
  /** The set's items are the first `count` of the walker's `members`. A root has depth 0. */
  enter(set: number, count: number, depth: number): void;
  /** Called once all the set's descendants have been seen. */
  leave?(set: number, count: number, depth: number): void;
}

/** Visits a table's sets depth first, in constant time for each. */
export class SetWalker {
  readonly members: Int32Array;
  /** Where each item is in `members`. */
  readonly slotOf: Int32Array;
  private readonly children: Lists;

  constructor(private readonly table: ChoiceTable) {
    this.members = new Int32Array(table.size);
    this.slotOf = new Int32Array(table.size);
    this.children = new Lists(table.parent, table.setCount, table.setCount);
  }

  walk(visitor: SetVisitor): void {
    const { members, slotOf } = this;
    for (const [root, start] of this.table.roots) {
      const count = start?.length ?? this.table.size;
      for (let slot = 0; slot < count; slot++) slotOf[(members[slot] = start ? start[slot] : slot)] = slot;
      this.visit(visitor, root, count, 0);
    }
  }

  private visit(visitor: SetVisitor, set: number, count: number, depth: number): void {
    const { members, slotOf } = this;
    const { head, next } = this.children;
    visitor.enter(set, count, depth);
    for (let child = head[set]; child !== NONE; child = next[child]) {
      // Swapping the item to the end removes it for the child, and leaves it in the set for the parent.
      const item = this.table.removed[child];
      const last = members[count - 1];
      members[(slotOf[last] = slotOf[item])] = last;
      members[(slotOf[item] = count - 1)] = item;
      this.visit(visitor, child, count - 1, depth + 1);
    }
    visitor.leave?.(set, count, depth);
  }
}
