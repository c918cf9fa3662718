import type { ChoiceTable } from "../../fit/choice-table.js";
import { NONE, type Lists } from "../../fit/linked-lists.js";
import { SetWalker, type SetVisitor } from "../../fit/set-walker.js";
import { effectBlocks, type EffectsKernel } from "./effects.js";

/**
 * A set's weights are its parent's times exp(one row), so exp is taken once for each cell of the table and never for
 * each set. The expected counts are summed up the tree of sets.
 */
export class TreeKernel implements EffectsKernel, SetVisitor {
  readonly observed: Float64Array;
  private readonly expected: Float64Array;
  private readonly length: number;
  private readonly size: number;
  private readonly walker: SetWalker;
  private readonly members: Int32Array;
  /** exp(effects). Like `expected`, it has one spare row, which stands in for the picks before the first. */
  private readonly factors: Float64Array;
  /** A row for each depth: the set's weights, and the counts from its subtree. */
  private readonly weights: Float64Array;
  private readonly counts: Float64Array;
  /** For each depth: 1 / Σ weights, and log Σ exp(utility). */
  private readonly scales: Float64Array;
  private readonly logTotals: Float64Array;
  /** A root that is not the universe takes all context rows less its members'. These are all rows' sum and counts. */
  private readonly allContext: Float64Array;
  private readonly allContextCounts: Float64Array;
  private readonly scratch: Float64Array;
  private readonly states?: Lists;
  /** For each ordered state, where its last, first and position rows start. */
  private readonly stateRows: Int32Array;
  private effects: Float64Array = new Float64Array(0);
  /** An array, so that adding to it allocates nothing. */
  private readonly value = new Float64Array(1);

  private readonly rootVisitor: SetVisitor = { enter: this.enterRoot.bind(this), leave: this.leaveRoot.bind(this) };

  constructor(private readonly table: ChoiceTable) {
    const { size, ordered } = table;
    this.size = size;
    this.length = size * effectBlocks(size, ordered).reduce((total, [, rows]) => total + rows, 1);
    this.walker = new SetWalker(table);
    this.members = this.walker.members;
    this.factors = new Float64Array(this.length + size).fill(1);
    this.expected = new Float64Array(this.length + size);
    this.weights = new Float64Array(size * size);
    this.counts = new Float64Array(size * size);
    this.scales = new Float64Array(size);
    this.logTotals = new Float64Array(size);
    this.allContext = new Float64Array(size);
    this.allContextCounts = new Float64Array(size);
    this.scratch = new Float64Array(size);
    this.states = table.statesBySet();
    this.stateRows = new Int32Array(ordered ? 3 * table.stateCount : 0);
    for (let at = 0; at < this.stateRows.length; at += 3) {
      const [first, last, position] = table.history(at / 3);
      this.stateRows[at] = last === NONE ? this.length : (1 + size + last) * size;
      this.stateRows[at + 1] = first === NONE ? this.length : (1 + 2 * size + first) * size;
      this.stateRows[at + 2] = (1 + 3 * size + position) * size;
    }
    this.observed = this.countObserved();
  }

  logPartition(effects: Float64Array, gradient: Float64Array): number {
    const { size, length, factors, expected, allContext } = this;
    this.effects = effects;
    allContext.fill(0);
    for (let row = size; row <= size * size; row += size) {
      for (let item = 0; item < size; item++) allContext[item] += effects[row + item];
    }
    for (let cell = size; cell < length; cell++) factors[cell] = Math.exp(effects[cell]);
    this.value[0] = 0;
    expected.fill(0);
    this.walker.walk(this, this.rootVisitor);
    this.spreadOverContext(expected);
    gradient.set(expected.subarray(0, length));
    return this.value[0];
  }

  enter(set: number, count: number, depth: number): void {
    const { size, members, weights, factors } = this;
    const here = depth * size;
    const above = here - size;
    const row = (1 + this.table.removed[set]) * size;
    const scale = this.scales[depth - 1];
    let total = 0;
    for (let slot = 0; slot < count; slot++) {
      const item = members[slot];
      total += weights[here + item] = weights[above + item] * scale * factors[row + item];
    }
    this.scales[depth] = 1 / total;
    this.logTotals[depth] = this.logTotals[depth - 1] + Math.log(total);
    this.addStates(set, count, depth);
  }

  private addStates(set: number, count: number, depth: number): void {
    if (!this.states) this.value[0] += this.table.stateWeight[set] * this.logTotals[depth];
    else {
      const { head, next } = this.states;
      for (let state = head[set]; state !== NONE; state = next[state]) this.addOrderedState(state, count, depth);
    }
  }

  /** What turns a set's weights into its expected counts. Ordered states have added theirs already. */
  private ownScale(set: number, depth: number): number {
    return this.states ? 0 : this.table.stateWeight[set] * this.scales[depth];
  }

  /** Adds the set's own expected counts to its subtree's, and passes them to its row and its parent. */
  leave(set: number, count: number, depth: number): void {
    const { size, members, weights, counts, expected } = this;
    const own = this.ownScale(set, depth);
    const here = depth * size;
    const above = here - size;
    const row = (1 + this.table.removed[set]) * size;
    for (let slot = 0; slot < count; slot++) {
      const item = members[slot];
      const total = counts[here + item] + own * weights[here + item];
      counts[here + item] = 0;
      counts[above + item] += total;
      expected[row + item] += total;
    }
  }

  private enterRoot(set: number, count: number): void {
    const { size, members, weights, effects } = this;
    let max = -Infinity;
    for (let slot = 0; slot < count; slot++) {
      const item = members[slot];
      let utility = effects[item];
      if (count < size) {
        utility += this.allContext[item];
        for (let other = 0; other < count; other++) utility -= effects[(1 + members[other]) * size + item];
      }
      max = Math.max(max, (weights[item] = utility));
    }
    let total = 0;
    for (let slot = 0; slot < count; slot++) total += weights[members[slot]] = Math.exp(weights[members[slot]] - max);
    this.scales[0] = 1 / total;
    this.logTotals[0] = max + Math.log(total);
    this.addStates(set, count, 0);
  }

  private leaveRoot(set: number, count: number): void {
    const own = this.ownScale(set, 0);
    const { size, members, counts, expected } = this;
    for (let slot = 0; slot < count; slot++) {
      const item = members[slot];
      const total = counts[item] + own * this.weights[item];
      counts[item] = 0;
      expected[item] += total;
      if (count === size) continue;
      this.allContextCounts[item] += total;
      for (let other = 0; other < count; other++) expected[(1 + members[other]) * size + item] -= total;
    }
  }

  private addOrderedState(state: number, count: number, depth: number): void {
    const { members, weights, counts, factors, expected, scratch, stateRows } = this;
    const here = depth * this.size;
    const last = stateRows[3 * state];
    const first = stateRows[3 * state + 1];
    const position = stateRows[3 * state + 2];
    let total = 0;
    for (let slot = 0; slot < count; slot++) {
      const item = members[slot];
      total += scratch[slot] =
        weights[here + item] * factors[last + item] * factors[first + item] * factors[position + item];
    }
    const weight = this.table.stateWeight[state];
    this.value[0] += weight * (this.logTotals[depth] + Math.log(total * this.scales[depth]));
    const scale = weight / total;
    for (let slot = 0; slot < count; slot++) {
      const item = members[slot];
      const share = scratch[slot] * scale;
      counts[here + item] += share;
      expected[last + item] += share;
      expected[first + item] += share;
      expected[position + item] += share;
    }
  }

  /** Adds what was counted against all context rows at once to each of them. */
  private spreadOverContext(cells: Float64Array): void {
    const { size, allContextCounts } = this;
    for (let row = size; row <= size * size; row += size) {
      for (let item = 0; item < size; item++) cells[row + item] += allContextCounts[item];
    }
    allContextCounts.fill(0);
  }

  private countObserved(): Float64Array {
    const observed = new Float64Array(this.length + this.size);
    const { choiceState, choiceItem, choiceWeight, choiceCount } = this.table;
    for (let choice = 0; choice < choiceCount; choice++)
      this.observe(observed, choiceState[choice], choiceItem[choice], choiceWeight[choice]);
    this.spreadOverContext(observed);
    return observed.subarray(0, this.length);
  }

  private observe(observed: Float64Array, state: number, item: number, weight: number): void {
    const { table, size } = this;
    const { parent, removed } = table;
    let set = table.setOf(state);
    for (; parent[set] !== NONE; set = parent[set]) observed[(1 + removed[set]) * size + item] += weight;
    if (table.ordered) for (let k = 0; k < 3; k++) observed[this.stateRows[3 * state + k] + item] += weight;
    observed[item] += weight;
    const start = table.roots.get(set);
    if (!start || start.length === size) return;
    this.allContextCounts[item] += weight;
    for (const member of start) observed[(1 + member) * size + item] -= weight;
  }
}
