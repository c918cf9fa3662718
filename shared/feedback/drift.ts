import { sumOfPeriods, type Period } from "./periods.js";
import { estimateOf, listsIn, type Estimate, type Ratio } from "./ratio.js";

export const DRIFT_CAUSES = ["earlier-loss", "held-out-loss", "unknown-items"] as const;

export interface DriftReason {
  cause: (typeof DRIFT_CAUSES)[number];
  recent: number;
  before: number;
  detail: string;
}

/** Several stretches are tried on each day, so each must be this many standard errors out. */
const CLEAR_ERRORS = 3.5;
/** With fewer lists, a standard error means little. */
const LEAST_LISTS = 20;
/** Recent is within so many days of the latest list, and earlier within so many of the version's first. */
const WINDOW_DAYS = 7;
/**
 * With much traffic any change is clear, so it must also be this large: as a share of the loss, and of the picks.
 * The lists that a model was trained on are seldom quite like its traffic, so they are given more room.
 */
const LEAST_RISE = { loss: 0.03, heldOutLoss: 0.06, unknown: 0.02, unknownFromNone: 0.1 };

const daysBetween = (from: Period, to: Period) => (Date.parse(to.day) - Date.parse(from.day)) / 86_400_000;
const trusted = (ratio: Ratio) => (listsIn(ratio) >= LEAST_LISTS ? estimateOf(ratio) : undefined);
const percent = (share: number) => `${(100 * share).toFixed(1)}%`;

const WORDS: Record<DriftReason["cause"], (recent: number, before: number) => string> = {
  "earlier-loss": (recent, before) =>
    `the recent loss is ${recent.toFixed(3)} nats a pick, against ${before.toFixed(3)} earlier under this version`,
  "held-out-loss": (recent, before) =>
    `the recent loss is ${recent.toFixed(3)} nats a pick, against ${before.toFixed(3)} on lists held out in training`,
  "unknown-items": (recent, before) =>
    `${percent(recent)} of recent picks are items that the model does not know, against ${percent(before)} earlier`,
};

/** Why a version has gone stale, if it has. `periods` are its own, the earliest first. */
export function driftIn(periods: readonly Period[], heldOut?: Estimate): DriftReason[] {
  const found = new Map<DriftReason["cause"], DriftReason & { errors: number }>();
  function test(
    cause: DriftReason["cause"],
    recent: Estimate | undefined,
    before: Estimate | undefined,
    least: number,
  ) {
    if (!recent || !before) return;
    const rise = recent.mean - before.mean;
    const errors = rise / Math.hypot(recent.standardError, before.standardError);
    if (rise > least && errors > (found.get(cause)?.errors ?? CLEAR_ERRORS))
      found.set(cause, {
        cause,
        errors,
        recent: recent.mean,
        before: before.mean,
        detail: WORDS[cause](recent.mean, before.mean),
      });
  }

  const lately = periods.filter((period) => daysBetween(period, periods[periods.length - 1]) < WINDOW_DAYS).length;
  for (let count = 1; count < 2 * lately; count *= 2) {
    const first = periods.length - Math.min(count, lately);
    const recent = sumOfPeriods(periods.slice(first));
    const earlier = sumOfPeriods(
      periods.slice(0, first).filter((period) => daysBetween(periods[0], period) < WINDOW_DAYS),
    );
    const [loss, earlierLoss, unknown, earlierUnknown] = [
      recent.loss,
      earlier.loss,
      recent.unknown,
      earlier.unknown,
    ].map(trusted);
    test("earlier-loss", loss, earlierLoss, LEAST_RISE.loss * (earlierLoss?.mean ?? 0));
    test("held-out-loss", loss, heldOut, LEAST_RISE.heldOutLoss * (heldOut?.mean ?? 0));
    test("unknown-items", unknown, earlierUnknown, LEAST_RISE.unknown);
    // Every item was known when it was trained.
    if (!earlierUnknown) test("unknown-items", unknown, { mean: 0, standardError: 0 }, LEAST_RISE.unknownFromNone);
  }
  return [...found.values()].map(({ cause, recent, before, detail }) => ({ cause, recent, before, detail }));
}
