import { range, sumBy, without, type Items } from "../../shared/lists.js";
import { positionCount } from "../../shared/models/sequence.js";
import { mix32 } from "../../shared/random.js";
import type { Ranking } from "../../shared/rankings.js";
import type { Run, RunRepresentation } from "../../shared/representations/representation.js";
import { Lists, NONE } from "./linked-lists.js";
import { PairIds } from "./pair-ids.js";

/**
 * The choices of a data set, merged.
 *
 * Distinct sets form a forest: each is its parent less one item, and has a higher id. A state is what a model sees of
 * a choice: just its set, or for an order-aware model also the first pick, the last pick and the position. A choice
 * is an item chosen in a state, with its total weight. Sets are told apart by a 64-bit hash.
 */
export class ChoiceTable {
  readonly parent: Int32Array;
  readonly removed: Int32Array;
  /** The members of each root. Nothing stands for the universe. */
  readonly roots = new Map<number, Items | undefined>();
  readonly stateWeight: Float64Array;
  readonly choiceWeight: Float64Array;
  /** The totals of the rankings. */
  weight = 0;
  voters = 0;

  private readonly sets: PairIds;
  private readonly states: PairIds;
  private readonly choices: PairIds;
  /** The state that follows a choice, plus 1; 0 until it is needed. */
  private readonly following: Int32Array;
  private readonly codes: Int32Array;
  private universeState = NONE;

  constructor(
    rankings: readonly Ranking[],
    readonly size: number,
    representation: RunRepresentation,
    readonly ordered = false,
  ) {
    // With more lists than there are sets, the sets bound the table, and the picks need not be counted.
    const capacity =
      !ordered && rankings.length >= 2 ** size
        ? Infinity
        : sumBy(rankings, ({ orders }) => orders.length * orders[0].length);
    const setCapacity = Math.min(capacity, 2 ** size);
    const stateCapacity = ordered ? capacity : setCapacity;
    const choiceCapacity = Math.min(capacity, stateCapacity * size);
    this.sets = new PairIds(setCapacity);
    this.states = ordered ? new PairIds(stateCapacity) : this.sets;
    this.choices = new PairIds(choiceCapacity, stateCapacity, size);
    this.parent = new Int32Array(setCapacity);
    this.removed = new Int32Array(setCapacity);
    this.stateWeight = new Float64Array(stateCapacity);
    this.choiceWeight = new Float64Array(choiceCapacity);
    this.following = new Int32Array(choiceCapacity);
    this.codes = new Int32Array(2 * size).map((_, index) => mix32(index + 1));

    // A whole fit may end before the optimising compiler starts, and until then iterators are slow. Hence the indices.
    for (let i = 0; i < rankings.length; i++) this.addRanking(rankings[i], representation);
  }

  get setCount(): number {
    return this.sets.count;
  }

  get stateCount(): number {
    return this.states.count;
  }

  get choiceCount(): number {
    return this.choices.count;
  }

  get choiceState(): Int32Array {
    return this.choices.firsts;
  }

  setOf(state: number): number {
    return this.ordered ? this.states.firsts[state] : state;
  }

  get choiceItem(): Int32Array {
    return this.choices.seconds;
  }

  choicesByState(): Lists {
    return new Lists(this.choices.firsts, this.choiceCount, this.stateCount);
  }

  /** Only for an ordered table. */
  statesBySet(): Lists {
    return new Lists(this.states.firsts, this.stateCount, this.setCount);
  }

  /** An ordered state's first pick, last pick (both NONE before any pick) and position. */
  history(state: number): [first: number, last: number, position: number] {
    const packed = this.states.seconds[state];
    return [(packed >> 16) - 1, ((packed >> 5) & 0x7ff) - 1, packed & 0x1f];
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

  private addRanking({ orders, offered, weight, voters }: Ranking, representation: RunRepresentation): void {
    this.weight += weight;
    this.voters += voters;
    for (let i = 0; i < orders.length; i++)
      this.addRun(representation.run(orders[i], offered, this.size), weight / orders.length);
  }

  private addRun({ start, picks }: Run, weight: number): void {
    if (picks.length === 0) return;
    if (!start && this.universeState === NONE) this.universeState = this.startState(undefined);
    let state = start ? this.startState(start) : this.universeState;
    const { choices, choiceWeight, stateWeight, following } = this;
    for (let step = 0; ; step++) {
      const choice = choices.idOf(state, picks[step]);
      choiceWeight[choice] += weight;
      stateWeight[state] += weight;
      if (step + 1 === picks.length) return;
      state = (following[choice] ||= this.stateAfter(state, picks[step]) + 1) - 1;
    }
  }

  private startState(start: Items | undefined): number {
    let [low, high] = [0, 0];
    for (const item of start ?? range(this.size)) {
      low = (low + this.codes[2 * item]) | 0;
      high = (high + this.codes[2 * item + 1]) | 0;
    }
    const known = this.sets.count;
    const set = this.sets.idOf(low, high);
    if (set === known) {
      this.parent[set] = NONE;
      this.roots.set(set, start);
    }
    return this.ordered ? this.states.idOf(set, 0) : set;
  }

  private stateAfter(state: number, item: number): number {
    const { sets, codes } = this;
    const parent = this.setOf(state);
    const known = sets.count;
    const set = sets.idOf(
      (sets.firsts[parent] - codes[2 * item]) | 0,
      (sets.seconds[parent] - codes[2 * item + 1]) | 0,
    );
    if (set === known) {
      this.parent[set] = parent;
      this.removed[set] = item;
    }
    if (!this.ordered) return set;
    // 11 bits for each pick are enough, since ordered tables are made for full-rank sizes only.
    const [first, , position] = this.history(state);
    const nextPosition = Math.min(position + 1, positionCount(this.size) - 1);
    return this.states.idOf(set, (((first === NONE ? item : first) + 1) << 16) | ((item + 1) << 5) | nextPosition);
  }
}
