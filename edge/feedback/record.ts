import { NextpickError } from "../../shared/errors.js";
import type { SentList } from "../../shared/feedback/lists.js";
import { addPicksInPlace, ROLES, type Shares } from "../../shared/feedback/periods.js";
import type { Scores } from "../../shared/feedback/score-picks.js";
import { formatNumber } from "../../shared/format.js";
import { caseKey } from "../../shared/items/names.js";
import type { ListTable } from "./list-table.js";
import type { PeriodTable } from "./period-table.js";

/** The removed picks that a list remembers. */
const MOST_REMOVED = 200;

/** Lists, with their scores under the live version and then any shadow. */
export interface Arrival extends Scores {
  lists: SentList[];
  versions: string[];
}

/** What a list has given to the figures. */
export interface Account {
  /** Picks that were counted, and that it no longer holds. */
  removed: string[];
  /** By the period that it last gave to, for each model. */
  shares: Record<string, Shares>;
}

/** Stores the lists, and counts the picks that are new. It throws if the day has had too many. */
export function record(
  { lists, picks, weight, versions }: Arrival,
  table: ListTable<Account>,
  periods: PeriodTable,
  { now, mostInADay }: { now: number; mostInADay: number },
): void {
  lists.forEach((list, at) => {
    const old = table.get(list.id);
    if (!old && table.newToday >= mostInADay)
      throw new NextpickError(
        "rate-limited",
        `This model takes ${formatNumber(mostInADay)} new lists a day, counted in UTC. NEXTPICK_FEEDBACK_DAILY sets that.`,
      );
    const counted = new Set(old && [...old.account.removed, ...old.list.ranking.map(caseKey)]);
    const fresh = picks[at].filter(({ key }) => !counted.has(key));
    const time = new Date(list.time ?? now).toISOString();
    const given = (fresh.length > 0 ? versions : []).map((version, model) => {
      const { day, start, sums } = periods.open({
        day: time.slice(0, 10),
        version,
        role: ROLES[model],
        beside: versions[0],
      });
      const key = `${day} ${start} ${version}`;
      sums.lists += Number(!old);
      return [key, addPicksInPlace(sums, fresh, model, weight, old?.account.shares[key])] as const;
    });
    for (const name of list.ranking) counted.delete(caseKey(name));
    const shares = old && given.length === 0 ? old.account.shares : Object.fromEntries(given);
    table.put(
      {
        list: { ...list, time: old?.list.time ?? time, version: old?.list.version ?? versions[0] },
        account: { removed: [...counted].slice(-MOST_REMOVED), shares },
      },
      !old,
    );
  });
}
