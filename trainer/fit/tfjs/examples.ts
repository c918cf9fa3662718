import type { Items } from "../../../shared/lists.js";
import { shuffleInPlace, type Random } from "../../../shared/random.js";
import { totalVoters, totalWeight } from "../../../shared/rankings.js";
import { REPRESENTATIONS } from "../../../shared/representations/index.js";
import type { Run } from "../../../shared/representations/representation.js";
import type { Problem } from "../../base/problem.js";

/** An epoch holds at most this many times the distinct lists, however large the counts are. */
const MAX_REPEATS = 4;

/** The choices of a data set, one by one, for minibatches. */
export class Examples {
  readonly runs: Run[] = [];
  /** For each example: its run, its step in that run, and its weight. */
  readonly run: Int32Array;
  readonly step: Int32Array;
  readonly weight: Float32Array;
  readonly count: number;
  /** The weight of the choices of each item, and of all. */
  readonly wins: Float64Array;
  readonly totalWeight: number = 0;
  /** Some run starts from less than the universe, and some from all of it. */
  readonly hasSubsets: boolean;
  readonly hasUniverse: boolean;
  private readonly order: Int32Array;

  constructor({ rankings, size, representation }: Problem) {
    // A heavy list is cut into several examples, which keeps the weights within a batch alike.
    const piece = totalWeight(rankings) / Math.min(totalVoters(rankings), (MAX_REPEATS - 1) * rankings.length);
    const copies: number[] = [];
    const weights: number[] = [];
    let count = 0;
    for (const { orders, offered, picked, weight } of rankings) {
      for (const order of orders) {
        const run = REPRESENTATIONS[representation].run(order, offered, size, picked);
        const times = Math.max(1, Math.round(weight / orders.length / piece));
        this.runs.push(run);
        copies.push(times);
        weights.push(weight / orders.length / times);
        count += times * (run.picks.length - (run.given ?? 0));
      }
    }
    this.count = count;
    [this.run, this.step, this.order] = [0, 1, 2].map(() => new Int32Array(count));
    this.weight = new Float32Array(count);
    this.wins = new Float64Array(size);
    let example = 0;
    for (const [index, { picks, given = 0 }] of this.runs.entries()) {
      const scored = picks.length - given;
      for (let slot = 0; slot < copies[index] * scored; slot++, example++) {
        this.order[example] = example;
        this.run[example] = index;
        this.step[example] = given + (slot % scored);
        this.weight[example] = weights[index];
        this.wins[picks[this.step[example]]] += weights[index];
        this.totalWeight += weights[index];
      }
    }
    this.hasSubsets = this.runs.some(({ start }) => start);
    this.hasUniverse = this.runs.some(({ start }) => !start);
  }

  picksOf(example: number): Items {
    return this.runs[this.run[example]].picks;
  }

  startOf(example: number): Items | undefined {
    return this.runs[this.run[example]].start;
  }

  chosenIn(example: number): number {
    return this.picksOf(example)[this.step[example]];
  }

  /** One epoch, in a fresh random order. */
  *batches(batchSize: number, random: Random): Generator<Int32Array> {
    shuffleInPlace(this.order, random);
    for (let start = 0; start < this.count; start += batchSize) yield this.order.subarray(start, start + batchSize);
  }
}
