import type { Items } from "../../lists.js";
import type { Numbers } from "../choice-model.js";
import { CHANNELS, COUNTS, LEVELS, NEIGHBOURS, PROFILES, WINDOW, type Pairs } from "./layout.js";

/** Sums the picks' pairs. A channel is one of the counts, summed over the picks by one of the profiles of age. */
export class PairEffects {
  /** The items that the latest picks reach: the first `count` of these. */
  readonly items = new Int32Array(WINDOW * NEIGHBOURS);
  count = 0;
  /** For each of those, log(1 + sum) of each channel. */
  readonly channels = new Float64Array(WINDOW * NEIGHBOURS * CHANNELS);
  /** By item: its place in `items`, plus 1. */
  readonly placeOf: Uint16Array;

  constructor(private readonly pairs: Pairs) {
    this.placeOf = new Uint16Array(pairs.starts.length - 1);
  }

  gather(before: ArrayLike<number>): void {
    const { items, channels, placeOf } = this;
    const { starts, neighbours, counts, levels, profiles } = this.pairs;
    for (let place = 0; place < this.count; place++) placeOf[items[place]] = 0;
    channels.fill(0, 0, this.count * CHANNELS);
    let count = 0;
    for (let age = 0; age < Math.min(WINDOW, before.length); age++) {
      const pick = before[before.length - 1 - age];
      for (let pair = starts[pick]; pair < starts[pick + 1]; pair++) {
        const item = neighbours[pair];
        if (placeOf[item] === 0) items[(placeOf[item] = ++count) - 1] = item;
        const at = (placeOf[item] - 1) * CHANNELS;
        for (let which = 0; which < COUNTS; which++) {
          const level = levels[which * LEVELS + counts[pair * COUNTS + which]];
          for (let profile = 0; profile < PROFILES; profile++)
            channels[at + profile * COUNTS + which] += level * profiles[age * PROFILES + profile];
        }
      }
    }
    for (let cell = 0; cell < count * CHANNELS; cell++)
      if (channels[cell] > 0) channels[cell] = Math.log(1 + channels[cell]);
    this.count = count;
  }

  /** Adds the effects of the picks to utilities[start + item]. */
  addTo(utilities: Numbers, start: number, before: Items, weights: Numbers): void {
    this.gather(before);
    const { items, channels, count } = this;
    for (let place = 0; place < count; place++) {
      let effect = 0;
      for (let channel = 0; channel < CHANNELS; channel++)
        effect += weights[channel] * channels[place * CHANNELS + channel];
      utilities[start + items[place]] += effect;
    }
  }
}
