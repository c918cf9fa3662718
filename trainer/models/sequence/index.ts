import { sequence } from "../../../shared/models/sequence/index.js";
import { cdmTrainer, contextOffers } from "../cdm/index.js";
import type { Trainer } from "../trainer.js";

/** The CDM's objective and network serve, since they give a state further rows when its kind is ordered. */
export const sequenceTrainer: Trainer = { ...cdmTrainer, offers: (extent) => contextOffers(sequence, 6, extent, true) };
