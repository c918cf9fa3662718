import { JSONParser, TokenType } from "@streamparser/json";
import { messageOf, NextpickError, printable, quote } from "../../shared/errors.js";
import { firstFew } from "../../shared/format.js";
import { SKIPPED, type Place } from "./collector.js";
import { plainNumber } from "./numbers.js";
import type { Sink } from "./sink.js";
import { checkLineLength, eachLine } from "./text.js";

const MAX_DEPTH = 64;

function describe(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (typeof value !== "object" || value === null) return String(value);
  return Array.isArray(value)
    ? "an array"
    : `an object with the fields ${firstFew(Object.keys(value).map((key) => quote(key)))}`;
}

function itemOf(value: unknown, sink: Sink): number {
  if (typeof value === "string") return sink.item(value);
  if (Number.isSafeInteger(value)) return sink.item(String(value));
  return sink.fail(`an item must be a string or a whole number of up to 15 digits, not ${describe(value)}.`);
}

function placeOf(value: unknown, sink: Sink): Place {
  if (value === null || value === "") return SKIPPED;
  return Array.isArray(value) ? value.map((tied) => itemOf(tied, sink)) : itemOf(value, sink);
}

/** A row is an array of names, or {ranking, weight?, offered?}. An array within a ranking is a tie. */
export function addJsonRow(row: unknown, sink: Sink): void {
  const fields = (Array.isArray(row) ? { ranking: row } : Object(row)) as Record<string, unknown>;
  const { ranking } = fields;
  const { count = 1, weight: given = count } = fields;
  const weight = typeof given === "string" && !Number.isNaN(plainNumber(given)) ? Number(given) : given;
  const offered = fields.offered ?? undefined;
  if (!Array.isArray(ranking))
    sink.fail(`expected an array of names or {"ranking": [...]}, but found ${describe(row)}.`);
  if (typeof weight !== "number") sink.fail(`"weight" must be a number, not ${describe(weight)}.`);
  if (offered !== undefined && !Array.isArray(offered))
    sink.fail(`"offered" must be an array of names, not ${describe(offered)}.`);
  sink.add({
    places: ranking.map((value) => placeOf(value, sink)),
    weight,
    offered: offered?.map((value) => itemOf(value, sink)),
  });
}

export async function readJsonLines(text: AsyncIterable<string>, sink: Sink): Promise<void> {
  await eachLine(text, sink, (line) => {
    let row: unknown;
    try {
      row = JSON.parse(line);
    } catch {
      sink.fail(`${quote(line)} is not JSON.`);
    }
    addJsonRow(row, sink);
  });
}

/** An array of rows, the same under "rankings", or one object after another. Rows are dropped as they are read. */
export async function readJson(text: AsyncIterable<string>, sink: Sink, head: string): Promise<void> {
  const path = /^\s*\[/.test(head) ? "$.*" : /"rankings"\s*:\s*\[/.test(head) ? "$.rankings.*" : "$";
  const parser = new JSONParser({ paths: [path], keepStack: false, separator: "" });
  let [sinceRow, depth, line] = [0, 0, 1];
  parser.onToken = ({ token }) => {
    if (token === TokenType.LEFT_BRACE || token === TokenType.LEFT_BRACKET) depth++;
    if (token === TokenType.RIGHT_BRACE || token === TokenType.RIGHT_BRACKET) depth--;
    if (depth > MAX_DEPTH) sink.fail(`the JSON is nested more than ${MAX_DEPTH} deep.`);
  };
  parser.onValue = ({ value }) => {
    sinceRow = 0;
    addJsonRow(value, sink);
  };
  try {
    for await (const chunk of text) {
      for (const piece of chunk.split(/(?<=\n)/)) {
        sink.line = line;
        checkLineLength(sinceRow);
        sinceRow += piece.length;
        parser.write(piece);
        if (piece.endsWith("\n")) line++;
      }
      sink.line = undefined;
    }
    if (depth > 0) sink.fail("the JSON ends before its brackets are closed. Is the file cut short?", line);
    if (!parser.isEnded) parser.end();
  } catch (error) {
    if (error instanceof NextpickError) throw error;
    sink.fail(`this is not JSON: ${printable(messageOf(error).slice(0, 200))}.`);
  }
}
