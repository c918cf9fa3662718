import * as z from "zod";
import { NextpickError, quote } from "../../errors.js";
import { sum } from "../../lists.js";
import { Chooser } from "../../queries/chooser.js";
import { stepProbabilities } from "../../queries/step-probabilities.js";
import { UNLISTED } from "../../rankings.js";
import { REPRESENTATIONS } from "../../representations/index.js";
import { commonFields, itemProbability } from "../answers.js";
import { names, universe } from "../fields.js";
import { defineQuery } from "./query.js";

export const score = defineQuery({
  summary: "How likely is this list?",
  request: z.strictObject({
    ranking: names.min(1).describe("Best first"),
    unlisted: z.enum(UNLISTED).optional().describe("What a short list means. By default, what it meant in training"),
    ...universe,
  }),
  answer: z.object({
    ...commonFields,
    probability: z.number(),
    logProbability: z.number(),
    steps: z.array(itemProbability).describe("Each choice, in the order made: under RE the last item comes first"),
    logNormaliser: z.number().describe("log Z. The probability is the product of the steps over Z"),
  }),
  handle({ model, items, chooser, budget }, request) {
    const ranking = items.list("ranking", request.ranking);
    const { metadata, source } = model;
    const [unscored] = items.names(ranking.filter((item) => item >= source.size));
    if (unscored !== undefined)
      throw new NextpickError(
        "invalid-request",
        `Only the item table has ${quote(unscored)}, so this model gives no list with it a chance.`,
        { item: unscored },
      );
    const unlisted = request.unlisted ?? (items.offered ? "lost" : metadata.unlisted);
    const offered = unlisted === "absent" ? ranking : chooser.offered;
    const representation = REPRESENTATIONS[metadata.representation];
    const { start, picks } = representation.run(ranking, offered, source.size);
    const chosen = items.names(metadata.representation === "rs" ? ranking : ranking.toReversed());
    const probabilities = stepProbabilities(new Chooser(source, start, budget), picks);
    const logNormaliser = representation.logNormaliser(ranking.length, offered?.length ?? source.size);
    const logProbability = sum(probabilities.map(Math.log)) - logNormaliser;
    const steps = chosen.map((item, step) => ({ item, probability: probabilities[step] ?? 1 }));
    return { probability: Math.exp(logProbability), logProbability, steps, logNormaliser };
  },
});
