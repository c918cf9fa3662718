import type { Items } from "../../lists.js";
import { CHANNELS, COUNTS, LEVELS, PROFILES, WINDOW, type Blend } from "./layout.js";

/** Adds the picks' pair effects to the items' utilities. A channel is one of the counts, summed over the picks by one of the profiles of age. */
export function pairAdder({
  starts,
  neighbours,
  counts,
  levels,
  profiles,
  weights,
}: Blend): (utilities: Float64Array, before: Items) => void {
  const channels = new Float64Array((starts.length - 1) * CHANNELS);
  const isReached = new Uint8Array(starts.length - 1);
  return (utilities, before) => {
    const reached: number[] = [];
    for (let age = 0; age < Math.min(WINDOW, before.length); age++) {
      const pick = before[before.length - 1 - age];
      for (let pair = starts[pick]; pair < starts[pick + 1]; pair++) {
        const item = neighbours[pair];
        if (!isReached[item]) reached.push(item);
        isReached[item] = 1;
        for (let which = 0; which < COUNTS; which++) {
          const level = levels[which * LEVELS + counts[pair * COUNTS + which]];
          for (let profile = 0; profile < PROFILES; profile++)
            channels[item * CHANNELS + profile * COUNTS + which] += level * profiles[age * PROFILES + profile];
        }
      }
    }
    for (const item of reached) {
      for (let channel = 0, cell = item * CHANNELS; channel < CHANNELS; channel++, cell++) {
        if (channels[cell] > 0) utilities[item] += weights[channel] * Math.log(1 + channels[cell]);
        channels[cell] = 0;
      }
      isReached[item] = 0;
    }
  };
}
