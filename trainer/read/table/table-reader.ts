import { quote } from "../../../shared/errors.js";
import { checkLimit, LIMITS } from "../../../shared/limits.js";
import type { TableDescription, TableOptions } from "../options.js";
import type { Sink } from "../sink.js";
import { bodyReader, columnsByRole, type BodyReader } from "./body.js";
import { choosePlan } from "./detect-layout.js";
import { splitHeader } from "./header.js";
import type { TableRow } from "./sample.js";
import { findWeightColumn } from "./weights.js";

/** The layout is told from this much of the top of a table. The rest streams. */
const SAMPLE = { rows: 1000, cells: 60_000, characters: 2_000_000, leastRows: 16 };

/** Takes a table's rows one by one, whatever file they come from. */
export class TableReader {
  private held: TableRow[] = [];
  private widestRow = 0;
  private heldCharacters = 0;
  private started?: BodyReader & { description: TableDescription };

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
      this.widestRow = Math.max(this.widestRow, cells.length);
      for (const cell of cells) this.heldCharacters += cell.length;
      const isEnough =
        this.held.length >= SAMPLE.rows ||
        this.widestRow * this.held.length >= SAMPLE.cells ||
        this.heldCharacters >= SAMPLE.characters;
      if (isEnough && this.held.length >= SAMPLE.leastRows) this.start();
    }
    this.sink.line = undefined;
  }

  finish(): TableDescription {
    if (!this.started && this.held.length === 0) this.sink.fail("it has no rows.");
    const started = this.started ?? this.start();
    started.finish();
    return started.description;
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
    const description = {
      layout: plan.layout,
      columns: columnsByRole(sample, plan, weightColumn),
      headerRows: skipped,
    };
    this.started = { ...bodyReader(sample, plan, weightColumn, options, sink), description };
    if (sample.header.length === 0 && skipped > 0) {
      sink.warn(
        `${quote(this.held[0].cells.join(" "))} was read as a title, not as a list. Use --no-header to keep it.`,
      );
    }
    this.held = [];
    for (const row of sample.rows) this.started.read(row);
    return this.started;
  }
}
