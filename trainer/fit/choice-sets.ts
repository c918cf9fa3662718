import { range, sumBy } from "../../shared/lists.js";
import type { Random } from "../../shared/random.js";
import type { ChoiceTable } from "./choice-table.js";
import { NONE } from "./linked-lists.js";
import { SetWalker } from "./set-walker.js";

export interface ChoiceSet {
  members: number[];
  /** How often each member was chosen, and their sum. */
  counts: number[];
  weight: number;
}

/** A table's sets written out, smallest first, so that the processor predicts the ends of short loops over them. */
export function choiceSets(table: ChoiceTable): ChoiceSet[] {
  const { choiceItem, choiceWeight, stateWeight } = table;
  const { head, next } = table.choicesByState();
  const walker = new SetWalker(table);
  const sets: ChoiceSet[] = [];
  walker.walk({
    enter(set, count) {
      if (stateWeight[set] === 0) return;
      // Plain arrays, since thousands of small typed ones take long to make.
      const members = range(count).map((slot) => walker.members[slot]);
      const counts = members.map(() => 0);
      for (let choice = head[set]; choice !== NONE; choice = next[choice]) {
        counts[walker.slotOf[choiceItem[choice]]] = choiceWeight[choice];
      }
      sets.push({ members, counts, weight: stateWeight[set] });
    },
  });
  return sets.sort((a, b) => a.members.length - b.members.length);
}

/** An unbiased stand-in of at most about `count` sets: the heavy ones, and a sample of the light ones scaled up. */
export function thinned(sets: readonly ChoiceSet[], count: number, random: Random): ChoiceSet[] {
  let threshold = sumBy(sets, (set) => set.weight) / count;
  while (sumBy(sets, (set) => Math.min(1, set.weight / threshold)) < 0.9 * count) threshold *= 0.9;
  return sets.flatMap(({ members, counts, weight }) => {
    const chance = Math.min(1, weight / threshold);
    return random() < chance
      ? [{ members, counts: counts.map((value) => value / chance), weight: weight / chance }]
      : [];
  });
}
