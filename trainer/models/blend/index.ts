import { blend } from "../../../shared/models/blend/index.js";
import { LARGE_CATALOGUE } from "../../base/problem.js";
import type { Trainer } from "../trainer.js";

/** With fewer items, a table of every pair does as well. */
const LEAST_ITEMS = 120;
const AMPLE_CHOICES = 10_000;

export const blendTrainer: Trainer = {
  tune: async (...all) => (await import("./fit.js")).tuneBlend(...all),
  offers({ size, choices }) {
    // It fits a catalogue better than the other low-rank models do, and sooner, unless there is little to learn from.
    const supersedes = size > LARGE_CATALOGUE && choices >= AMPLE_CHOICES;
    return size > LEAST_ITEMS ? [{ spec: blend().spec, complexity: 4.5, supersedes }] : [];
  },
};
