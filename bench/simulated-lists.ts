import { closeSync, openSync, writeSync } from "node:fs";
import { seededRandom } from "../shared/random.js";
import { itemName } from "./random-model.js";
import { scratchFile } from "./support.js";

export interface Shape {
  items: number;
  genres: number;
  /** The lists' mean length. */
  length: number;
}

export const LARGEST_SHAPE: Shape = { items: 50_000, genres: 50, length: 10 };

/** Writes simulated lists as JSON Lines. A list mostly keeps to one genre, within which a few items are popular. */
export function writeLists(name: string, count: number, { items, genres, length }: Shape, seed = 1): string {
  const random = seededRandom(seed);
  const path = scratchFile(name);
  const file = openSync(path, "w");
  let text = "";
  for (let index = 1; index <= count; index++) {
    const home = Math.floor(random() * genres);
    const list = new Set<string>();
    for (const wanted = Math.round(length * (0.6 + 0.8 * random())); list.size < wanted;) {
      const genre = random() < 0.8 ? home : Math.floor(random() * genres);
      list.add(itemName(genre + genres * Math.floor((items / genres) * random() ** 2)));
    }
    text += `${JSON.stringify([...list])}\n`;
    if (index % 10_000 !== 0 && index !== count) continue;
    writeSync(file, text);
    text = "";
  }
  closeSync(file);
  return path;
}
