import { range, sumBy } from "../../../shared/lists.js";
import { COUNTS, LEVELS, NEIGHBOURS, WINDOW, type Pairs } from "../../../shared/models/blend/layout.js";
import { topOf } from "../../../shared/queries/best-of.js";
import type { Picks } from "./picks.js";

/** Added to an item's count before a pair is set against it, so that two rare items do not look inseparable. */
const SHRINKAGE = 5;
/** Scales that put the two relative counts where log(1 + x) bends. */
const SCALES = { following: 100, together: 30 };
/** A list of this length gives each of its pairs a whole count of being together. Longer ones give less. */
const USUAL_LENGTH = 5;

/** The weight of a pick of some age in each profile: the last pick alone, the earlier ones fading, and all alike. */
const profilesAt = (age: number) => [age === 0 ? 1 : 0, age === 0 ? 0 : 1 / (age + 1), 0.2];

/** For each item, the lists that hold it and its places there. */
function occurrences({ items, starts, size }: Picks): { ends: Int32Array; places: Int32Array; listOf: Int32Array } {
  const [ends, places, listOf] = [new Int32Array(size + 1), new Int32Array(items.length), new Int32Array(items.length)];
  for (const item of items) ends[item + 1]++;
  for (let item = 0; item < size; item++) ends[item + 1] += ends[item];
  for (let list = 0; list + 1 < starts.length; list++) listOf.fill(list, starts[list], starts[list + 1]);
  items.forEach((item, place) => (places[ends[item]++] = place));
  return { ends, places, listOf };
}

/** The mean of 1 / gap, from one item to another that follows it, over all orders of a basket. */
function meanNearness(length: number): number {
  return (
    sumBy(range(Math.min(WINDOW, length - 1)), (step) => (length - step - 1) / (step + 1)) / (length * (length - 1))
  );
}

interface Counted {
  starts: Int32Array;
  neighbours: Uint16Array;
  values: Float32Array;
  /** How much each pair is thought to matter. */
  worths: Float32Array;
}

/** One item at a time, so that memory follows the items and not their pairs. */
function countAll(picks: Picks): Counted {
  const { size, items, starts, given, rankings, unit, unordered } = picks;
  const { ends, places, listOf } = occurrences(picks);
  const shrink = picks.counts.map((count) => (count + SHRINKAGE) ** -0.5);
  const weights = Float32Array.from(rankings, ({ weight }) => weight / unit);
  const nearness: number[] = [];
  const [following, preceding, together] = range(3).map(() => new Float64Array(size));
  const most = Math.min(size * NEIGHBOURS, 2 * WINDOW * items.length);
  const counted = {
    starts: new Int32Array(size + 1),
    neighbours: new Uint16Array(most),
    values: new Float32Array(most * COUNTS),
    worths: new Float32Array(most),
  };
  let pair = 0;
  for (let item = 0; item < size; item++) {
    const others: number[] = [];
    for (let at = ends[item - 1] ?? 0; at < ends[item]; at++) {
      const place = places[at];
      const list = listOf[place];
      const length = starts[list + 1] - starts[list];
      const share = weights[list] * Math.sqrt(USUAL_LENGTH / length);
      const either = unordered && length > 1 ? weights[list] * (nearness[length] ??= meanNearness(length)) : 0;
      for (
        let other = Math.max(starts[list], place - WINDOW);
        other < Math.min(starts[list + 1], place + WINDOW + 1);
        other++
      ) {
        // A pair within the context was counted by the row that scored it.
        if (other === place || Math.max(other, place) < starts[list] + given[list]) continue;
        const neighbour = items[other];
        if (together[neighbour] === 0) others.push(neighbour);
        together[neighbour] += share;
        following[neighbour] += either || (other > place ? weights[list] / (other - place) : 0);
        preceding[neighbour] += either || (other < place ? weights[list] / (place - other) : 0);
      }
    }
    const worths = others.map((other) => shrink[item] * shrink[other] * (following[other] + preceding[other]));
    for (const { id, score } of topOf(worths, NEIGHBOURS)) {
      const other = others[id];
      const relative = shrink[item] * shrink[other];
      counted.values.set(
        [
          following[other],
          SCALES.following * relative * following[other],
          SCALES.together * relative * together[other],
        ],
        pair * COUNTS,
      );
      // An item that is picked more often puts its pairs to use more often.
      counted.worths[pair] = score / Math.sqrt(shrink[item]);
      counted.neighbours[pair++] = other;
    }
    counted.starts[item + 1] = pair;
    for (const other of others) following[other] = preceding[other] = together[other] = 0;
  }
  return counted;
}

/** Levels in equal ratios over the range of a count's values, after a first one of 0. */
function levelsFor(values: Float32Array, which: number): { low: number; ratio: number } {
  let [low, high] = [Infinity, 0];
  for (let cell = which; cell < values.length; cell += COUNTS) {
    if (values[cell] > 0) [low, high] = [Math.min(low, values[cell]), Math.max(high, values[cell])];
  }
  [low, high] = high > 0 ? [Math.max(low, high * 1e-8), Math.min(high, 1e5)] : [1, 1];
  return { low: Math.min(low, high), ratio: Math.max(1.001, (high / low) ** (1 / (LEVELS - 2))) };
}

/**
 * For each item, its strongest pairs: how often the other follows it, weighted by 1 / gap; the same against what their
 * counts would lead one to expect; and how often they share a list, likewise. At most `most` are kept in all.
 */
export function countPairs(picks: Picks, most: number): Pairs {
  const all = countAll(picks);
  const found = all.starts[picks.size];
  const least = found > most ? all.worths.slice(0, found).sort()[found - most - 1] : -1;
  const scales = range(COUNTS).map((which) => levelsFor(all.values, which));
  const starts = new Int32Array(picks.size + 1);
  const [neighbours, counts] = [
    new Uint16Array(Math.min(found, most) + 1),
    new Uint8Array(COUNTS * (Math.min(found, most) + 1)),
  ];
  let kept = 0;
  for (let item = 0; item < picks.size; starts[++item] = kept) {
    for (let pair = all.starts[item]; pair < all.starts[item + 1]; pair++) {
      if (!(all.worths[pair] > least)) continue;
      for (let which = 0; which < COUNTS; which++) {
        const level =
          1 +
          Math.round(Math.log(all.values[pair * COUNTS + which] / scales[which].low) / Math.log(scales[which].ratio));
        counts[kept * COUNTS + which] = Math.max(0, Math.min(LEVELS - 1, level));
      }
      neighbours[kept++] = all.neighbours[pair];
    }
  }
  // A file holds one pair at least, for its graph's padding to point at.
  const length = Math.max(1, kept);
  return {
    starts,
    neighbours: neighbours.slice(0, length),
    counts: counts.slice(0, COUNTS * length),
    levels: Float32Array.from(
      scales.flatMap(({ low, ratio }) => range(LEVELS).map((level) => (level === 0 ? 0 : low * ratio ** (level - 1)))),
    ),
    profiles: Float32Array.from(range(WINDOW).flatMap(profilesAt)),
  };
}
