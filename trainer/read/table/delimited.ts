import { CsvError, Parser, type Options } from "csv-parse";
import { parse } from "csv-parse/sync";
import { finished } from "node:stream/promises";
import { printable } from "../../../shared/errors.js";
import { LIMITS } from "../../../shared/limits.js";
import { minBy } from "../../../shared/lists.js";
import type { TableDescription, TableOptions } from "../options.js";
import type { Sink } from "../sink.js";
import { checkLineLength } from "../text.js";
import { share } from "./sample.js";
import { TableReader } from "./table-reader.js";

/** On a draw the earlier wins, since names hold commas more often than they hold the others. */
const DELIMITERS = ["\t", ";", "|", ","];
const EXAMINED_ROWS = 200;

const dialect = (delimiter: string): Options => ({
  delimiter,
  record_delimiter: "\n",
  relax_column_count: true,
  relax_quotes: true,
  ltrim: true,
  max_record_size: LIMITS.lineBytes,
});

/** High if nearly all rows split, and into as many cells as each other. */
function fitness(head: string, delimiter: string, needsAllRows: boolean): number {
  if (!head.includes(delimiter)) return 0;
  const rows = parse(head, {
    ...dialect(delimiter),
    to: EXAMINED_ROWS,
    skip_empty_lines: true,
    skip_records_with_error: true,
  });
  const widths = rows.map((cells) => cells.length);
  const splitting = share(widths, (width) => width > 1);
  if (
    needsAllRows &&
    widths[0] === 1 &&
    widths.slice(1, 4).every((width) => width > 1) &&
    new Set(widths.slice(1)).size > 1
  )
    return 0;
  const regular = Math.max(
    0,
    ...[...new Set(widths)].filter((width) => width > 1).map((width) => share(widths, (other) => other === width)),
  );
  // A cut through a quoted cell leaves its quotes behind.
  const broken = share(rows, (cells) =>
    cells.some(
      (cell) =>
        cell.includes('"') && DELIMITERS.some((other) => cell.includes(`"${other}`) || cell.includes(`${other}"`)),
    ),
  );
  return splitting + regular - broken;
}

function detectDelimiter(head: string, { layout, separator }: TableOptions): string {
  const stated = /^"?sep=(.)"?\n/i.exec(head)?.[1];
  if (stated) return stated;
  const sample = head.slice(0, 65_536);
  const candidates = DELIMITERS.filter((delimiter) => delimiter !== separator || sample.includes(`"`));
  const scores = new Map(candidates.map((delimiter) => [delimiter, fitness(sample, delimiter, layout === "list")]));
  const best = minBy(candidates, (delimiter) => -(scores.get(delimiter) ?? 0));
  if ((scores.get(best) ?? 0) > 0) return best;
  return (
    [",", "\t"].find(
      (delimiter) =>
        delimiter !== separator && (layout !== "list" || !sample.includes(delimiter) || sample.includes('"')),
    ) ?? "\t"
  );
}

export async function readDelimited(
  text: AsyncIterable<string>,
  head: string,
  sink: Sink,
  options: TableOptions,
): Promise<TableDescription> {
  const delimiter = options.delimiter ?? detectDelimiter(head, options);
  const table = new TableReader(sink, { ...options, delimiter });
  const parser = new Parser(dialect(delimiter));
  const outcome = finished(parser).then(
    () => undefined,
    (error: unknown) => error,
  );
  let line = 1;
  let sinceRow = 0;
  const rows: string[][] = [];
  parser.on("data", (cells: string[]) => rows.push(cells));

  function passRows(): void {
    for (const cells of rows.splice(0)) {
      if (line > 1 || !/^sep=.?$/i.test(cells.join(delimiter))) table.add(cells, line);
      line++;
      for (const cell of cells) if (cell.includes("\n")) line += cell.split("\n").length - 1;
      sinceRow = 0;
    }
    const { errored } = parser;
    if (!errored) return;
    sink.line = line;
    if (errored instanceof CsvError && errored.code === "CSV_MAX_RECORD_SIZE")
      checkLineLength(Math.max(sinceRow, LIMITS.lineBytes + 1));
    sink.fail(
      errored instanceof CsvError && errored.code === "CSV_QUOTE_NOT_CLOSED"
        ? "a quote opens here and is never closed."
        : `${printable(errored.message.slice(0, 200))}.`,
    );
  }

  for await (const chunk of text) {
    sinceRow += chunk.length;
    await Promise.race([new Promise((resolve) => parser.write(chunk, resolve)), outcome]);
    passRows();
    sink.line = line;
    checkLineLength(sinceRow);
    sink.line = undefined;
  }
  parser.end();
  await outcome;
  passRows();
  return { ...table.finish(), delimiter };
}
