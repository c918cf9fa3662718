import * as z from "zod";
import { LIMITS } from "../limits.js";
import { UNLISTED } from "../rankings.js";

const names = z.array(z.string()).max(LIMITS.items);
const picked = names.optional().describe("The items picked so far, in order");
const resultCount = z.int().min(1).max(LIMITS.results);
const limit = (fallback: number) => resultCount.default(fallback).describe("Cuts the list, and never renormalises");
const k = z.int().min(1).max(LIMITS.items).describe("Counts from the top of the list, the picks included");
const seed = z.int().min(0).optional().describe("Fixes the random draws");

const universe = {
  offered: names.optional().describe("Replaces the universe, which moves context effects. It must hold the picks"),
  unknown: z
    .enum(["error", "ignore"])
    .optional()
    .describe("With ignore, unknown items are dropped and listed in ignored"),
};

const narrowing = {
  limit: limit(10),
  query: z.string().max(1000).optional().describe("Keeps the items with a word that starts so, and renormalises"),
  among: names.optional().describe("Keeps these items, and renormalises"),
};

/** The body of each query, by the last part of its path. */
export const REQUESTS = {
  next: z.strictObject({ picked, ...narrowing, seed, ...universe }),
  score: z.strictObject({
    ranking: names.min(1).describe("Best first"),
    unlisted: z.enum(UNLISTED).optional().describe("What a short list means. By default, what it meant in training"),
    ...universe,
  }),
  "top-k": z.strictObject({ k, picked, limit: limit(100), seed, ...universe }),
  complete: z.strictObject({ k, picked, limit: limit(10), seed, ...universe }),
  sample: z.strictObject({ k: k.optional(), count: resultCount.default(1), picked, seed, ...universe }),
  eliminate: z.strictObject({
    eliminated: names.optional().describe("The items eliminated so far, the worst first"),
    ...narrowing,
    ...universe,
  }),
};

export type QueryName = keyof typeof REQUESTS;
export const QUERY_NAMES = Object.keys(REQUESTS) as [QueryName, ...QueryName[]];

/** What a caller sends. */
export type QueryRequest<Name extends QueryName> = z.input<(typeof REQUESTS)[Name]>;
/** The same with its defaults filled in. */
export type ValidRequest<Name extends QueryName> = z.output<(typeof REQUESTS)[Name]>;

export type BatchQuery = { [Name in QueryName]: { route: Name } & QueryRequest<Name> }[QueryName];

export const batchRoute = z.looseObject({
  route: z.enum(QUERY_NAMES).describe("The query to run. The other fields are those of its request"),
});

/** Each query is checked by itself, so that a bad one spoils only its own result. */
export const batchRequest = z.strictObject({ queries: z.array(z.unknown()).max(LIMITS.batch) });

export const versionSchema = z.string().regex(/^[0-9a-f]{16}$/, "expected a version: 16 hexadecimal digits");

export const rollbackRequest = z.strictObject({
  version: versionSchema.optional().describe("A stored version. By default, the one that was live before this one"),
});
