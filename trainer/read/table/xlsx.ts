import { strFromU8, Unzip, UnzipInflate, zipSync } from "fflate";
import readWorkbook from "read-excel-file/node";
import { messageOf, NextpickError, printable, quote } from "../../../shared/errors.js";
import { firstFew } from "../../../shared/format.js";
import { caseKey } from "../../../shared/items/names.js";
import { checkLimit, LIMITS } from "../../../shared/limits.js";
import { Collector } from "../collector.js";
import type { TableDescription, TableOptions } from "../options.js";
import { Sink } from "../sink.js";
import { checkLineLength } from "../text.js";
import { TableReader } from "./table-reader.js";

const SAVE_AS_CSV = "Save the sheet as CSV, which has no such limit.";
/** Deflate unpacks to at most a thousand times this at once. */
const PIECE_BYTES = 8192;

/** The workbook's XML parts, counted as they unpack, whatever sizes the archive claims. */
async function unpack(bytes: AsyncIterable<Buffer>): Promise<Record<string, Uint8Array>> {
  const parts = new Map<string, Uint8Array[]>();
  let [packed, unpacked] = [0, 0];
  let failure: Error | undefined;
  const unzip = new Unzip((file) => {
    if (!/\.(xml|rels)$/i.test(file.name)) return;
    const pieces: Uint8Array[] = [];
    parts.set(file.name, pieces);
    file.ondata = (error, piece) => {
      if (error) failure = error;
      else unpacked += pieces[pieces.push(piece) - 1].length;
    };
    file.start();
  });
  unzip.register(UnzipInflate);
  for await (const chunk of bytes) {
    for (let start = 0; start < chunk.length; start += PIECE_BYTES)
      unzip.push(chunk.subarray(start, start + PIECE_BYTES));
    checkLimit(
      "Bytes in an unpacked workbook",
      Math.max(unpacked, (packed += chunk.length)),
      LIMITS.workbookBytes,
      SAVE_AS_CSV,
    );
  }
  unzip.push(new Uint8Array(0), true);
  if (failure) throw failure;
  if (!parts.has("xl/workbook.xml")) throw new Error("it is a zip archive of something else, so unpack it first");
  return Object.fromEntries([...parts].map(([name, pieces]) => [name, Buffer.concat(pieces)]));
}

/** The library fills a sheet's whole rectangle, so one cell far out could take all memory. */
function checkArea(parts: Record<string, Uint8Array>): void {
  let cells = 0;
  for (const part of Object.values(parts)) {
    let [lastRow, rows, columns] = [0, 0, 0];
    for (const [, address, rest] of strFromU8(part, true).matchAll(
      /[\s:]r\s*=\s*["']([^"']{0,40})["']?([^<>]{0,200})/g,
    )) {
      const [, letters = "", digits] = /^([A-Z]{0,3})(\d{1,7})$/.exec(address) ?? [];
      if (!digits && /^[^:/]*\d/.test(address)) throw new Error(`${quote(address)} is not a cell`);
      lastRow = Math.max(lastRow, Number(digits ?? 0));
      if (!letters || rest.endsWith("/")) continue;
      rows = Math.max(rows, Number(digits));
      columns = Math.max(
        columns,
        [...letters].reduce((number, letter) => 26 * number + letter.charCodeAt(0) - 64, 0),
      );
    }
    checkLimit("Cells in a workbook", (cells += Math.max(lastRow, rows * columns)), LIMITS.workbookCells, SAVE_AS_CSV);
  }
}

interface Sheet {
  sheet: string;
  data: unknown[][];
}

async function sheetsOf(bytes: AsyncIterable<Buffer>): Promise<Sheet[]> {
  try {
    const parts = await unpack(bytes);
    checkArea(parts);
    // Packed again, so that the library sees exactly what was checked.
    const sheets: Sheet[] = await readWorkbook(Buffer.from(zipSync(parts, { level: 0 })));
    return sheets.filter(({ data }) => data.length > 0);
  } catch (error) {
    if (error instanceof NextpickError) throw error;
    throw new NextpickError(
      "bad-data",
      `this is not a readable xlsx workbook: ${printable(messageOf(error).slice(0, 200))}.`,
    );
  }
}

function textOf(value: unknown): string {
  if (value instanceof Date) return value.toJSON() ?? "";
  if (typeof value === "string") checkLineLength(value.length);
  return typeof value === "string" || typeof value === "number" || typeof value === "boolean" ? String(value) : "";
}

function readSheet({ sheet, data }: Sheet, sink: Sink, options: TableOptions): TableDescription {
  const table = new TableReader(sink, options);
  data.forEach((row, index) => table.add(row.map(textOf), index + 1));
  return { ...table.finish(), sheet };
}

function holdsRankings(sheet: Sheet, options: TableOptions): boolean {
  const trial = new Sink("", new Collector({}));
  try {
    readSheet(sheet, trial, options);
  } catch (error) {
    if (!(error instanceof NextpickError)) throw error;
  }
  return trial.weight > 1;
}

export async function readXlsx(
  bytes: AsyncIterable<Buffer>,
  sink: Sink,
  options: TableOptions,
): Promise<TableDescription> {
  sink.lineWord = "row";
  const sheets = await sheetsOf(bytes);
  if (sheets.length === 0) sink.fail("its sheets are empty.");
  const names = (some: Sheet[]) =>
    firstFew(
      some.map(({ sheet }) => quote(sheet)),
      10,
    );
  const wanted = options.sheet;
  if (wanted !== undefined) {
    const chosen = sheets.find(({ sheet }) => caseKey(sheet) === caseKey(wanted)) ?? sheets[Number(wanted) - 1];
    return chosen
      ? readSheet(chosen, sink, options)
      : sink.fail(`--sheet ${quote(wanted)} is not one of its sheets: ${names(sheets)}.`);
  }
  const likely = sheets.length === 1 ? sheets : sheets.filter((sheet) => holdsRankings(sheet, options));
  if (likely.length !== 1)
    sink.fail(
      `the rankings could be in any of the sheets ${names(likely.length > 0 ? likely : sheets)}. Choose with --sheet.`,
    );
  return readSheet(likely[0], sink, options);
}
