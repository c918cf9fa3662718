import { NextpickError, quote } from "../../shared/errors.js";
import { firstFew, plural } from "../../shared/format.js";
import type { Dataset, Unlisted } from "../../shared/rankings.js";
import { readAbif } from "./abif.js";
import { nearDuplicateWarning, sortedWarning, subsetWarning } from "./advice.js";
import { readBlt } from "./blt.js";
import { nameOf, openBytes, peek, sizeOf } from "./bytes.js";
import { Collector, type Cause } from "./collector.js";
import { buildDataset } from "./dataset.js";
import { detectFormat } from "./detect-format.js";
import { readJson, readJsonLines } from "./json/index.js";
import { addJsonRow } from "./json/rows.js";
import type { Format, Input, ReadOptions, TableDescription } from "./options.js";
import { readPreflib } from "./preflib.js";
import { Sink } from "./sink.js";
import { decodeText } from "./text.js";
import { readTrec } from "./trec.js";

export interface FileDescription extends Partial<TableDescription> {
  file: string;
  format: Format;
  encoding?: string;
}

/** A data set, and the account of how it was read. */
export interface Reading extends Dataset {
  files: FileDescription[];
  cleaned: Partial<Record<Cause | "caseMerged", number>>;
  warnings: string[];
}

/** Enough to tell a table's layout by. */
const HEAD_CHARACTERS = 256 * 1024;
type LineReader = (text: AsyncIterable<string>, sink: Sink, head: string) => Promise<Partial<TableDescription> | void>;

const LINE_READERS: Record<Exclude<Format, "csv" | "tsv" | "xlsx" | "parquet">, LineReader> = {
  preflib: readPreflib,
  blt: readBlt,
  abif: readAbif,
  trec: readTrec,
  jsonl: readJsonLines,
  json: readJson,
};

function refuseKnownBinary(head: Buffer, sink: Sink): void {
  if (head.toString("hex", 0, 4) === "d0cf11e0")
    sink.fail("this is an old or encrypted Excel file. Save it as .xlsx or CSV.");
  if (head.toString("latin1", 257, 262) === "ustar")
    sink.fail("this is a tar archive. Unpack it, and name the files or the folder.");
  if (/\.(cat|wmd)(\.gz)?$/i.test(sink.file)) sink.fail("PrefLib's .cat and .wmd files hold no rankings.");
}

/** A flag for tables says that the text is one, unless it is JSON. */
function textFormat(head: string, { layout, delimiter }: ReadOptions): Format {
  const format = delimiter ? "csv" : detectFormat(head);
  return layout && !/^\s*\[?\s*\{\s*"/.test(head) ? "csv" : format;
}

async function readFile(input: Input, sink: Sink, options: ReadOptions): Promise<Omit<FileDescription, "file">> {
  const bytes = await openBytes(input);
  refuseKnownBinary(bytes.head, sink);
  if (options.format ? options.format === "xlsx" : bytes.head.toString("hex", 0, 4) === "504b0304") {
    const { readXlsx } = await import("./xlsx/index.js");
    return { format: "xlsx", ...(await readXlsx(bytes.all, sink, options)) };
  }
  if (
    options.format
      ? options.format === "parquet"
      : bytes.head.toString("latin1", 0, 4) === "PAR1" && bytes.head.includes(0)
  ) {
    const { readParquet } = await import("./parquet.js");
    return { format: "parquet", ...(await readParquet(bytes.all, sink)) };
  }
  sink.bytes = await sizeOf(input);
  const text = await peek(decodeText(bytes.head, bytes.all, sink, options.encoding), HEAD_CHARACTERS);
  const head = text.head.join("");
  if (text.isWhole && head.trim() === "") sink.fail("it is empty.");
  const format = options.format ?? textFormat(head, options);
  if (format === "csv" || format === "tsv" || format === "xlsx" || format === "parquet") {
    const { readDelimited } = await import("./table/delimited.js");
    const table = await readDelimited(
      text.all,
      head,
      sink,
      format === "tsv" ? { delimiter: "\t", ...options } : options,
    );
    return { format: table.delimiter === "\t" ? "tsv" : "csv", encoding: sink.encoding, ...table };
  }
  const table = await LINE_READERS[format](text.all, sink, head);
  if (!table?.layout && (options.where !== undefined || options.gap !== undefined))
    throw new NextpickError(
      "bad-usage",
      `--where and --gap need a table or records with fields, and this ${format} file has whole lists.`,
    );
  return { format, encoding: sink.encoding, ...table };
}

function finish(
  collector: Collector,
  files: FileDescription[],
  options: ReadOptions,
  source: string,
  implied?: Unlisted,
): Reading {
  const { items, warnings } = collector;
  const dataset = buildDataset(collector, options.unlisted ?? implied ?? "lost", options.minCount);
  if (dataset.rankings.length === 0) {
    const dropped = Object.entries(collector.cleaned).map(([cause, count]) => `${cause} ${count}`);
    throw new NextpickError(
      "bad-data",
      `${source}: there is no usable list${dropped.length > 0 ? ` (cleaned: ${dropped.join(", ")})` : ""}.`,
    );
  }
  if (dataset.items.length < 2) {
    throw new NextpickError(
      "bad-data",
      `${source}: there is only one item, ${quote(dataset.items[0])}, so there is nothing to rank.`,
    );
  }
  const guessed = files.some(({ encoding }) => encoding === "windows-1252" && !options.encoding);
  const accented = guessed
    ? [...dataset.items, ...(dataset.labels ?? [])].find((name) => /[^ -~]/.test(name))
    : undefined;
  const advice = [
    accented &&
      `The text is not UTF-8, and was read as Windows-1252. If ${quote(accented)} looks wrong, use --encoding.`,
    items.unusedAliases.size > 0 &&
      `--alias matched no item: ${firstFew([...items.unusedAliases.values()].map((name) => quote(name)))}.`,
    nearDuplicateWarning(dataset),
    !options.unlisted && subsetWarning(dataset, collector.lists.hasUnranked),
    sortedWarning(dataset),
  ];
  return {
    ...dataset,
    files,
    cleaned: { ...collector.cleaned, ...(items.caseVariants.size > 0 && { caseMerged: items.caseVariants.size }) },
    warnings: [...warnings, ...advice.filter((text): text is string => Boolean(text))],
  };
}

/** Reads ranking files of any supported format, and joins them by item name. */
export async function readRankings(inputs: Input | readonly Input[], options: ReadOptions = {}): Promise<Reading> {
  const collector = new Collector(options);
  const files: FileDescription[] = [];
  const implied = new Set<Unlisted | undefined>();
  for (const input of [inputs].flat()) {
    const sink = new Sink(nameOf(input), collector);
    try {
      files.push({ file: sink.file, ...(await readFile(input, sink, options)) });
      implied.add(sink.unlisted);
    } catch (error) {
      throw error instanceof NextpickError ? sink.locate(error) : error;
    }
  }
  return finish(
    collector,
    files,
    options,
    files.length === 1 ? files[0].file : plural(files.length, "file"),
    implied.size === 1 ? [...implied][0] : undefined,
  );
}

/** Names, best first. An array within it is a tie. */
export type NamedRanking = readonly (string | readonly string[])[];
export type Row =
  | NamedRanking
  | {
      ranking: NamedRanking;
      weight?: number;
      offered?: readonly string[];
      picked?: readonly string[];
      time?: string | number;
    };

/** A data set from lists in memory, cleaned as a file's are. */
export function fromLists(rows: Iterable<Row>, options: ReadOptions = {}): Reading {
  const sink = new Sink("lists", new Collector(options));
  sink.lineWord = "row";
  try {
    for (const row of rows) {
      sink.line = (sink.line ?? 0) + 1;
      addJsonRow(row, sink);
    }
  } catch (error) {
    throw error instanceof NextpickError ? sink.locate(error) : error;
  }
  return finish(sink.collector, [], options, sink.file);
}
