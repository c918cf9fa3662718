import { plainCodedProducts } from "../../../shared/kernels/coded-products.js";
import { range, sumBy } from "../../../shared/lists.js";
import { encoderOf } from "../../../shared/models/blend/dense.js";
import { CHANNELS, type Blend, type Pairs } from "../../../shared/models/blend/layout.js";
import { PairEffects } from "../../../shared/models/blend/pair-effects.js";
import type { Numbers } from "../../../shared/models/choice-model.js";
import { ABSENT_UTILITY } from "../../../shared/models/masked-softmax.js";
import type { Random } from "../../../shared/random.js";
import { ConditionalLogit } from "../../fit/conditional-logit.js";
import type { Dense } from "./dense-network.js";
import type { DenseScorer } from "./dense-scorer.js";
import type { Picks } from "./picks.js";

/*
 * Trained for rank, the dense part is overconfident, and a count that includes a pick makes it look easy. So the few
 * weights that join the parts are fitted to picks that neither part has seen, which also calibrates the result.
 */

/** About this many items stand in for the catalogue in each held-out choice. The likelier are drawn more surely. */
const RIVALS = 128;

/** The features of an item: its product with the picks, its base, its log count, and whether it was never picked. */
const ITEM_FEATURES = 4;
/** A later pick has the channels of its pairs too, and a first pick the log of its count as one. */
const PRIORS = { later: [0.6, 0.8, 0, 0, ...Array<number>(CHANNELS).fill(0.1)], first: [0.3, 0.3, 0.2, 0, 0.6] };

export type Mix = Record<keyof typeof PRIORS, Float64Array>;

export async function fitMix(
  dense: Dense,
  pairs: Pairs,
  trained: Picks,
  heldOut: Picks,
  examples: Int32Array,
  scorer: DenseScorer,
  random: Random,
): Promise<Mix> {
  const { row, spare, columns, simd } = scorer;
  const effects = new PairEffects(pairs);
  const fits = { later: new ConditionalLogit(PRIORS.later), first: new ConditionalLogit(PRIORS.first) };
  const { all: logCounts, first: logFirsts } = trained.popularity();
  scorer.each(dense, heldOut, examples, (example) => {
    const before = heldOut.before(example);
    const which = before.length === 0 ? "first" : "later";
    const features = new Float64Array(PRIORS[which].length);
    effects.gather(before);
    function add(item: number, chance: number): void {
      const place = effects.placeOf[item] - 1;
      features.fill(0).set([row[item], dense.base[item], logCounts[item], logCounts[item] === 0 ? 1 : 0]);
      if (which === "first") features[ITEM_FEATURES] = logFirsts[item];
      else if (place >= 0)
        features.set(effects.channels.subarray(place * CHANNELS, (place + 1) * CHANNELS), ITEM_FEATURES);
      fits[which].addCandidate(features, chance);
    }

    // A flat guess at the mixture, by which to draw the rivals.
    for (let item = 0; item < trained.size; item++)
      spare[item] = 0.4 * (row[item] + dense.base[item]) + 0.2 * logCounts[item];
    for (let place = 0; place < effects.count; place++) spare[effects.items[place]] += 1;
    scorer.close(spare, heldOut, example);
    const chosen = heldOut.chosenIn(example);
    spare[chosen] = ABSENT_UTILITY;
    const most = simd.run.largest(spare.byteOffset, columns);
    if (most < ABSENT_UTILITY / 2) return;
    const scale = RIVALS / simd.run.exponentiate(spare.byteOffset, most, columns);
    add(chosen, 1);
    for (let item = 0, point = random(); item < trained.size; item++) {
      const chance = Math.min(1, spare[item] * scale);
      if ((point -= chance) >= 0) continue;
      point++;
      add(item, chance);
    }
    fits[which].endChoice(heldOut.weights[heldOut.lists[example]]);
  });
  return { later: await fits.later.fit(), first: await fits.first.fit() };
}

/** The model: the weights are folded into its tables. */
export function mixed(dense: Dense, pairs: Pairs, picks: Picks, { later, first }: Mix): Blend {
  const { all: counts, first: firstCounts } = picks.popularity();
  const ownUtility = (weights: Float64Array, item: number) =>
    weights[1] * dense.base[item] + weights[2] * counts[item] + (counts[item] === 0 ? weights[3] : 0);
  const starting = plainCodedProducts(dense.codes, dense.scales)(encoderOf(dense)([]));
  const scaled = (values: Numbers) => Float32Array.from(values, (value) => later[0] * value);
  const base = Float32Array.from(counts, (_, item) => ownUtility(later, item));
  const firsts = Float32Array.from(
    counts,
    (_, item) => first[0] * starting[item] + ownUtility(first, item) + first[ITEM_FEATURES] * firstCounts[item],
  );
  // A newcomer is taken to be as likely as the items that are picked least.
  const rare = range(counts.length)
    .sort((a, b) => counts[a] - counts[b])
    .slice(0, Math.ceil(counts.length / 4));
  const usual = (values: Float32Array) => sumBy(rare, (item) => values[item]) / rare.length;
  return {
    ...dense,
    ...pairs,
    base,
    first: firsts,
    gain: scaled(dense.gain),
    bias: scaled(dense.bias),
    outer: scaled(dense.outer),
    weights: Float32Array.from(later.subarray(ITEM_FEATURES)),
    newcomer: Float32Array.of(usual(base), usual(firsts), 1),
  };
}
