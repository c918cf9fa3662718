import type { Metadata } from "../file/metadata.js";
import type { Model } from "../file/model-file.js";
import { ItemBook } from "../items/item-book.js";
import type { ItemRow } from "../items/item-row.js";
import type { ModelKind, Parameters } from "../models/choice-model.js";
import { parseSpec } from "../models/index.js";
import type { Source } from "../queries/chooser.js";
import { choiceModelOf, plainScorer, type Scorer } from "../queries/scorer.js";
import type { ModelAnswer } from "./answers.js";

/** A model that is ready to answer. */
export interface ServedModel {
  name: string;
  version: string;
  metadata: Metadata;
  book: ItemBook;
  /** It covers the book's new items too, if the model can score them. */
  source: Source;
  /** Kept only for such a model. */
  parameters?: Parameters;
}

export function servedModel(
  name: string,
  version: string,
  metadata: Metadata,
  scorer: Scorer,
  parameters?: () => Parameters,
): ServedModel {
  const kind = parseSpec(metadata.model);
  const source = sourceOf(kind, scorer, metadata.items.length);
  return {
    name,
    version,
    metadata,
    book: new ItemBook(metadata),
    source,
    parameters: kind.withNewItems && parameters?.(),
  };
}

function sourceOf(kind: ModelKind, scorer: Scorer, size: number): Source {
  return {
    scorer,
    size,
    cost: kind.costs(size)[scorer.runs],
    independent: kind.independent,
    ordered: kind.ordered,
    seesEveryPick: kind.seesEveryPick,
  };
}

/** The model with an item table. */
export function withTable(model: ServedModel, table: readonly ItemRow[]): ServedModel {
  const { metadata, parameters } = model;
  const book = new ItemBook(metadata, table);
  const kind = parseSpec(metadata.model);
  if (book.size === book.modelled || !parameters || !kind.withNewItems) return { ...model, book };
  const numbers = new Map(metadata.vocabulary?.map((key, tag) => [key, tag]));
  const tags = book.newItemKeys().map((keys) => keys.flatMap((key) => numbers.get(key) ?? []));
  return {
    ...model,
    book,
    source: sourceOf(kind, plainScorer(kind.bind(kind.withNewItems(parameters, tags), book.size)), book.size),
  };
}

export function describeModel({ name, version, metadata }: ServedModel): ModelAnswer {
  const shown = { ...metadata, model: name, version, spec: metadata.model };
  delete shown.vocabulary;
  delete shown.lengths;
  return shown;
}

/** A model that runs in TypeScript, in this process. */
export function plainModel(name: string, version: string, model: Model): ServedModel {
  return servedModel(name, version, model.metadata, plainScorer(choiceModelOf(model)), () => model.parameters);
}
