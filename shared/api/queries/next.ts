import * as z from "zod";
import { chancesOfPlacing } from "../../queries/ranking-queries.js";
import { itemsAnswer } from "../answers.js";
import { names, narrowing, seed, universe } from "../fields.js";
import { NAMES_IN_AN_ENTRY, narrowed, oneChoice } from "./listing.js";
import { accuracy, defineQuery } from "./query.js";
import { question } from "./question.js";

/** Operations that narrowing will take: for each item of the model, and for each of `among`. */
const NARROWING_COST = { item: 35, among: 200 };

export const next = defineQuery({
  summary: "What comes next?",
  request: z.strictObject({
    picked: names.optional().describe("The items picked so far, in order. A repeat counts once, at its last place"),
    ...narrowing,
    seed,
    ...universe,
  }),
  answer: itemsAnswer,
  byGet: true,
  handle(context, request) {
    const { items, chooser, model, budget } = context;
    const picked = items.history("picked", request.picked);
    if (model.metadata.representation === "rs" || picked.length === chooser.offeredCount) {
      return oneChoice(context, request, picked);
    }
    const asked = question(context, picked, picked.length + 1, request.seed);
    items.reserveNames(NAMES_IN_AN_ENTRY * Math.min(request.limit, asked.pool.length));
    const filters = NARROWING_COST.item * chooser.source.size + NARROWING_COST.among * (request.among?.length ?? 0);
    budget.reserve(model.catalogue.characters + filters, "");
    const estimates = chancesOfPlacing(asked);
    return { items: narrowed(context, request, asked.pool, estimates), ...accuracy(estimates.method) };
  },
});
