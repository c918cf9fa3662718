import { mnl } from "../../../shared/models/mnl/index.js";
import type { Trainer } from "../trainer.js";
import { mnlObjective } from "./objective.js";

export const mnlTrainer: Trainer = {
  objective: mnlObjective,
  offers: () => [{ spec: mnl.spec, complexity: 2 }],
  // Loaded only when asked for, since its matrix library takes as long to load as a small fit does to run.
  strengths: async (model, dataset) => (await import("./strengths.js")).mnlStrengths(model, dataset),
};
