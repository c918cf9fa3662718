import * as z from "zod";
import { checkModelName } from "../api/model-name.js";
import { NextpickError, quote } from "../errors.js";
import { checkFormatVersion } from "../file/metadata.js";
import type { ItemRow } from "../items/item-row.js";
import { withChanges, type ItemChange } from "../items/item-table.js";
import { PackedRows } from "../items/packed-rows.js";
import { checkLimit, LIMITS } from "../limits.js";
import { tryJson } from "../try-json.js";
import { listAll, unchangedSince, WRITE_ROUNDS, type Bucket } from "./bucket.js";

const HEAD_FORMAT = 1;
/** Changes wait in the head until there are this many, and then go into the rows. */
const MOST_PENDING = { rows: 2 * LIMITS.patchRows, bytes: 512 * 1024 };

const headSchema = z.object({
  /** Names the object that holds the rows. It is never changed. */
  base: z.string(),
  rows: z.number(),
  bytes: z.number(),
  /** The changes since, one for each id. */
  changes: z.array(z.custom<ItemChange>()),
});

export type TableHead = z.infer<typeof headSchema> & { etag: string };

const prefixOf = (name: string) => `items/${checkModelName(name)}/`;
const headKey = (name: string) => `${prefixOf(name)}head.json`;
const baseKey = (name: string, base: string) => `${prefixOf(name)}rows-${base}.json`;
const bytesIn = (text: string) => new TextEncoder().encode(text).length;

/** Rows as they are stored, within the limits. */
export function packed(rows: Iterable<ItemRow>, expectedBytes?: number): PackedRows {
  function check(bytes: number, count: number): void {
    checkLimit("Rows of an item table", count, LIMITS.tableRows, "", "too-large");
    checkLimit("Bytes in an item table", bytes, LIMITS.tableBytes, "", "too-large");
  }
  return PackedRows.of(rows, check, expectedBytes);
}

const changedRows = (rows: PackedRows, changes: readonly ItemChange[]) =>
  changes.length === 0
    ? rows
    : packed(withChanges(rows, changes), rows.bytes.length + bytesIn(JSON.stringify(changes)));

/** Item tables in a bucket. A table is its rows, written once, and a small head, which takes each change by a conditional put. */
export class ItemStore {
  constructor(private readonly bucket: Bucket) {}

  /** With `toReplace`, a damaged head stands for an empty table. */
  async head(name: string, toReplace = false): Promise<TableHead | undefined> {
    const object = await this.bucket.get(headKey(name));
    if (!object) return undefined;
    const value = tryJson(await object.text());
    checkFormatVersion(`The item table of ${quote(name)}`, value, HEAD_FORMAT);
    const { data } = headSchema.safeParse(value);
    if (data || toReplace) return { base: "", rows: 0, bytes: 0, changes: [], ...data, etag: object.etag };
    throw new NextpickError("unavailable", `The item table of ${quote(name)} is damaged. Publish it again.`);
  }

  /** The rows before the head's changes. Nothing, if the table has been replaced since the head was read. */
  async baseRows(name: string, { base }: TableHead): Promise<PackedRows | undefined> {
    const object = await this.bucket.get(baseKey(name, base));
    return object ? new PackedRows(new Uint8Array(await object.arrayBuffer())) : undefined;
  }

  /** The whole table, or nothing if there is none. */
  rows(name: string): Promise<PackedRows | undefined> {
    return this.attempts(name, async (head) => {
      const rows = head && (await this.baseRows(name, head));
      return head && !rows ? undefined : { result: head && rows && changedRows(rows, head.changes) };
    });
  }

  replace(name: string, rows: PackedRows): Promise<void> {
    return this.attempts(name, (head) => this.rewrite(name, head, rows), true);
  }

  /** It costs the changes that are pending, and once in a while the whole table. */
  patch(name: string, given: readonly ItemChange[]): Promise<void> {
    return this.attempts(name, async (head) => {
      if (!head) return this.rewrite(name, head, packed(withChanges([], given)));
      const byId = new Map(head.changes.map((change) => [change.id, change]));
      for (const change of given) byId.set(change.id, { ...byId.get(change.id), ...change });
      const changes = [...byId.values()];
      const bytes = bytesIn(JSON.stringify(changes));
      // Near a limit, only the whole table shows whether the changes take it over.
      const isSmall =
        changes.length <= Math.min(MOST_PENDING.rows, LIMITS.tableRows - head.rows) &&
        bytes <= Math.min(MOST_PENDING.bytes, LIMITS.tableBytes - head.bytes);
      if (JSON.stringify(changes) === JSON.stringify(head.changes)) return { result: undefined };
      if (isSmall) return this.moveHead(name, head, { ...head, changes });
      const rows = await this.baseRows(name, head);
      return rows && this.rewrite(name, head, changedRows(rows, changes));
    });
  }

  /** Returns whether there was one. */
  async delete(name: string): Promise<boolean> {
    const keys = (await listAll(this.bucket, prefixOf(name))).map(({ key }) => key);
    if (keys.length > 0) await this.bucket.delete([headKey(name), ...keys].slice(0, 1000));
    return keys.length > 0;
  }

  /** `attempt` gives nothing if someone else changed the table meanwhile. */
  private async attempts<Result>(
    name: string,
    attempt: (head?: TableHead) => Promise<{ result: Result } | undefined>,
    toReplace = false,
  ): Promise<Result> {
    for (let tried = 0; tried < WRITE_ROUNDS; tried++) {
      const outcome = await attempt(await this.head(name, toReplace));
      if (outcome) return outcome.result;
    }
    throw new NextpickError("unavailable", `Too many changes to the items of ${quote(name)} at once. Try again.`);
  }

  private async moveHead(
    name: string,
    from: TableHead | undefined,
    { base, rows, bytes, changes }: Omit<TableHead, "etag">,
  ) {
    const text = JSON.stringify({ formatVersion: HEAD_FORMAT, base, rows, bytes, changes });
    return (await this.bucket.put(headKey(name), text, unchangedSince(from?.etag))) ? { result: undefined } : undefined;
  }

  private async rewrite(name: string, head: TableHead | undefined, rows: PackedRows) {
    const { bytes } = rows;
    const base = crypto.randomUUID();
    await this.bucket.put(baseKey(name, base), bytes);
    const outcome = await this.moveHead(name, head, { base, rows: rows.length, bytes: bytes.length, changes: [] });
    const unused = outcome ? head?.base : base;
    // The table is whole without it, so a failure here must not fail the change.
    if (unused) await this.bucket.delete(baseKey(name, unused)).catch(() => undefined);
    return outcome;
  }
}
