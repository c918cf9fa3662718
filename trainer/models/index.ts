import { parameterCount, type ModelKind, type Parameters } from "../../shared/models/choice-model.js";
import { seededRandom, type Random } from "../../shared/random.js";
import type { Ranking } from "../../shared/rankings.js";
import { REPRESENTATIONS, type RepresentationName } from "../../shared/representations/index.js";
import { ChoiceTable } from "../fit/choice-table.js";
import { penalisedFitter, type Fitter, type Objective } from "../fit/objective.js";
import { contextObjective } from "./cdm/objective.js";
import { fitMallows } from "./mallows/solve.js";
import { mnlObjective } from "./mnl/objective.js";
import { pcmcObjective } from "./pcmc/objective.js";

/** What is to be fitted, apart from the kind of model. */
export interface Problem {
  rankings: readonly Ranking[];
  size: number;
  representation: RepresentationName;
  seed: number;
}

/** Upper bounds on a problem's merged choices, known without merging them. */
export interface Extent {
  size: number;
  sets: number;
  orderedStates: number;
  meanSetSize: number;
}

interface Family {
  /** A model has an objective, which is penalised and minimised, or else a direct solution. */
  objective?: (table: ChoiceTable, kind: ModelKind, random: Random) => Objective;
  solve?: (table: ChoiceTable) => Parameters;
  /** Roughly, the nanoseconds that one pass over the merged choices takes. */
  work(extent: Extent, kind: ModelKind): number;
}

function contextWork({ size, sets, orderedStates, meanSetSize }: Extent, kind: ModelKind): number {
  const cells = size * size * (kind.ordered ? 3 : 1);
  const states = kind.ordered ? sets + 2 * orderedStates : sets;
  return states * (20 + 3 * meanSetSize) + cells * (10 + 2 * (kind.rank ?? 0)) + 40 * parameterCount(kind, size);
}

export const FAMILIES: Record<string, Family> = {
  uniform: { solve: () => ({}), work: () => 0 },
  mallows: { solve: fitMallows, work: ({ sets, meanSetSize, size }) => sets * meanSetSize + size * size },
  mnl: { objective: mnlObjective, work: ({ sets, size }) => 20 * sets + 60 * size },
  cdm: { objective: contextObjective, work: contextWork },
  sequence: { objective: contextObjective, work: contextWork },
  pcmc: {
    objective: pcmcObjective,
    work: ({ sets, meanSetSize }) => sets * (100 + 0.8 * meanSetSize ** 3 + 5 * meanSetSize ** 2),
  },
};

export function hasPenalty(kind: ModelKind): boolean {
  return FAMILIES[kind.family].objective !== undefined;
}

export function extentOf({ rankings, size, representation }: Problem): Extent {
  let [choices, members] = [0, 0];
  for (const { orders, offered } of rankings) {
    const { start, picks } = REPRESENTATIONS[representation].run(orders[0], offered, size);
    choices += orders.length * picks.length;
    members += orders.length * picks.length * ((start?.length ?? size) - (picks.length - 1) / 2);
  }
  const sets = Math.min(choices, 2 ** size);
  return {
    size,
    sets,
    orderedStates: Math.min(choices, (sets * size * size) / 4),
    meanSetSize: members / Math.max(1, choices),
  };
}

/** Merges the problem's choices, and returns the L-BFGS engine's fitter for them. */
export function mergedFitter(kind: ModelKind, { rankings, size, representation, seed }: Problem): Fitter {
  const table = new ChoiceTable(rankings, size, REPRESENTATIONS[representation], kind.ordered);
  const { objective, solve } = FAMILIES[kind.family];
  if (objective) return penalisedFitter(objective(table, kind, seededRandom(seed)), table);
  return () => ({ parameters: solve?.(table) ?? {}, converged: true, iterations: 0 });
}
