import { detached } from "./item-names.js";
import { placesByPosition } from "./positions.js";
import type { Sink } from "./sink.js";

/** What a position is: equal ranks and scores are ties, but equal times keep the order of their rows. */
export type Ordering = "rank" | "score" | "time" | "row";

/** Gathers a row for each list and item. A list's rows may be anywhere in the file, so all are held to its end. */
export class LongRows {
  /** For each list: its first line, its weight, then an item and a position for each row. */
  private readonly lists = new Map<string, number[]>();

  constructor(
    private readonly sink: Sink,
    private readonly ordering: Ordering,
  ) {}

  /** A position of NaN marks an item that was on offer and unranked. */
  add(list: string, item: number, position: number, weight = 1): void {
    let rows = this.lists.get(list);
    if (!rows) {
      this.sink.collector.hold(list.length / 4, 0.5);
      this.lists.set(detached(list), (rows = [this.sink.line ?? 0, weight]));
    }
    if (rows[1] !== weight)
      this.sink.fail(
        `the weight ${weight} differs from ${rows[1]} on ${this.sink.lineWord} ${rows[0]}, in the same list. Use --weight-column none if that column is not the list's weight.`,
      );
    this.sink.collector.hold(1);
    rows.push(item, this.ordering === "score" ? -position : position);
  }

  finish(): void {
    const { sink, ordering } = this;
    for (const [list, rows] of this.lists) {
      const ranked = [];
      const unranked = [];
      for (let at = 2; at < rows.length; at += 2) {
        if (Number.isNaN(rows[at + 1])) unranked.push(rows[at]);
        else ranked.push({ item: rows[at], position: rows[at + 1] });
      }
      const places =
        ordering === "rank" || ordering === "score"
          ? placesByPosition(ranked, ordering === "rank")
          : ranked.sort((a, b) => a.position - b.position).map(({ item }) => item);
      this.lists.delete(list);
      sink.collector.hold(1 - rows.length / 2 - list.length / 4, -0.5);
      sink.line = rows[0];
      sink.add({ places, unranked, weight: rows[1] });
    }
  }
}
