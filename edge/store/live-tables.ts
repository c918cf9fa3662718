import { withTable, type ServedModel } from "../../shared/api/served-model.js";
import { NextpickError, quote } from "../../shared/errors.js";
import type { Rows } from "../../shared/items/packed-rows.js";
import type { TableHead } from "../../shared/store/item-store.js";
import type { Companions } from "./model-cache.js";
import { Refreshing, type Terms } from "./refreshing.js";

/** A table may be replaced between the reading of its head and of its rows. */
const ATTEMPTS = 3;
/** For a row, about, once it has been searched. */
const INDEX_BYTES = 150;

/** What queries need of a store of tables. */
export interface TableSource {
  head(name: string): Promise<TableHead | undefined>;
  baseRows(name: string, head: TableHead): Promise<Rows | undefined>;
}

export interface Table {
  head: TableHead;
  rows: Rows;
}

/** An isolate's item tables, and their joins with its models. */
export class LiveTables implements Companions {
  readonly known = new Refreshing<Table>();
  private readonly joined = new WeakMap<ServedModel, { head: TableHead; model: ServedModel }>();

  get(name: string, terms: Terms, source: TableSource): Promise<Table | null> {
    return this.known.get(name, terms, () => this.read(name, source));
  }

  bytesOf(name: string): number {
    const { bytes = 0, rows = 0 } = this.known.last(name)?.head ?? {};
    return bytes + INDEX_BYTES * rows;
  }

  release(name: string): void {
    if (this.known.last(name)) this.known.delete(name);
  }

  /** The model with its table. A change to a few rows costs those rows. */
  join(model: ServedModel, table: Table | null): ServedModel {
    if (!table) return model;
    const { head, rows } = table;
    let joined = this.joined.get(model);
    if (joined?.head !== head) {
      const updated =
        joined?.head.base === head.base && joined.model.book.take(head.changes) ? joined.model : undefined;
      this.joined.set(model, (joined = { head, model: updated ?? withTable(model, rows, head.changes) }));
    }
    return joined.model;
  }

  private async read(name: string, source: TableSource): Promise<Table | null> {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const head = await source.head(name);
      if (!head) return null;
      const last = this.known.last(name);
      if (head.etag === last?.head.etag) return last;
      const rows = head.base === last?.head.base ? last.rows : await source.baseRows(name, head);
      if (rows) return { head, rows };
    }
    throw new NextpickError(
      "unavailable",
      `The rows of the item table of ${quote(name)} are missing. Publish it again.`,
    );
  }
}
