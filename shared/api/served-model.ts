import type { Metadata } from "../file/metadata.js";
import type { Model } from "../file/model-file.js";
import { Catalogue } from "../items/catalogue.js";
import { parseSpec } from "../models/index.js";
import type { Source } from "../queries/chooser.js";
import { choiceModelOf, plainScorer, type Scorer } from "../queries/scorer.js";
import type { ModelAnswer } from "./answers.js";

/** A model that is ready to answer. */
export interface ServedModel {
  name: string;
  version: string;
  metadata: Metadata;
  catalogue: Catalogue;
  source: Source;
}

export function servedModel(name: string, version: string, metadata: Metadata, scorer: Scorer): ServedModel {
  const kind = parseSpec(metadata.model);
  const size = metadata.items.length;
  const source = {
    scorer,
    size,
    cost: kind.costs(size)[scorer.runs],
    independent: kind.independent,
    ordered: kind.ordered,
    seesEveryPick: kind.seesEveryPick,
  };
  return { name, version, metadata, catalogue: new Catalogue(metadata.items), source };
}

export function describeModel({ name, version, metadata }: ServedModel): ModelAnswer {
  const shown = { ...metadata, model: name, version, spec: metadata.model };
  delete shown.vocabulary;
  delete shown.lengths;
  return shown;
}

/** A model that runs in TypeScript, in this process. */
export function plainModel(name: string, version: string, model: Model): ServedModel {
  return servedModel(name, version, model.metadata, plainScorer(choiceModelOf(model)));
}
