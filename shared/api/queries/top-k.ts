import * as z from "zod";
import { chancesOfPlacing } from "../../queries/ranking-queries.js";
import { itemsAnswer } from "../answers.js";
import { listLength, pickedNames, resultLimit, seed, universe } from "../fields.js";
import { likeliestItems, NAMES_IN_AN_ENTRY, scanCost } from "./listing.js";
import { accuracy, defineQuery } from "./query.js";
import { question } from "./question.js";

export const topKQuery = defineQuery({
  summary: "How likely is each item to be in the first k?",
  request: z.strictObject({ k: listLength, picked: pickedNames, limit: resultLimit(100), seed, ...universe }),
  answer: itemsAnswer,
  byGet: true,
  handle(context, request) {
    const { items, chooser, budget } = context;
    const { limit } = request;
    const picked = items.list("picked", request.picked);
    const asked = question(context, picked, request.k, request.seed);
    items.reserveNames(NAMES_IN_AN_ENTRY * Math.min(limit, chooser.offeredCount));
    budget.reserve(scanCost(chooser.offeredCount), "");
    const { values, standardErrors, method } = chancesOfPlacing(asked);
    const certain = items
      .names(picked.slice(0, limit))
      .map((item) => ({ item, probability: 1, ...(standardErrors && { standardError: 0 }) }));
    const others =
      limit > picked.length ? likeliestItems(context, limit - picked.length, values, asked.pool, standardErrors) : [];
    return { items: [...certain, ...others], ...accuracy(method) };
  },
});
