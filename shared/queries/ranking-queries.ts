import type { Items } from "../lists.js";
import type { Random } from "../random.js";
import type { RepresentationName } from "../representations/index.js";
import { likeliest, type Prefix } from "./beam-search.js";
import type { Chooser } from "./chooser.js";
import { asSelection } from "./elimination-exact.js";
import { sampledCompletions, sampledLists, sampledTopK } from "./elimination-sampled.js";
import type { Estimates, Method } from "./estimates.js";
import { topK } from "./top-k.js";
import { planWalk } from "./walk-plan.js";
import { drawPaths } from "./walk.js";

/** A question about the `steps` places that follow `picked`. `pool` holds the items that could fill them. */
export interface Question {
  chooser: Chooser;
  representation: RepresentationName;
  picked: Items;
  pool: Items;
  /** Under RS: in the choice sets, and never to be chosen. Each step is renormalised over the others. */
  barred?: Items;
  steps: number;
  random: Random;
}

/** The model as a chooser of the next item, where that can be had exactly. */
function topDown({ chooser, representation, picked, pool }: Question): Chooser | undefined {
  return representation === "rs" ? chooser : asSelection(chooser, picked, pool);
}

export function chancesOfPlacing(question: Question, samples?: number): Estimates {
  const { chooser, picked, pool, steps, random } = question;
  if (steps === 0 || steps === pool.length) {
    return { values: new Float64Array(pool.length).fill(steps === 0 ? 0 : 1), method: "exact" };
  }
  const selector = topDown(question);
  return selector
    ? topK(selector, picked, pool, steps, random, samples)
    : sampledTopK(chooser, picked, pool, steps, random);
}

/** The lists begin with the picks, and their probabilities are conditional on them. */
export function likeliestLists(question: Question, limit: number): { best: Prefix[]; method: Method } {
  const { chooser, picked, pool, steps, random } = question;
  const starts = [{ items: picked, logProbability: 0 }];
  if (steps === 0) return { best: starts, method: "exact" };
  const selector = topDown(question);
  if (!selector) return sampledCompletions(chooser, picked, pool, steps, limit, random);
  const { best, exact } = likeliest(selector, { starts, steps, limit, kept: question.barred, renormalises: true });
  return { best, method: exact ? "exact" : "beam" };
}

/** The lists hold only what follows the picks. */
export function randomLists(question: Question, count: number): { lists: Items[]; method: Method } {
  const { chooser, picked, pool, steps, random } = question;
  if (steps === 0) return { lists: Array.from({ length: count }, () => []), method: "exact" };
  const selector = topDown(question);
  if (!selector) return sampledLists(chooser, picked, pool, steps, count, random);
  const walk = { before: picked, pool, steps };
  const plan = planWalk(selector, walk, count, count, "Ask for a smaller count or k.");
  const { paths } = drawPaths(selector, walk, plan, random);
  return {
    lists: paths.map((path) => path.slots.map((slot) => pool[slot])),
    method: plan.approximate ? "approximate" : "exact",
  };
}
