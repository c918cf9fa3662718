import { NextpickError } from "../../shared/errors.js";
import { FORMAT_VERSION, type Metadata } from "../../shared/file/metadata.js";
import type { Model } from "../../shared/file/model-file.js";
import type { Parameters } from "../../shared/models/choice-model.js";
import { parseSpec, type Kind } from "../../shared/models/index.js";
import { totalWeight, type Dataset } from "../../shared/rankings.js";
import { REPRESENTATIONS, type RepresentationName } from "../../shared/representations/index.js";
import type { Problem } from "../base/problem.js";
import { mergedFitter } from "../models/index.js";
import { traitsOf } from "../score/traits.js";
import { choose, type Choice, type Selection, type Wishes } from "./choose.js";
import type { Recipe } from "./recipe.js";
import { fitSchedule } from "./tune-schedule.js";

export interface TrainOptions extends Wishes {
  /** "rs" by default. */
  representation?: RepresentationName;
  seed?: number;
  /** For L-BFGS. */
  maxIterations?: number;
}

export interface Fit {
  kind: Kind;
  recipe: Recipe;
  /** Rounded to float32, as a file holds them. */
  parameters: Parameters;
  converged: boolean;
  selection?: Selection;
}

export function problemOf(
  { rankings, items }: Dataset,
  { representation = "rs", seed = 0, l2 }: TrainOptions,
): Problem {
  if (!Object.hasOwn(REPRESENTATIONS, representation))
    throw new NextpickError("bad-usage", `representation must be rs or re, not ${representation}.`);
  if (typeof l2 === "number" && !(l2 >= 0 && l2 < Infinity))
    throw new NextpickError("bad-usage", `l2 must be zero or more, not ${l2}.`);
  return { rankings, size: items.length, representation, seed };
}

/** Refuses data in which nothing was ever chosen over anything else. */
export function checkHasChoices({ rankings, size, representation }: Problem): void {
  if (
    rankings.some(({ orders, offered, picked }) => {
      const { picks, given = 0 } = REPRESENTATIONS[representation].run(orders[0], offered, size, picked);
      return picks.length > given;
    })
  )
    return;
  throw new NextpickError(
    "bad-data",
    "No list holds a choice between two items. Lists of one item need --representation rs, and --unlisted lost or an offered set.",
  );
}

async function fitChoice(kind: Kind, problem: Problem, { recipe, parameters }: Choice, options: TrainOptions) {
  if (!recipe.schedule) return mergedFitter(kind, problem)(recipe.l2, { maxIterations: options.maxIterations });
  return {
    converged: recipe.schedule.converged,
    parameters: parameters ?? (await fitSchedule(kind, problem, recipe.schedule, options)),
  };
}

/** Chooses what was left open, then fits on all of the data. */
export async function fitModel(dataset: Dataset, options: TrainOptions): Promise<Fit> {
  const problem = problemOf(dataset, options);
  const choice = await choose(dataset, problem, options);
  const kind = parseSpec(choice.recipe.spec);
  options.onProgress?.(`Fitting ${kind.spec}`, 0);
  const { converged, parameters } = await fitChoice(kind, problem, choice, options);
  const rounded = Object.entries(parameters).map(([name, values]) => [name, new Float32Array(values)] as const);
  return {
    kind,
    recipe: choice.recipe,
    parameters: Object.fromEntries(rounded),
    converged,
    selection: choice.selection,
  };
}

/** A fit as a file holds it. `nll` is its in-sample loss. */
export function modelOf(
  dataset: Dataset,
  problem: Problem,
  { recipe, converged, parameters }: Fit,
  nll: number,
): Model {
  const training = {
    rankings: totalWeight(dataset.rankings),
    nll: Number(nll.toFixed(6)),
    l2: recipe.l2,
    seed: problem.seed,
    engine: recipe.engine,
    converged,
    data: traitsOf(dataset),
  };
  const metadata: Metadata = {
    formatVersion: FORMAT_VERSION,
    items: [...dataset.items],
    model: recipe.spec,
    representation: problem.representation,
    unlisted: dataset.unlisted,
    ...(dataset.unordered && { unordered: true as const }),
    training,
  };
  return { metadata, parameters };
}
