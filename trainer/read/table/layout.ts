import type { Layout } from "../options.js";
import type { Sink } from "../sink.js";

export interface RowReader {
  add(cells: readonly string[], weight: number): void;
  finish?(): void;
}

/** One way to read a table. */
export interface Plan {
  layout: Layout;
  /** The columns that it uses, by role. */
  roles: Record<string, number[]>;
  /** The flags that choose it. */
  flags: string;
  reader(sink: Sink, numberIn: (column: number, cell: string) => number): RowReader;
}
