import type { Model } from "../../shared/file/model-file.js";
import { parseSpec, type FamilyName, type Kind } from "../../shared/models/index.js";
import { seededRandom } from "../../shared/random.js";
import type { Dataset } from "../../shared/rankings.js";
import { REPRESENTATIONS } from "../../shared/representations/index.js";
import type { Problem } from "../base/problem.js";
import { ChoiceTable } from "../fit/choice-table.js";
import { penalisedFitter, type Fitter } from "../fit/objective.js";
import { blendTrainer } from "./blend/index.js";
import { cdmTrainer } from "./cdm/index.js";
import { mallowsTrainer } from "./mallows/index.js";
import { mnlTrainer } from "./mnl/index.js";
import { pcmcTrainer } from "./pcmc/index.js";
import { sequenceTrainer } from "./sequence/index.js";
import type { Strength, Trainer } from "./trainer.js";
import { uniformTrainer } from "./uniform/index.js";

/** A row for each family of shared/models/index.ts. */
export const TRAINERS: Record<FamilyName, Trainer> = {
  uniform: uniformTrainer,
  mnl: mnlTrainer,
  cdm: cdmTrainer,
  sequence: sequenceTrainer,
  blend: blendTrainer,
  pcmc: pcmcTrainer,
  mallows: mallowsTrainer,
};

export const hasPenalty = (kind: Kind) => TRAINERS[kind.family].objective !== undefined;
export const tunesItself = (kind: Kind) => TRAINERS[kind.family].tune !== undefined;
export const minibatchOf = (kind: Kind) => (kind.rank ? TRAINERS[kind.family].minibatch : undefined);

/** Merges the problem's choices, and returns the L-BFGS engine's fitter for them. */
export function mergedFitter(kind: Kind, { rankings, size, representation, seed }: Problem): Fitter {
  const table = new ChoiceTable(rankings, size, REPRESENTATIONS[representation], kind.ordered);
  const { objective, solve } = TRAINERS[kind.family];
  if (objective) return penalisedFitter(objective(table, kind, seededRandom(seed)), table);
  return () => ({ parameters: solve?.(table) ?? {}, converged: true, iterations: 0 });
}

/** Each item's strength, if the model is of a kind that has them. */
export function strengthsIfAny(model: Model, dataset: Dataset): Promise<Strength[]> | undefined {
  return TRAINERS[parseSpec(model.metadata.model).family].strengths?.(model, dataset);
}
