import { totalVoters, totalWeight, type Ranking } from "../../shared/rankings.js";
import type { RepresentationName } from "../../shared/representations/index.js";

/** What is to be fitted, apart from the kind of model. */
export interface Problem {
  rankings: readonly Ranking[];
  size: number;
  representation: RepresentationName;
  seed: number;
}

/** Fractional weights may be on any scale, and the penalty has to be on the same one. */
export function weightScale({ rankings }: Problem): number {
  const scale = totalWeight(rankings) / totalVoters(rankings);
  return scale > 0.3 && scale < 3 ? 1 : 10 ** Math.round(Math.log10(scale));
}

/** Above this many items, scoring with the full softmax costs more than training, and a table of n² is too loose. */
export const LARGE_CATALOGUE = 300;
