import { quote } from "../../../shared/errors.js";
import { checkLimit, LIMITS } from "../../../shared/limits.js";
import { isNumber } from "../numbers.js";
import type { TableDescription, TableOptions } from "../options.js";
import type { Sink } from "../sink.js";
import { choosePlan } from "./detect-layout.js";
import { splitHeader } from "./header.js";
import type { RowReader } from "./layout.js";
import type { TableRow } from "./sample.js";
import { findWeightColumn, numberReader } from "./weights.js";

/** The layout is told from this much of the top of a table. The rest streams. */
const SAMPLE = { rows: 1000, cells: 60_000, characters: 2_000_000, leastRows: 16 };

/** Takes a table's rows one by one, whatever file they come from. */
export class TableReader {
  private held: TableRow[] = [];
  private heldCells = 0;
  private heldCharacters = 0;
  private started?: { read(row: TableRow): void; reader: RowReader; description: TableDescription };

  constructor(
    private readonly sink: Sink,
    private readonly options: TableOptions,
  ) {}

  add(raw: readonly string[], line: number): void {
    const cells = raw.map((cell) => cell.trim());
    while (cells.at(-1) === "") cells.pop();
    if (cells.length === 0) return;
    this.sink.line = line;
    checkLimit("Cells in a row", cells.length, LIMITS.items);
    if (this.started) this.started.read({ cells, line });
    else {
      this.held.push({ cells, line });
      this.heldCells = Math.max(this.heldCells / Math.max(1, this.held.length - 1), cells.length) * this.held.length;
      for (const cell of cells) this.heldCharacters += cell.length;
      const isEnough =
        this.held.length >= SAMPLE.rows || this.heldCells >= SAMPLE.cells || this.heldCharacters >= SAMPLE.characters;
      if (isEnough && this.held.length >= SAMPLE.leastRows) this.start();
    }
    this.sink.line = undefined;
  }

  finish(): TableDescription {
    if (!this.started && this.held.length === 0) this.sink.fail("it has no rows.");
    const { reader, description } = this.started ?? this.start();
    reader.finish?.();
    return description;
  }

  private start(): NonNullable<TableReader["started"]> {
    const { sink, options } = this;
    sink.line = undefined;
    const { sample, skipped } = splitHeader(this.held, options);
    if (sample.rows.length === 0) sink.fail("it has a header and no rows. Use --no-header if that line is a list.");
    const given = options.weightColumn;
    const givenColumn = given === undefined || given === "none" ? undefined : sample.find(given, "--weight-column");
    const plan = choosePlan(
      sample,
      sample.columns.filter((column) => column !== givenColumn),
      options,
    );
    const weightColumn = given === undefined ? findWeightColumn(sample, plan, options, sink) : givenColumn;
    const numberIn = numberReader(sample, options, sink);
    const reader = plan.reader(sink, numberIn);
    const used = Object.values(plan.roles).flat();
    const width =
      plan.isOpenEnded || sample.header.length === 0
        ? Infinity
        : Math.max(...sample.header.map((row) => row.cells.length));
    const spillsOver = plan.layout !== "long" && used.includes(width - 1) && !options.columns;

    const wordHeaders = sample.header.filter((row) => !row.cells.every(isNumber));
    const isHeaderAgain = (cells: string[]) =>
      wordHeaders.some(
        (row) => row.cells.length === cells.length && row.cells.every((cell, column) => cell === cells[column]),
      );
    const isTotal = (cells: string[]) =>
      /^(grand )?totals?:?$/i.test(cells[0]) &&
      (!used.includes(0) || used.every((column) => column === 0 || !cells[column]));
    const weightOf = (cells: string[]) => {
      if (weightColumn === undefined) return 1;
      const cell = cells[weightColumn] ?? "";
      const weight = numberIn(weightColumn, cell);
      return Number.isNaN(weight)
        ? sink.fail(`the weight ${quote(cell)} in column ${sample.describe(weightColumn)} is not a number.`)
        : weight;
    };
    const read = ({ cells, line }: TableRow) => {
      sink.line = line;
      if (sample.header.length > 0 && (isHeaderAgain(cells) || isTotal(cells))) return sink.collector.count("notData");
      if (spillsOver && cells.length > width) {
        sink.fail(
          `${quote(cells[cells.length - 1])} is beyond the header's ${width} columns. Quote any name that holds the delimiter, or name the columns with --columns.`,
        );
      }
      reader.add(cells, weightOf(cells));
    };

    const roles = { ...plan.roles, ...(weightColumn !== undefined && { weight: [weightColumn] }) };
    const label = (column: number) =>
      (plan.layout === "items" ? sample.labels(column)[0] : undefined) ?? sample.name(column);
    const columns = Object.fromEntries(Object.entries(roles).map(([role, some]) => [role, some.map(label)]));
    this.started = { read, reader, description: { layout: plan.layout, columns, headerRows: skipped } };
    if (sample.header.length === 0 && skipped > 0) {
      sink.warn(
        `${quote(this.held[0].cells.join(" "))} was read as a title, not as a list. Use --no-header to keep it.`,
      );
    }
    this.held = [];
    sample.rows.forEach(read);
    return this.started;
  }
}
