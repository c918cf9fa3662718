import { shuffleInPlace } from "../../shared/random.js";

/** When exploring, the suggestions are drawn from this many times as many, and from no more than a list may record. */
const POOL = { times: 3, most: 100 };

export const poolSize = (limit: number) => Math.max(limit, Math.min(POOL.most, POOL.times * limit));

/** Some of the pool in random order, and the rest. */
export function drawn<Entry>(pool: readonly Entry[], limit: number): [shown: Entry[], withheld: Entry[]] {
  const all = shuffleInPlace([...pool], Math.random);
  return [all.slice(0, limit), all.slice(limit)];
}
