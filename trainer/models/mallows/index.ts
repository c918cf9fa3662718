import { mallows } from "../../../shared/models/mallows/index.js";
import { tableOffer, type Trainer } from "../trainer.js";
import { fitMallows } from "./solve.js";

export const mallowsTrainer: Trainer = {
  solve: fitMallows,
  offers: (extent) => [tableOffer(mallows, 1, extent, extent.sets * extent.meanSetSize + extent.size ** 2)],
};
