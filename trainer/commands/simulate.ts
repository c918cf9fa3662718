import { setImmediate } from "node:timers/promises";
import { plainModel } from "../../shared/api/served-model.js";
import { NextpickError } from "../../shared/errors.js";
import type { Model } from "../../shared/file/model-file.js";
import { useSimd } from "../../shared/kernels/simd.js";
import { range } from "../../shared/lists.js";
import { Budget } from "../../shared/queries/budget.js";
import { Chooser } from "../../shared/queries/chooser.js";
import { drawPaths } from "../../shared/queries/walk.js";
import { seededRandom } from "../../shared/random.js";
import { kernelsModule } from "../base/kernels.js";

export interface SimulateOptions {
  count: number;
  /** The length of each list. By default they are complete, or of 10 from more than 100 items. */
  k?: number;
  seed?: number;
}

/** Items drawn at a time, which bounds the memory. */
const DRAWS_AT_ONCE = 100_000;

/** Draws rankings from a model: the first k of a complete ranking each. */
export async function* simulate(model: Model, { count, k, seed = 0 }: SimulateOptions): AsyncGenerator<string[]> {
  const { items, representation } = model.metadata;
  const length = k ?? (items.length > 100 ? 10 : items.length);
  if (!Number.isInteger(length) || length < 1 || length > items.length) {
    throw new NextpickError("bad-usage", `k is ${length}, but must be from 1 to the model's ${items.length} items.`);
  }
  useSimd(kernelsModule);
  const { source } = plainModel("", "", model);
  const chooser = new Chooser(source, undefined, new Budget(Infinity));
  const walk = { before: [], pool: range(items.length), steps: representation === "rs" ? length : items.length };
  // One set's probabilities serve a whole list under Luce's axiom, but refreshing them keeps extreme ones accurate.
  const blocks = source.independent && items.length > 200 ? [walk.steps] : range(walk.steps).map(() => 1);
  const random = seededRandom(seed);
  for (let left = count; left > 0;) {
    const plan = { paths: Math.min(left, Math.ceil(DRAWS_AT_ONCE / walk.steps)), blocks, approximate: false };
    for (const { slots } of drawPaths(chooser, walk, plan, random).paths) {
      yield (representation === "rs" ? slots : slots.reverse().slice(0, length)).map((item) => items[item]);
    }
    left -= plan.paths;
    // Lets timers and signals through in a long run.
    await setImmediate();
  }
}
