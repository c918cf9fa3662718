import type * as z from "zod";
import { range, sum, type Items } from "../../lists.js";
import type { Numbers } from "../../models/choice-model.js";
import { topOf } from "../../queries/best-of.js";
import { LEAST_PROBABILITY } from "../../queries/chooser.js";
import type { Estimates } from "../../queries/estimates.js";
import type { ItemProbability, itemsAnswer } from "../answers.js";
import type { narrowing } from "../fields.js";
import { accuracy, type Body, type Context } from "./query.js";

/** Operations, as the budget counts them. */
const COST = {
  /** To pass over a value in search of the best, and to keep one. */
  scanned: 2,
  kept: 600,
  /** To put an item in a pool and test it against the narrowing. */
  pooled: 30,
};

/** An item with its probability takes this many times as long to write as a name in a list. */
export const NAMES_IN_AN_ENTRY = 12;

export const scanCost = (items: number) => COST.scanned * items;

type Narrowing = z.output<z.ZodObject<typeof narrowing>>;

/** The likeliest few. `values` go with `pool`, or with all items if there is no pool. */
export function likeliestItems(
  { items, budget }: Context,
  limit: number,
  values: Numbers,
  pool?: Items,
  errors?: Float64Array,
): ItemProbability[] {
  const top = topOf(values, limit);
  budget.spend(scanCost(values.length) + COST.kept * top.length);
  const names = items.names(top.map(({ id }) => (pool ? pool[id] : id)));
  return top.map(({ id, score }, index) => {
    const entry: ItemProbability = { item: names[index], probability: Math.min(1, score) };
    if (errors) entry.standardError = errors[id];
    return entry;
  });
}

/** Conditions a distribution on the items that match. */
export function narrowed(
  context: Context,
  { limit, query, among }: Narrowing,
  pool: Items,
  estimates: Estimates,
): ItemProbability[] {
  const allowed = among && new Set(context.items.set(among));
  const matches = query ? context.items.matcher(query) : undefined;
  const slots = range(pool.length).filter(
    (slot) => (allowed?.has(pool[slot]) ?? true) && (matches?.(pool[slot]) ?? true),
  );
  const values = new Float64Array(slots.length).map((_, i) => estimates.values[slots[i]] + LEAST_PROBABILITY);
  const total = sum(values);
  const { standardErrors } = estimates;
  return likeliestItems(
    context,
    limit,
    values.map((value) => value / total),
    slots.map((slot) => pool[slot]),
    standardErrors && values.map((_, i) => Math.min(1, standardErrors[slots[i]] / total)),
  );
}

/** One choice, from what is left after `before`. */
export function oneChoice(context: Context, wanted: Narrowing, before: Items): Body<typeof itemsAnswer> {
  const { chooser, budget } = context;
  if (before.length === chooser.offeredCount) return { items: [], ...accuracy("exact") };
  budget.spend(chooser.costOf(1, 0) + chooser.source.cost.perCall);
  const row = chooser.row(before);
  if (!chooser.offered && !wanted.among && !wanted.query) {
    for (const item of before) row[item] = -1;
    return { items: likeliestItems(context, wanted.limit, row), exact: true, method: "exact" };
  }
  budget.spend(COST.pooled * chooser.offeredCount);
  const pool = chooser.remaining(before);
  const values = new Float64Array(pool.length).map((_, slot) => row[pool[slot]]);
  return { items: narrowed(context, wanted, pool, { values, method: "exact" }), ...accuracy("exact") };
}
