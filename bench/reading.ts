import { range } from "../shared/lists.js";
import { writeLists } from "./simulated-lists.js";
import { median, printTable, runCommand } from "./support.js";

export function reading(): void {
  const timed = [200_000, 2_000_000].map((count) => {
    const path = writeLists("rows.jsonl", count, { items: 12, genres: 3, length: 3 });
    const runs = range(3).map(() => runCommand("inspect", path));
    return {
      count,
      seconds: median(runs.map((run) => run.seconds)),
      megabytes: median(runs.map((run) => run.peakMegabytes)),
    };
  });
  const rows = timed.map(({ count, seconds, megabytes }) => [
    count.toLocaleString("en"),
    seconds.toFixed(2),
    `${(seconds / timed[0].seconds).toFixed(1)}×`,
    megabytes.toFixed(0),
  ]);
  printTable("Reading simulated JSON Lines", ["rows", "seconds", "ratio", "peak MB"], rows);
}
