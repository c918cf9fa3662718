import { seededRandom, shuffleInPlace } from "../../shared/random.js";
import { total, upTo } from "./models.js";
import { choice } from "./oracle.js";

/** Simulated lists of names from an RS model, drawn by its plain definition. */
export function drawLists(model, count, { seed = 1, length = model.metadata.items.length } = {}) {
  const random = seededRandom(seed);
  const { items } = model.metadata;
  return upTo(count).map(() => {
    const picks = [];
    while (picks.length < length) {
      const left = upTo(items.length).filter((item) => !picks.includes(item));
      let mass = random();
      picks.push(left[choice(model, left, picks).findIndex((probability) => (mass -= probability) < 0)] ?? left[0]);
    }
    return picks.map((item) => items[item]);
  });
}

/** Top-k lists, subsets, ties and fractional weights, with no pattern. */
export function mixedRankings(size, count, seed = 1) {
  const random = seededRandom(seed);
  return upTo(count).map((index) => {
    const shuffled = shuffleInPlace(upTo(size), random);
    const order = shuffled.slice(0, 2 + Math.floor(random() * (size - 1)));
    const offered = index % 3 === 0 ? shuffled.slice(0, Math.min(size, order.length + (index % 2))) : undefined;
    return {
      orders: index % 5 === 0 ? [order, order.toReversed()] : [order],
      offered,
      weight: 0.5 + 3 * random(),
      voters: 1,
    };
  });
}

/** Simulated lists over many items in which each list keeps to one genre, so that context matters. */
export function genreLists(size, count, { genres = 8, length = 5, seed = 1 } = {}) {
  const random = seededRandom(seed);
  return upTo(count).map(() => {
    const genre = Math.floor(random() * genres);
    const list = new Set();
    while (list.size < length) list.add(`item ${genre + genres * Math.floor((size / genres) * random() ** 2)}`);
    return [...list];
  });
}

export const weightOf = (dataset) => total(dataset.rankings.map(({ weight }) => weight));

/** A data set as a sorted list of "weight × a>b>c" lines, whatever its numbering and order. */
export function spelled({ items, rankings }) {
  const weights = new Map();
  for (const { orders, offered, weight } of rankings) {
    for (const order of orders) {
      const key =
        order.map((item) => items[item]).join(">") +
        (offered ? ` of ${offered.map((item) => items[item]).sort()}` : "");
      weights.set(key, (weights.get(key) ?? 0) + weight / orders.length);
    }
  }
  return [...weights].map(([key, weight]) => `${Number(weight.toFixed(9))} × ${key}`).sort();
}
