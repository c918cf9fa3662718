import { NextpickError, quote } from "../errors.js";
import type { Metadata } from "../file/metadata.js";
import { firstFew } from "../format.js";
import type { Items } from "../lists.js";
import { Catalogue } from "./catalogue.js";
import { ColumnIndex } from "./column-index.js";
import { tagKeys, tagsOf, valuesOf, type ItemRow, type Value } from "./item-row.js";
import { changed, type ItemChange } from "./item-table.js";
import { TextIndex } from "./text-index.js";

const ALWAYS = ["id", "label", "available"];

/**
 * All that is known of the items: the model's own, then those that only the table has. The table overrides the model's
 * labels and tags by id. Each index is built when it is first needed, and again only if what it holds changes.
 */
export class ItemBook {
  readonly catalogue: Catalogue;
  /** The items from this one on are new to the model. */
  readonly modelled: number;
  private readonly rows: (ItemRow | undefined)[];
  private readonly columns = new Set(ALWAYS);
  private readonly columnIndexes = new Map<string, ColumnIndex>();
  private textIndex?: TextIndex;
  private unavailableItems?: number[];

  constructor(
    private readonly metadata: Pick<Metadata, "items" | "labels" | "tags">,
    table: readonly ItemRow[] = [],
  ) {
    const own = new Catalogue(metadata.items);
    const added: string[] = [];
    this.modelled = metadata.items.length;
    this.rows = [];
    if (metadata.tags) this.columns.add("tags");
    for (const row of table) {
      const known = own.indexOf(row.id);
      // Of two rows whose ids differ only in case, the one that is spelt as the model's is its row.
      const isOwn = known !== undefined && (metadata.items[known] === row.id || !this.rows[known]);
      this.rows[isOwn ? known : this.modelled + added.push(row.id) - 1] = row;
      for (const column in row) this.columns.add(column);
    }
    this.catalogue = added.length > 0 ? new Catalogue([...metadata.items, ...added]) : own;
  }

  get size(): number {
    return this.catalogue.names.length;
  }

  get unavailable(): Items {
    return (this.unavailableItems ??= this.rows.flatMap((row, item) => (row?.available === false ? item : [])));
  }

  get text(): TextIndex {
    return (this.textIndex ??= new TextIndex(this.size, (item) => [
      this.catalogue.names[item],
      this.label(item) ?? "",
      ...(this.rows[item]?.aliases ?? []),
    ]));
  }

  label(item: number): string | undefined {
    return this.rows[item]?.label || this.metadata.labels?.[item] || undefined;
  }

  value(item: number, column: string): Value | undefined {
    if (column === "id") return this.catalogue.names[item];
    if (column === "label") return this.label(item);
    const row = this.rows[item];
    if (row && Object.hasOwn(row, column)) return row[column];
    if (column === "available") return true;
    return column === "tags" && this.metadata.tags?.[item] ? valuesOf(this.metadata.tags[item]) : undefined;
  }

  /** What a model may know each new item by. */
  newItemKeys(): string[][] {
    return this.rows.slice(this.modelled).map((row) => (row ? tagKeys(tagsOf(row), row.label) : []));
  }

  column(name: string): ColumnIndex {
    if (!this.columns.has(name))
      throw new NextpickError(
        "invalid-request",
        `The items have no column ${quote(name)}. Their columns are ${firstFew(
          [...this.columns].map((one) => quote(one)),
          30,
        )}.`,
      );
    const index = this.columnIndexes.get(name) ?? new ColumnIndex(this.size, (item) => this.value(item, name));
    this.columnIndexes.set(name, index);
    return index;
  }

  /** Takes changes in place, at their own cost. Returns false if one adds an item or retags a new one, which needs a new book. */
  take(changes: readonly ItemChange[]): boolean {
    for (const change of changes) {
      const item = this.catalogue.indexOf(change.id);
      if (item === undefined || (this.rows[item]?.id ?? change.id) !== change.id) return false;
      const [before, row] = [this.rows[item], changed(this.rows[item], change)];
      const differs = (column: string) =>
        column !== "id" && JSON.stringify(before?.[column]) !== JSON.stringify(row[column]);
      if (
        item >= this.modelled &&
        before &&
        String(tagKeys(tagsOf(before), before.label)) !== String(tagKeys(tagsOf(row), row.label))
      )
        return false;
      this.rows[item] = row;
      for (const column of Object.keys(change).filter(differs)) {
        this.columns.add(column);
        this.columnIndexes.delete(column);
        if (column === "label" || column === "aliases") this.textIndex = undefined;
        if (column === "available") this.unavailableItems = undefined;
      }
    }
    return true;
  }
}
