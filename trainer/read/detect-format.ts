import { tryJson } from "../base/try-json.js";
import type { Format } from "./options.js";

const EXAMINED_LINES = 200;
/** The patterns look at no more of a line, which bounds their cost. */
const EXAMINED_LENGTH = 500;

function jsonFormat(head: string): Format | undefined {
  if (!/^\s*(\{\s*("|\})|\[\s*([[{"\]\d-]|null))/.test(head)) return undefined;
  const [firstLine, ...rest] = head.trim().split("\n");
  const first = tryJson(firstLine);
  if (first === undefined) return /^\[[^[\]{"]*\][^\s]/.test(firstLine) ? undefined : "json";
  if (rest.length > 0) return "jsonl";
  const isRow = Array.isArray(first)
    ? first.some((value) => typeof value !== "object")
    : !("rankings" in Object(first));
  return isRow ? "jsonl" : "json";
}

/** The number of items, then that many ids in sequence from 0 or 1. */
function isLegacyPreflib([first = "", ...rest]: string[]): boolean {
  const ids = rest.slice(0, parseInt(first)).map((line) => Number(/^(\d+)\s*(,|$)/.exec(line)?.[1]));
  return /^\d+[\s,]*$/.test(first) && ids.length > 0 && ids[0] <= 1 && ids.every((id, index) => id === ids[0] + index);
}

function isAbif(lines: string[]): boolean {
  if (lines.some((line) => /^=[^:,;\t]+:\s*\[/.test(line))) return true;
  const ballots = lines.filter((line) => !/^[{=]/.test(line));
  // A time of day starts as a ballot does.
  const isTime = (line: string) => /^\d\d?:\d\d(:\d\d)?(\s*[ap]m)?[,;\t]/i.test(line);
  return (
    ballots.length > 0 &&
    ballots.filter((line) => /^[\d.]+\s*:/.test(line) && !isTime(line)).length > ballots.length / 2
  );
}

/** Tells a text format by its content. Anything else is taken for a table. */
export function detectFormat(head: string): Format {
  const all = head
    .split("\n", 10 * EXAMINED_LINES)
    .map((line) => line.trim().slice(0, EXAMINED_LENGTH))
    .filter(Boolean)
    .slice(0, EXAMINED_LINES);
  const lines = all.filter((line) => !line.startsWith("#"));
  if (all.some((line) => /^#\s*(ALTERNATIVE NAME \d+|DATA TYPE|NUMBER ALTERNATIVES)\s*:/i.test(line))) return "preflib";
  if (isLegacyPreflib(lines)) return "preflib";
  if (/^\d+\s+\d+\s*(#.*)?$/.test(lines[0] ?? "") && lines.slice(1, 4).some((line) => /(^|\s)0\s*(#.*)?$/.test(line)))
    return "blt";
  if (/^\S+\s+(Q0\s+\S+\s+\S+\s+\S+|0\s+\S+\s+\d+\s+-?\d+\.\d+)\s+\S+$/i.test(lines[0] ?? "")) return "trec";
  if (isAbif(lines)) return "abif";
  return jsonFormat(head) ?? "csv";
}
