import { arrangements, range, type Items } from "../../shared/lists.js";
import { hashText, seededRandom, shuffleInPlace } from "../../shared/random.js";
import type { Place } from "./collector.js";

const MAX_ENUMERATED = 120;
const MAX_SAMPLED = 48;

function tiesOf(places: readonly Place[]): Items[] {
  return places.filter((place) => typeof place !== "number");
}

function allowedOrders(places: readonly Place[]): number {
  return tiesOf(places).reduce((product, tie) => tie.reduce((partial, _, index) => partial * (index + 1), product), 1);
}

/** How many orders `ordersOf` gives. A sample holds whole rotations of the largest tie, if it can. */
export function orderCount(places: readonly Place[]): number {
  const allowed = allowedOrders(places);
  if (allowed <= MAX_ENUMERATED) return allowed;
  const largest = tiesOf(places).reduce((max, tie) => Math.max(max, tie.length), 1);
  return MAX_SAMPLED - (largest <= MAX_SAMPLED ? MAX_SAMPLED % largest : 0);
}

/**
 * The orders that a list with ties allows, or a sample of them. The sample rotates each shuffle of a tie, so that its
 * items take its positions equally often, and it is seeded by the names, so that it is the same from every format.
 */
export function ordersOf(places: readonly Place[], names: readonly string[]): Items[] {
  const count = orderCount(places);
  if (count === 1) return [places as Items];
  const isEnumerated = allowedOrders(places) === count;
  const byName = (tie: Items) => tie.toSorted((a, b) => (names[a] < names[b] ? -1 : 1));
  const sorted = places.map((place) => (typeof place === "number" ? [place] : byName(place)));
  const random = seededRandom(sorted.flat().reduce((hash, item) => hashText(names[item], hash), 1));
  const orders = range(count).map((): number[] => []);
  let period = 1;
  for (const tie of sorted) {
    const ways = isEnumerated ? arrangements(tie) : [];
    orders.forEach((order, index) => {
      if (!isEnumerated && index % tie.length === 0) shuffleInPlace(tie, random);
      const way = isEnumerated ? ways[Math.floor(index / period) % ways.length] : tie;
      const turn = isEnumerated ? 0 : Math.floor(index * Math.max(1, tie.length / count));
      for (let i = 0; i < way.length; i++) order.push(way[(i + turn) % way.length]);
    });
    period *= ways.length;
  }
  return orders;
}
