import type { Quality } from "../../shared/feedback/quality.js";
import { page, section, table, tagged, verdict } from "./page.js";
import { statusNotes, statusRows, statusVerdict } from "./status-text.js";

/** A page of how a model has done, by day. */
export async function statusReport(quality: Quality): Promise<string> {
  const { byDay } = await import("./status-charts.js");
  const { model, days, heldOutNllPerPick: level } = quality;
  const live = days.filter(({ role }) => role === "live");
  const share = (label: string) => ({ label, isShare: true });
  return page(`How ${model} is doing`, [
    verdict(statusVerdict(quality)),
    days.some(({ hitAt10 }) => hitAt10 !== null) &&
      section(
        "Hits",
        "How often the pick was among the model's first ten.",
        byDay(days, (row) => row.hitAt10, share("hit@10")),
      ),
    days.some(({ nllPerPick }) => nllPerPick !== null) &&
      section(
        "Surprise",
        `How unlikely the model found each pick. Lower is better, and the bars reach two standard errors.${level === null ? "" : " The dashed line is the live version's loss on lists held out in training."}`,
        byDay(days, (row) => row.nllPerPick, {
          label: "Log loss for a pick",
          errorOf: (row) => row.nllStandardError,
          level,
        }),
      ),
    days.length > 0 &&
      section(
        "Unknown items",
        "The picks of items that the model has not learned.",
        byDay(days, (row) => row.unknownShare, share("Share of picks")),
      ),
    live.some(({ shownShare }) => shownShare !== null) &&
      section(
        "Shown",
        "The picks that were among the suggestions before any typing.",
        byDay(live, (row) => row.shownShare, share("Share of picks")),
      ),
    days.length > 0 &&
      section(
        "Lists",
        "Days are in UTC, and have a row for each version.",
        byDay(live, (row) => live.reduce((lists, other) => lists + (other.day === row.day ? other.lists : 0), 0), {
          label: "Lists",
        }),
        table(statusRows(quality)),
        ...statusNotes(quality).map((note) => tagged("p", note)),
      ),
  ]);
}
