import { range, sum, type Items } from "../lists.js";
import type { Random } from "../random.js";
import { addCode, itemCode } from "../set-keys.js";
import { beamCost, likeliest, type Prefix } from "./beam-search.js";
import type { Chooser } from "./chooser.js";
import { frequencies, samplingMethod, type Estimates, type Method } from "./estimates.js";
import { Urn } from "./urn.js";
import { MAX_PATHS, planWalk, type Plan } from "./walk-plan.js";
import { drawPaths, type Path } from "./walk.js";

/*
 * RE queries where the sets are too many to enumerate, by importance sampling: eliminate everything but the picks, and
 * weight each path by the chance that the picks would have survived it.
 */

interface Eliminations {
  paths: Path[];
  plan: Plan;
  /** They sum to 1. */
  weights: number[];
  /** The log of the sum of the weights before they were normalised. */
  logTotal: number;
}

function eliminate(
  chooser: Chooser,
  picked: Items,
  pool: Items,
  random: Random,
  fewest = 1,
  most = MAX_PATHS,
): Eliminations {
  const walk = { before: [], pool, steps: pool.length, kept: picked };
  const plan = planWalk(
    chooser,
    walk,
    fewest,
    most,
    "An RE model ranks every item to answer: offer fewer items, or ask for fewer lists.",
  );
  const { paths } = drawPaths(chooser, walk, plan, random);
  const logWeights = paths.map((path) => path.logSurvival.at(-1) ?? 0);
  const max = Math.max(...logWeights);
  const weights = logWeights.map((logWeight) => Math.exp(logWeight - max));
  const total = sum(weights);
  return { paths, plan, weights: weights.map((weight) => weight / total), logTotal: max + Math.log(total) };
}

/** The last to be eliminated, best first. */
const survivors = (path: Path, steps: number) => path.slots.slice(-steps).reverse();

export function sampledTopK(chooser: Chooser, picked: Items, pool: Items, steps: number, random: Random): Estimates {
  const { paths, plan, weights } = eliminate(chooser, picked, pool, random);
  return frequencies(
    paths.map((path) => survivors(path, steps)),
    weights,
    pool.length,
    plan,
  );
}

export function sampledLists(
  chooser: Chooser,
  picked: Items,
  pool: Items,
  steps: number,
  count: number,
  random: Random,
): { lists: Items[]; method: Method } {
  const itemsOf = (path: Path) => survivors(path, steps).map((slot) => pool[slot]);
  if (picked.length === 0) {
    const { paths, plan } = eliminate(chooser, picked, pool, random, count, count);
    return { lists: paths.map(itemsOf), method: plan.approximate ? "approximate" : "exact" };
  }
  const { paths, plan, weights } = eliminate(chooser, picked, pool, random, count, Math.max(count, MAX_PATHS));
  const urn = new Urn(range(paths.length));
  urn.fill(Float64Array.from(weights), []);
  return { lists: range(count).map(() => itemsOf(paths[urn.find(random())])), method: samplingMethod(plan) };
}

/** Samples the sets that fill the first places, then orders the likeliest of them by beam search. */
export function sampledCompletions(
  chooser: Chooser,
  picked: Items,
  pool: Items,
  steps: number,
  limit: number,
  random: Random,
): { best: Prefix[]; method: Method } {
  const { budget } = chooser;
  const early = pool.length - steps;
  const placeholder = { items: pool.slice(steps), logProbability: 0 };
  // The last step of an elimination has one way to go, so `limit` lists need a beam that wide.
  const costAt = (width: number) =>
    beamCost(chooser, { starts: Array<Prefix>(width).fill(placeholder), steps, limit }, width);
  const forSearch = Math.max(
    costAt(1),
    Math.min(Math.max(costAt(limit), budget.allowance / 3), 0.6 * budget.allowance),
  );
  budget.reserve(forSearch, "Ask for a smaller k.");
  const { paths, plan, logTotal } = eliminate(chooser, picked, pool, random);
  budget.allowance += forSearch;

  const sets = new Map<number, { path: Path; mass: number }>();
  for (const path of paths) {
    const key = survivors(path, steps).reduce((partial, slot) => addCode(partial, itemCode(slot)), 0);
    const set = sets.get(key) ?? { path, mass: 0 };
    set.mass += Math.exp(Math.min(600, (path.logSurvival[early - 1] ?? 0) - logTotal));
    sets.set(key, set);
  }
  const starts = [...sets.values()]
    .sort((a, b) => b.mass - a.mass)
    .map(({ path, mass }) => ({
      items: path.slots.slice(0, early).map((slot) => pool[slot]),
      logProbability: Math.log(Math.max(mass, Number.MIN_VALUE)),
    }));
  const { best } = likeliest(chooser, { starts, steps, limit, kept: picked });
  // The normaliser is an estimate, so the lists found could otherwise add up to more than 1.
  const excess = Math.log(Math.max(1, sum(best.map((found) => Math.exp(found.logProbability)))));
  return {
    best: best.map(({ items, logProbability }) => ({
      items: [...picked, ...items.slice(early).reverse()],
      logProbability: logProbability - excess,
    })),
    method: plan.approximate ? "approximate" : "beam",
  };
}
