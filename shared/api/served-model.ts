import type { Metadata } from "../file/metadata.js";
import { Catalogue } from "../items/catalogue.js";
import { parseSpec } from "../models/index.js";
import type { Source } from "../queries/chooser.js";
import type { Scorer } from "../queries/scorer.js";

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
  };
  return { name, version, metadata, catalogue: new Catalogue(metadata.items), source };
}
