import { uniform } from "../../../shared/models/uniform/index.js";
import type { Trainer } from "../trainer.js";

export const uniformTrainer: Trainer = { solve: () => ({}), offers: () => [{ spec: uniform.spec, complexity: 0 }] };
