import { range, without } from "../../shared/lists.js";
import { choiceProbabilities } from "../../shared/models/choice-model.js";
import { listingWeights, type Dataset } from "../../shared/rankings.js";
import { pairEffectsSpec } from "../models/index.js";
import { fitModel, type TrainOptions } from "../select/fit-model.js";

const SHOWN_ITEMS = 14;

export interface ContextEffects {
  spec: string;
  /** The most listed items. */
  items: string[];
  /** `picked` and `next` are indices into `items`. */
  cells: { picked: number; next: number; lift: number }[];
}

/** By how much picking A first multiplies B's chance of being next, beyond what A's mere absence would do under MNL. */
export async function contextEffects(dataset: Dataset, options: TrainOptions): Promise<ContextEffects> {
  const size = dataset.items.length;
  const model = pairEffectsSpec(size);
  const { kind, parameters } = await fitModel(dataset, { ...options, model, representation: "rs", engine: undefined });
  const cdm = kind.bind(parameters, size);
  const listings = listingWeights(dataset);
  const universe = range(size);
  const shown = universe.toSorted((a, b) => listings[b] - listings[a]).slice(0, SHOWN_ITEMS);
  const first = choiceProbabilities(cdm, universe);
  const cells = shown.flatMap((a, picked) => {
    const rest = without(universe, [a]);
    const after = choiceProbabilities(cdm, rest, [a]);
    return shown.flatMap((b, next) =>
      a === b ? [] : { picked, next, lift: (after[rest.indexOf(b)] * (1 - first[a])) / first[b] },
    );
  });
  return { spec: kind.spec, items: shown.map((item) => dataset.items[item]), cells };
}
