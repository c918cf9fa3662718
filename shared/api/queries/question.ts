import { NextpickError } from "../../errors.js";
import type { Items } from "../../lists.js";
import type { Question } from "../../queries/ranking-queries.js";
import { seededRandom } from "../../random.js";
import type { Context } from "./query.js";

/** Operations for each item on offer, to make the pool and the tables over it. */
const POOL_COST = 60;

/** What follows `picked`, to a list of k. */
export function question({ model, chooser, budget }: Context, picked: Items, k: number, seed = 0): Question {
  if (k > chooser.offeredCount) {
    throw new NextpickError("invalid-request", `k is ${k}, but there are only ${chooser.offeredCount} items to rank.`);
  }
  if (k < picked.length) {
    throw new NextpickError(
      "invalid-request",
      `k is ${k}, but it counts the ${picked.length} picks too. Use ${picked.length} or more.`,
    );
  }
  budget.spend(POOL_COST * chooser.offeredCount);
  const { representation } = model.metadata;
  return {
    chooser,
    representation,
    picked,
    pool: chooser.remaining(picked),
    steps: k - picked.length,
    random: seededRandom(seed),
  };
}
