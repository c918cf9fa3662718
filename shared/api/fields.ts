import * as z from "zod";
import { LIMITS } from "../limits.js";

/* The fields that requests share. */

export const itemId = z.union([z.string(), z.int()], "expected an item, as a string or a whole number");
export const names = z.array(itemId).max(LIMITS.items);
export const pickedNames = names.optional().describe("The items picked so far, in order");
export const resultCount = z.int().min(1).max(LIMITS.results);
export const resultLimit = (fallback: number) =>
  resultCount.default(fallback).describe("Cuts the list, and never renormalises");
export const listLength = z
  .int()
  .min(1)
  .max(LIMITS.items)
  .describe("Counts from the top of the list, the picks included");
export const seed = z.int().min(0).optional().describe("Fixes the random draws");

export const universe = {
  offered: names.optional().describe("Replaces the universe, which moves context effects. It must hold the picks"),
  unknown: z
    .enum(["error", "ignore"])
    .optional()
    .describe("With ignore, unknown items are dropped and listed in ignored"),
};

export const narrowing = {
  limit: resultLimit(10),
  query: z.string().max(1000).optional().describe("Keeps the items with a word that starts so, and renormalises"),
  among: names.optional().describe("Keeps these items, and renormalises"),
};

export const versionSchema = z.string().regex(/^[0-9a-f]{16}$/, "expected a version: 16 hexadecimal digits");

export const rollbackRequest = z.strictObject({
  version: versionSchema.optional().describe("A stored version. By default, the one that was live before this one"),
});
