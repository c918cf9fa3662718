import { addRow } from "../../kernels/add-row.js";
import { writeProducts } from "../../kernels/products.js";
import { softmaxCosts, softmaxInPlace } from "../../kernels/softmax.js";
import { LIMITS } from "../../limits.js";
import type { Items } from "../../lists.js";
import type { ChoiceModel, Family, ModelKind, Parameters } from "../choice-model.js";
import { cdmGraph } from "./graph.js";
import { serveContextModel } from "./serving.js";
import type { Terms } from "./terms.js";

/**
 * The context-dependent model: the utility of i in S is base[i] plus an effect from each item j that is not in S.
 * The effect is context[j, i] at full rank, and context[j] · target[i] at rank D.
 *
 * The paper sums over the items in S. That is the same family, but this way round a short top-k prefix touches few
 * rows, and zero effects give MNL at every rank.
 */
export function cdm(rank?: number): ModelKind {
  return {
    spec: `cdm:${rank ?? "full"}`,
    rank,
    maxItems: rank ? LIMITS.items : LIMITS.fullRankItems,
    shapes: (size) => ({ base: [size], context: [size, rank ?? size], ...(rank && { target: [size, rank] }) }),
    bind: (parameters, size) => bindContextModel(parameters, size, rank),
    graph: (graph) => cdmGraph(graph, rank),
    serve: (engine, parameters) => serveContextModel(engine, parameters, rank),
    costs: (size) => softmaxCosts(size, rank ? 2 * size * rank : size * size, 3),
  };
}

/** A CDM, with room for further terms in the summed context. */
export function bindContextModel(
  { base, context, target }: Parameters,
  size: number,
  rank: number | undefined,
  addTerms?: Terms,
): ChoiceModel {
  const hidden = new Float64Array(rank ?? size);
  const isMember = new Uint8Array(size);
  let allRows: Float64Array | undefined;

  /** Adds the absent rows, or takes the members' from the sum of all, whichever are fewer. */
  function sumAbsent(set: ArrayLike<number>, before: Items): void {
    if (set.length + before.length === size && before.length <= set.length) {
      hidden.fill(0);
      for (const item of before) addRow(hidden, context, item);
      return;
    }
    if (2 * set.length > size) {
      isMember.fill(0);
      for (let i = 0; i < set.length; i++) isMember[set[i]] = 1;
      hidden.fill(0);
      for (let item = 0; item < size; item++) if (!isMember[item]) addRow(hidden, context, item);
      return;
    }
    if (!allRows) {
      allRows = new Float64Array(hidden.length);
      for (let item = 0; item < size; item++) addRow(allRows, context, item);
    }
    hidden.set(allRows);
    for (let i = 0; i < set.length; i++) addRow(hidden, context, set[i], -1);
  }

  return {
    size,
    write(set, before, out) {
      sumAbsent(set, before);
      addTerms?.(hidden, before);
      if (rank) writeProducts(set, hidden, target, base, out);
      else for (let i = 0; i < set.length; i++) out[i] = hidden[set[i]] + base[set[i]];
      softmaxInPlace(out, set.length);
    },
  };
}

export const cdmFamily: Family = { forms: ["cdm:D", "cdm:full"], kind: cdm };
