import { codedProducts } from "../../kernels/coded-products.js";
import { softmaxCosts, softmaxInPlace } from "../../kernels/softmax.js";
import { LIMITS } from "../../limits.js";
import type { ChoiceModel, Family, ModelKind, Numbers } from "../choice-model.js";
import { encoderOf } from "./dense.js";
import { blendGraph } from "./graph.js";
import { blendOf, blendShapes, NEIGHBOURS, parametersOfBlend, STORAGE, type Blend } from "./layout.js";
import { withNewItems } from "./new-items.js";
import { PairEffects } from "./pair-effects.js";
import { serveBlend } from "./serving.js";

const USUAL_RANK = 64;
/** The dense part multiplies four of its tables in turn, so each must stay far below the bound on other parameters. */
const LARGEST_FACTOR = 1000;
/** Operations for the pairs of a list of usual length. */
const PAIRS_COST = 50_000;

function bindBlend(blend: Blend, size: number): ChoiceModel {
  const { base, first, weights } = blend;
  const [encode, pairs, productsOf] = [
    encoderOf(blend),
    new PairEffects(blend),
    codedProducts(blend.codes, blend.scales),
  ];
  return {
    size,
    write(set, before, out) {
      if (before.length === 0) for (let i = 0; i < set.length; i++) out[i] = first[set[i]];
      else {
        const utilities = productsOf(encode(before));
        pairs.addTo(utilities, 0, before, weights);
        for (let i = 0; i < set.length; i++) out[i] = utilities[set[i]] + base[set[i]];
      }
      softmaxInPlace(out, set.length);
    },
  };
}

function faultOf({
  starts,
  neighbours,
  levels,
  profiles,
  scales,
  gain,
  bias,
  inner,
  outer,
  base,
  newcomer,
}: Blend): string | undefined {
  const lengths = starts.subarray(1).map((end, item) => end - starts[item]);
  if (
    starts[0] !== 0 ||
    starts[base.length] > neighbours.length ||
    neighbours.length === 0 ||
    lengths.some((length) => length < 0 || length > NEIGHBOURS)
  )
    return "its pairs do not start in order";
  if (neighbours.some((item) => item >= base.length)) return "a pair names no item";
  if ([levels, profiles].some((values) => values.some((value) => value < 0))) return "a count is below zero";
  const isLarge = (values: Numbers) => values.some((value) => Math.abs(value) > LARGEST_FACTOR);
  return [scales, gain, bias, inner, outer, newcomer].some(isLarge)
    ? `a factor is beyond ±${LARGEST_FACTOR}`
    : undefined;
}

/**
 * A CDM in two parts, for catalogues: utility(j) = base[j] + dense(picks) · vector[j] + the recent picks' pair effects
 * on j. A low rank cannot hold the sharp effect of one item on a few others, and counts cannot generalise.
 */
export function blend(rank = USUAL_RANK): ModelKind {
  return {
    spec: rank === USUAL_RANK ? "blend" : `blend:${rank}`,
    rank,
    maxItems: LIMITS.items,
    ordered: true,
    seesEveryPick: true,
    since: 2,
    storage: STORAGE,
    shapes: (size, lengths) => blendShapes(rank, size, lengths),
    lengthsOf: ({ neighbours, tagScales }) => ({ pairs: neighbours.length, tags: tagScales.length }),
    fault: (parameters) => faultOf(blendOf(parameters)),
    bind: (parameters, size) => bindBlend(blendOf(parameters), size),
    withNewItems: (parameters, tags) => parametersOfBlend(withNewItems(blendOf(parameters), tags)),
    graph: blendGraph,
    serve: (engine, parameters) => serveBlend(engine, blendOf(parameters)),
    costs(size) {
      const own = 2 * rank * rank + Math.min(PAIRS_COST, 100 * size);
      const { graph, plain } = softmaxCosts(size, size * rank, 3);
      return {
        graph: { ...graph, perState: graph.perState + own },
        plain: { ...plain, perState: plain.perState + own },
      };
    },
  };
}

export const blendFamily: Family = { forms: ["blend", "blend:D"], kind: blend };
