import { quote } from "../../../shared/errors.js";
import { LongRows, type Ordering } from "../long-rows.js";
import { isNumber } from "../numbers.js";
import type { Plan } from "./layout.js";
import type { Sample } from "./sample.js";
import { timeReader } from "./times.js";
import { isUnranked, rankInCell } from "./vocabulary.js";

/** A row for each list and item. */
export function longPlan(
  sample: Sample,
  list: number,
  item: number,
  order: number | undefined,
  ordering: Ordering,
): Plan {
  const orderRole = { rank: "position", score: "score", time: "time", row: "" }[ordering];
  return {
    layout: "long",
    roles: { list: [list], item: [item], ...(order !== undefined && { [orderRole]: [order] }) },
    flags: "--layout long",
    reader(sink, numberIn) {
      const rows = new LongRows(sink, ordering);
      const timeOf = timeReader(order === undefined ? [] : sample.cells(order));
      function positionIn(column: number, cell: string): number {
        if (isUnranked(cell)) return NaN;
        const position =
          ordering === "rank" ? rankInCell(cell) : isNumber(cell) ? numberIn(column, cell) : timeOf(cell);
        if (Number.isFinite(position)) return position;
        const expected =
          ordering === "time"
            ? "a number, or a time whose day and month are plain, such as 2026-01-31 14:05"
            : "a number, or a mark such as NC or DNF";
        return sink.fail(
          `the ${orderRole} ${quote(cell)} is not ${expected}. Use --position-column if column ${sample.describe(column)} is not the order.`,
        );
      }
      return {
        add(cells, weight) {
          const [key = "", name = ""] = [cells[list], cells[item]];
          if (name === "") return sink.collector.count("notData");
          if (key === "") sink.fail(`${quote(name)} is in no list: column ${sample.describe(list)} is empty.`);
          rows.add(key, sink.item(name), order === undefined ? 0 : positionIn(order, cells[order] ?? ""), weight);
        },
        finish: () => rows.finish(),
      };
    },
  };
}
