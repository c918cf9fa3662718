import { sum, type Items } from "../lists.js";
import type { Random } from "../random.js";
import { addCode, itemCode } from "../set-keys.js";
import type { Chooser } from "./chooser.js";
import { frequencies, samplingMethod, type Estimates } from "./estimates.js";
import { MAX_PATHS, planWalk, type Plan } from "./walk-plan.js";
import { drawPaths, type Draws } from "./walk.js";

/** Under RS, the chance that each item of `pool` is among the next `steps` picks. */
export function topK(chooser: Chooser, picked: Items, pool: Items, steps: number, random: Random): Estimates {
  const cost = exactCost(chooser, picked, pool.length, steps);
  if (steps === 1 || cost <= chooser.budget.allowance) {
    chooser.budget.spend(cost);
    return { values: exactTopK(chooser, picked, pool, steps), method: "exact" };
  }
  const walk = { before: picked, pool, steps, withChances: true };
  const plan = planWalk(chooser, walk, 2, MAX_PATHS, "Ask for a smaller k.");
  const draws = drawPaths(chooser, walk, plan, random);
  const counted = frequencies(
    draws.paths.map((path) => path.slots),
    draws.paths.map(() => 1 / plan.paths),
    pool.length,
    plan,
  );
  const summed = meanChances(draws, plan);
  // Summed chances are far steadier over a wide catalogue, and counts are when a few items are nearly certain.
  const variance = ({ standardErrors }: Required<Estimates>) => sum(standardErrors.map((error) => error ** 2));
  return summed.values.every((value) => value <= 1) && variance(summed) < variance(counted) ? summed : counted;
}

function meanChances({ chanceSums, chanceSquares }: Draws, plan: Plan): Required<Estimates> {
  const values = chanceSums.map((total) => total / plan.paths);
  // The second term allows for one path in the sample's size that differs from all those that were drawn.
  const standardErrors = values.map((mean, slot) =>
    Math.sqrt(Math.max(0, chanceSquares[slot] / plan.paths - mean ** 2) / (plan.paths - 1) + (mean / plan.paths) ** 2),
  );
  return { values, standardErrors, method: samplingMethod(plan) };
}

function exactCost(chooser: Chooser, picked: Items, slots: number, steps: number): number {
  let cost = chooser.costOf(0, steps) + 20 * slots;
  const { ordered, seesEveryPick } = chooser.source;
  for (let step = 0, sets = 1, orders = 1; step < steps && cost < Infinity; sets *= (slots - step) / ++step) {
    const lasts = Math.max(1, step);
    const firsts = picked.length === 0 ? Math.max(1, step - 1) : 1;
    orders *= lasts;
    const states = seesEveryPick ? sets * orders : ordered ? sets * lasts * firsts : sets;
    const transitions = step < steps - 1 ? 45 * (slots - step) : 0;
    cost += states * (chooser.stateCost + 200 + 10 * (picked.length + step) + 3 * slots + transitions);
  }
  return cost;
}

interface State {
  /** One of the orders that reach it. */
  prefix: Items;
  setKey: number;
  mass: number;
}

/**
 * A dynamic programme over what the model can see of a prefix: its set and, for an order-aware model, its first and
 * last pick too. Orders that look the same share one state, and none do to a model that sees every pick.
 */
function exactTopK(chooser: Chooser, picked: Items, pool: Items, steps: number): Float64Array {
  const chances = new Float64Array(pool.length);
  const { ordered, seesEveryPick } = chooser.source;
  const codes = steps > 1 ? pool.map((item) => itemCode(item)) : [];
  let states: State[] = [{ prefix: picked, setKey: 0, mass: 1 }];
  for (let step = 0; step < steps; step++) {
    const reached = new Map<number, State>();
    const current = states;
    chooser.eachRow(
      current.map((state) => state.prefix),
      (row, index) => {
        const { prefix, setKey: parentKey, mass: parentMass } = current[index];
        for (let slot = 0; slot < pool.length; slot++) {
          const item = pool[slot];
          const mass = parentMass * row[item];
          chances[slot] += mass;
          if (mass === 0 || step === steps - 1) continue;
          const setKey = addCode(parentKey, codes[slot]);
          const key = seesEveryPick
            ? reached.size
            : ordered
              ? addCode(addCode(setKey, itemCode(item, 1)), itemCode(prefix[0] ?? item, 2))
              : setKey;
          const known = reached.get(key);
          if (known) known.mass += mass;
          else reached.set(key, { prefix: [...prefix, item], setKey, mass });
        }
      },
    );
    states = [...reached.values()];
  }
  return chances;
}
