import { seededRandom, shuffleInPlace } from "../../shared/random.js";
import { upTo } from "./models.js";

/* One simulated shop, as the exports of many tools would have it. */

const random = seededRandom(7);
export const PRODUCTS = ["Kettle", "Crème jug", "Whisk, large", "Apron", "Sieve", "Ladle", "Tray", "Grater"].map(
  (title, index) => ({
    id: String(8800 + ((index * 5) % 8) * 13),
    title,
    price: (3.15 + 2.4 * index).toFixed(2),
  }),
);
export const BASKETS = upTo(30).map((index) => shuffleInPlace([...PRODUCTS], random).slice(0, 2 + (index % 3)));
export const START = Date.UTC(2025, 4, 2, 7);

/** A line for each pick. Each customer has three baskets, a day apart. */
export const LINES = BASKETS.flatMap((basket, order) =>
  basket.map((product, step) => ({
    ...product,
    order: 5100 + order,
    customer: 40 + Math.floor(order / 3),
    step,
    quantity: 1 + ((order + 3 * step) % 4),
    time: START + order * 86_400_000 + step * 61_000,
  })),
);
export const MIXED_LINES = shuffleInPlace([...LINES], random);

export const iso = (time) => new Date(time).toJSON();
export const csv = (head, rows, delimiter = ",") =>
  [...(head ? [head.split(",")] : []), ...rows]
    .map((cells) =>
      cells
        .map((cell) =>
          String(cell).includes(delimiter) || /"/.test(cell) ? `"${String(cell).replaceAll('"', '""')}"` : cell,
        )
        .join(delimiter),
    )
    .join("\n");
export const jsonLines = (records) => records.map((record) => JSON.stringify(record)).join("\n");

/** Lists as `spelled` gives them. */
export function counted(lists) {
  const counts = new Map();
  for (const list of lists) counts.set(list.join(">"), (counts.get(list.join(">")) ?? 0) + 1);
  return [...counts].map(([list, count]) => `${count} × ${list}`).sort();
}
