import type { Kind } from "../../shared/models/index.js";
import { weightScale, type Problem, type Split } from "../base/problem.js";
import { hasPenalty, mergedFitter } from "../models/index.js";
import { meanOver } from "../score/statistics.js";
import { lossesOf } from "../score/steps.js";
import type { Trial } from "./recipe.js";

export const PENALTIES = [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000];
const FIRST = PENALTIES.indexOf(1);
/** A step along the path must gain this much, in nats a ranking. Less is within the error of a rough fit. */
const LEAST_GAIN = 5e-4;
/** Too light a penalty costs far more than too heavy a one, so a lighter one must win by this many standard errors. */
const LIGHTER_ERRORS = 2;
const ROUGH = { rough: true, maxIterations: 150 };

/** Walks the path of penalties for as long as held-out likelihood improves. Each fit starts from the one before. */
export function tunePenalty(kind: Kind, problem: Problem, splits: readonly Split[], fixedL2?: number): Trial {
  const fitters = splits.map(({ train }) => mergedFitter(kind, { ...problem, rankings: train }));
  const heldOut = splits.flatMap(({ test }) => test);
  const attempt = (l2: number) => {
    const parts = splits.map(({ test }, index) => lossesOf(kind, fitters[index](l2, ROUGH).parameters, problem, test));
    const losses = Float64Array.from(parts.flatMap((part) => [...part]));
    return { recipe: { spec: kind.spec, engine: "lbfgs" as const, l2 }, losses };
  };
  if (!hasPenalty(kind)) return attempt(0);
  if (fixedL2 !== undefined) return attempt(fixedL2);

  const scale = weightScale(problem);
  const at = (index: number) => attempt(Number((PENALTIES[index] * scale).toPrecision(1)));
  const first = at(FIRST);
  let best = first;
  for (const direction of [-1, 1]) {
    for (let index = FIRST + direction; index in PENALTIES; index += direction) {
      const next = at(index);
      const { mean, standardError } = meanOver(heldOut, best.losses, next.losses);
      if (!(mean > LEAST_GAIN + (direction < 0 ? LIGHTER_ERRORS : 0) * standardError)) break;
      best = next;
    }
    if (best !== first) break;
  }
  return best;
}
