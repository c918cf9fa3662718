import { pcmc } from "../../../shared/models/pcmc/index.js";
import type { Extent } from "../../fit/extent.js";
import { tableOffer, type Trainer } from "../trainer.js";
import { pcmcObjective } from "./objective.js";

/** PCMC takes ten times the iterations of the others and seldom wins, so `auto` tries it only where it is cheap. */
const CHEAP_WORK = 1e5;

const workOf = ({ sets, meanSetSize }: Extent) => sets * (100 + 0.8 * meanSetSize ** 3 + 5 * meanSetSize ** 2);

export const pcmcTrainer: Trainer = {
  objective: pcmcObjective,
  offers: (extent) => [tableOffer(pcmc, 3, extent, workOf(extent), CHEAP_WORK)],
};
