import { withTable, type ServedModel } from "../../shared/api/served-model.js";
import { messageOf, NextpickError, quote } from "../../shared/errors.js";
import type { ItemRow } from "../../shared/items/item-row.js";
import { withChanges } from "../../shared/items/item-table.js";
import type { ItemStore, TableHead } from "../../shared/store/item-store.js";
import { log } from "../log.js";
import { withDeadline } from "./deadline.js";

/** With a table to fall back on, a request waits no longer than this for the store. */
const PATIENCE_MS = 1_500;
const DEADLINE_MS = 10_000;

/** What queries need of a store of tables. */
export type TableSource = Pick<ItemStore, "head" | "baseRows">;

interface Table {
  head: TableHead;
  rows: readonly ItemRow[];
}

interface Known {
  table?: Table;
  checkedAt: number;
  refreshStartedAt: number;
}

/** An isolate's item tables, trusted and refreshed as its models are, and joined to them. */
export class LiveTables {
  private readonly known = new Map<string, Known>();
  private readonly joined = new WeakMap<ServedModel, { head: TableHead; model: ServedModel }>();
  private readonly loading = new Map<string, Promise<ItemRow[] | undefined>>();
  private writes = 0;

  /** Nothing, if the table that is known may be used now. Otherwise, a promise that it soon may. */
  ensure(
    name: string,
    refreshMs: number,
    call: () => { source: TableSource; keepAlive: (work: Promise<unknown>) => void },
  ): Promise<void> | undefined {
    const [known, now] = [this.known.get(name), Date.now()];
    const isTrusted = known !== undefined && now - known.checkedAt < refreshMs;
    if (isTrusted && now - known.refreshStartedAt <= refreshMs / 2) return undefined;
    if (known) known.refreshStartedAt = now;
    const { source, keepAlive } = call();
    const refresh = this.refresh(name, source);
    keepAlive(refresh.catch(() => undefined));
    if (isTrusted) return undefined;
    return withDeadline(refresh, known ? PATIENCE_MS : DEADLINE_MS, "Reading the item table").catch(
      (error: unknown) => {
        if (!known) throw error;
        log("error", "store-failed", { model: name, message: messageOf(error) });
        known.checkedAt = Date.now();
      },
    );
  }

  has(name: string): boolean {
    return this.known.get(name)?.table !== undefined;
  }

  /** The model with its table. A change to a few rows costs those rows. */
  join(model: ServedModel): ServedModel {
    const table = this.known.get(model.name)?.table;
    if (!table) return model;
    const { head, rows } = table;
    let joined = this.joined.get(model);
    if (joined?.head !== head) {
      const updated =
        joined?.head.base === head.base && joined.model.book.take(head.changes) ? joined.model : undefined;
      this.joined.set(model, (joined = { head, model: updated ?? withTable(model, withChanges(rows, head.changes)) }));
    }
    return joined.model;
  }

  /** Makes this isolate see its own write at once. */
  forget(name: string): void {
    this.writes++;
    const known = this.known.get(name);
    if (known) known.checkedAt = -Infinity;
  }

  /** For a name that has no model, so that strangers cannot fill the isolate with names. */
  drop(name: string): void {
    this.known.delete(name);
  }

  private async refresh(name: string, source: TableSource, triesLeft = 2): Promise<void> {
    const [checkedAt, writes] = [Date.now(), this.writes];
    const head = await source.head(name);
    let table = this.known.get(name)?.table;
    if (!head) table = undefined;
    else if (head.etag !== table?.head.etag) {
      const rows = head.base === table?.head.base ? table.rows : await this.load(name, head, source);
      if (!rows && triesLeft > 0) return this.refresh(name, source, triesLeft - 1);
      if (!rows)
        throw new NextpickError(
          "unavailable",
          `The rows of the item table of ${quote(name)} are missing. Publish it again.`,
        );
      table = { head, rows };
    }
    const latest = this.known.get(name);
    if (writes !== this.writes && triesLeft > 0) return this.refresh(name, source, triesLeft - 1);
    if (!latest || latest.checkedAt <= checkedAt)
      this.known.set(name, { table, checkedAt, refreshStartedAt: checkedAt });
  }

  /** Requests that come together share one reading of the rows. */
  private load(name: string, head: TableHead, source: TableSource): Promise<ItemRow[] | undefined> {
    const rows = this.loading.get(head.base) ?? source.baseRows(name, head);
    this.loading.set(head.base, rows);
    return withDeadline(rows, DEADLINE_MS, "Reading the item table").finally(() => this.loading.delete(head.base));
  }
}
