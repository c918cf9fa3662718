import * as z from "zod";
import { metadataSchema } from "../file/metadata.js";
import { METHODS } from "../queries/estimates.js";

export const identity = {
  model: z.string().describe("The model's name"),
  version: z.string().describe("A hash of its file"),
};
export const commonFields = {
  ...identity,
  ignored: z.array(z.string()).optional().describe("The unknown items that were dropped"),
};
export const accuracyFields = { exact: z.boolean(), method: z.enum(METHODS) };

export const itemProbability = z.object({
  item: z.string(),
  probability: z.number(),
  standardError: z.number().optional(),
});
export const itemsAnswer = z.object({
  ...commonFields,
  items: z.array(itemProbability).describe("Most likely first"),
  ...accuracyFields,
});

export const problemSchema = z.object({
  type: z.string().describe("urn:nextpick:problem: and a stable code"),
  title: z.string(),
  status: z.number(),
  detail: z.string().describe("What to change"),
  item: z.string().optional(),
  nearest: z.string().optional(),
});

export const modelAnswer = metadataSchema.omit({ model: true, vocabulary: true, lengths: true }).extend({
  ...identity,
  spec: z.string().describe("The kind of model, such as cdm:8"),
});

export const modelsAnswer = z.object({ models: z.array(z.object({ name: z.string(), ...identity })) });

export const versionsAnswer = z.object({
  ...identity,
  previous: z.string().nullable().describe("The version that a rollback would make live"),
  versions: z.array(z.object({ version: z.string(), bytes: z.number(), uploaded: z.string(), live: z.boolean() })),
});

export const changeAnswer = z.object({
  ...identity,
  previous: z.string().nullable().describe("The version that was live before this request"),
});

export const deleteAnswer = z.object({ model: z.string(), deleted: z.array(z.string()) });

export const healthAnswer = z.object({ status: z.literal("ok"), runtime: z.string() });

export type ItemProbability = z.infer<typeof itemProbability>;
export type Problem = z.infer<typeof problemSchema>;
export type ModelAnswer = z.infer<typeof modelAnswer>;
export type ModelsAnswer = z.infer<typeof modelsAnswer>;
export type VersionsAnswer = z.infer<typeof versionsAnswer>;
export type ChangeAnswer = z.infer<typeof changeAnswer>;
export type DeleteAnswer = z.infer<typeof deleteAnswer>;
