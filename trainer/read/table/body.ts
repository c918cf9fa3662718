import { quote } from "../../../shared/errors.js";
import { isNumber } from "../numbers.js";
import type { TableOptions } from "../options.js";
import type { Sink } from "../sink.js";
import type { Plan } from "./layout.js";
import type { Sample, TableRow } from "./sample.js";
import { numberReader } from "./weights.js";

export interface BodyReader {
  read(row: TableRow): void;
  finish(): void;
}

/** Tells a repeated header or a row of totals, in a table that has a header. */
function notDataTest({ header }: Sample, used: readonly number[]): (cells: readonly string[]) => boolean {
  const wordy = header.filter((row) => !row.cells.every(isNumber));
  return (cells) => {
    if (header.length === 0) return false;
    if (
      wordy.some(
        (row) => row.cells.length === cells.length && row.cells.every((cell, column) => cell === cells[column]),
      )
    )
      return true;
    return (
      /^(grand )?totals?:?$/i.test(cells[0]) &&
      (!used.includes(0) || used.every((column) => column === 0 || !cells[column]))
    );
  };
}

/** Reads the rows below the header by a plan. */
export function bodyReader(
  sample: Sample,
  plan: Plan,
  weightColumn: number | undefined,
  options: TableOptions,
  sink: Sink,
): BodyReader {
  const numberIn = numberReader(sample, options, sink);
  const reader = plan.reader(sink, numberIn);
  const used = Object.values(plan.roles).flat();
  const isNotData = notDataTest(sample, used);
  // A ranking in the last columns would lose what an unquoted delimiter pushed past them.
  const width = Math.max(0, ...sample.header.map((row) => row.cells.length));
  const maxCells = plan.layout !== "long" && used.includes(width - 1) && !options.columns ? width : Infinity;

  function weightIn(column: number, cell = ""): number {
    const weight = numberIn(column, cell);
    if (Number.isNaN(weight))
      sink.fail(`the weight ${quote(cell)} in column ${sample.describe(column)} is not a number.`);
    return weight;
  }

  return {
    read({ cells, line }) {
      sink.line = line;
      if (isNotData(cells)) return sink.collector.count("notData");
      if (cells.length > maxCells) {
        sink.fail(
          `${quote(cells[cells.length - 1])} is beyond the header's ${width} columns. Quote any name that holds the delimiter, or name the columns with --columns.`,
        );
      }
      reader.add(cells, weightColumn === undefined ? 1 : weightIn(weightColumn, cells[weightColumn]));
    },
    finish: () => reader.finish?.(),
  };
}

export function columnsByRole(sample: Sample, plan: Plan, weightColumn: number | undefined): Record<string, string[]> {
  const roles = { ...plan.roles, ...(weightColumn !== undefined && { weight: [weightColumn] }) };
  const label = (column: number) =>
    (plan.layout === "items" ? sample.labels(column)[0] : undefined) ?? sample.name(column);
  return Object.fromEntries(Object.entries(roles).map(([role, columns]) => [role, columns.map(label)]));
}
