import type { Quality } from "../../shared/feedback/quality.js";
import { formatNumber, plural } from "../../shared/format.js";

const percent = (share: number | null) => (share === null ? "" : `${(100 * share).toFixed(1)}%`);
const withError = (value: number, error: number | null) =>
  value.toFixed(3) + (error === null ? "" : ` ± ${error.toFixed(3)}`);

export function statusRows({ days }: Quality): string[][] {
  const rows = days.map((row) => [
    row.day,
    row.version,
    row.role,
    formatNumber(row.lists),
    formatNumber(row.picks) + (row.sampled ? "*" : ""),
    percent(row.hitAt10),
    row.nllPerPick === null ? "" : withError(row.nllPerPick, row.nllStandardError),
    percent(row.unknownShare),
    percent(row.shownShare),
  ]);
  return [["day", "version", "role", "lists", "picks", "hit@10", "log loss", "unknown", "shown"], ...rows];
}

export function statusNotes({ days }: Quality): string[] {
  return days.some(({ sampled }) => sampled)
    ? ["* A random sample of these was scored, to keep within the work budget."]
    : [];
}

function shadowLine({ version, picks, difference, standardError, verdict }: NonNullable<Quality["shadow"]>): string {
  if (difference === null) return `The shadow ${version} has had no list yet.`;
  const figures = `its loss differs by ${difference > 0 ? "+" : ""}${withError(difference, standardError)} nats a pick, over ${plural(picks, "pick")}`;
  return {
    better: `The shadow ${version} is better than the live version: ${figures}. nextpick promote makes it live.`,
    worse: `The shadow ${version} is worse than the live version: ${figures}.`,
    unclear: `The shadow ${version} is not clearly better or worse: ${figures}.`,
  }[verdict];
}

export function statusVerdict({ model, version, days, driftReasons, shadow }: Quality): string[] {
  const calm = days.some((row) => row.version === version)
    ? `No drift: ${model}@${version} is not clearly doing worse than before.`
    : `${model}@${version} has been sent no list yet.`;
  const drift = driftReasons.map(({ detail }) => `Drift: ${detail}.`);
  return [
    ...(drift.length > 0 ? [...drift, "nextpick retrain --feedback learns from these lists."] : [calm]),
    ...(shadow ? [shadowLine(shadow)] : []),
  ];
}
