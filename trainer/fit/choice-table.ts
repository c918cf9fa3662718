import { range, sumBy, without, type Items } from "../../shared/lists.js";
import type { Ranking } from "../../shared/rankings.js";
import type { RunRepresentation } from "../../shared/representations/representation.js";
import { HashMerger } from "./hash-merger.js";
import { Lists, NONE } from "./linked-lists.js";
import { MaskMerger, suitsMasks } from "./mask-merger.js";
import { unpackHistory, type History, type Merged, type Merger } from "./merged.js";

/** A data set's merged choices, as `Merged` describes them, and what the objectives ask of them. */
export class ChoiceTable {
  readonly parent: Int32Array;
  readonly removed: Int32Array;
  readonly roots: Merged["roots"];
  readonly stateWeight: Float64Array;
  readonly choiceState: Int32Array;
  readonly choiceItem: Int32Array;
  readonly choiceWeight: Float64Array;
  /** The totals of the rankings. */
  weight = 0;
  voters = 0;
  private readonly states: Merged["ordered"];

  constructor(
    rankings: readonly Ranking[],
    readonly size: number,
    representation: RunRepresentation,
    readonly ordered = false,
  ) {
    const merger: Merger =
      !ordered && suitsMasks(size, rankings.length)
        ? new MaskMerger(size)
        : new HashMerger(
            sumBy(rankings, ({ orders, picked }) => orders.length * (orders[0].length + (picked?.length ?? 0))),
            size,
            ordered,
          );
    rankings.forEach(({ orders, offered, picked, weight, voters }) => {
      this.weight += weight;
      this.voters += voters;
      for (let i = 0; i < orders.length; i++)
        merger.addRun(representation.run(orders[i], offered, size, picked), weight / orders.length);
    });
    const merged = merger.finish();
    this.parent = merged.parent;
    this.removed = merged.removed;
    this.roots = merged.roots;
    this.stateWeight = merged.stateWeight;
    this.states = merged.ordered;
    this.choiceState = merged.choiceState;
    this.choiceItem = merged.choiceItem;
    this.choiceWeight = merged.choiceWeight;
  }

  get setCount(): number {
    return this.parent.length;
  }

  get stateCount(): number {
    return this.stateWeight.length;
  }

  get choiceCount(): number {
    return this.choiceWeight.length;
  }

  setOf(state: number): number {
    return this.states ? this.states.stateSet[state] : state;
  }

  choicesByState(): Lists {
    return new Lists(this.choiceState, this.choiceCount, this.stateCount);
  }

  /** Only an ordered table has them. */
  statesBySet(): Lists | undefined {
    return this.states && new Lists(this.states.stateSet, this.stateCount, this.setCount);
  }

  history(state: number): History {
    return unpackHistory(this.states?.histories[state] ?? 0);
  }

  /** Takes time in proportion to the root's size. `walkSets` is the quick way to see every set. */
  members(set: number): Items {
    const gone: number[] = [];
    let root = set;
    for (; this.parent[root] !== NONE; root = this.parent[root]) gone.push(this.removed[root]);
    const start = this.roots.get(root) ?? range(this.size);
    return gone.length > 0 ? without(start, gone) : start;
  }

  /** How often each item was chosen. */
  wins(): Float64Array {
    const wins = new Float64Array(this.size);
    const { choiceItem, choiceWeight, choiceCount } = this;
    for (let choice = 0; choice < choiceCount; choice++) wins[choiceItem[choice]] += choiceWeight[choice];
    return wins;
  }
}
