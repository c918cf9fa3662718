import { spawnSync } from "node:child_process";
import { appendFileSync, rmSync, writeFileSync } from "node:fs";
import { formatNumber } from "../shared/format.js";
import { range } from "../shared/lists.js";
import { seededRandom } from "../shared/random.js";
import { printTable, runCommand, scratchFile } from "./support.js";

const PANDAS = `
import sys, time, pandas
started = time.perf_counter()
rows = pandas.read_csv(sys.argv[1])
groups = rows.sort_values("timestamp", kind="stable").groupby("session_id")["item_id"]
groups.size()
print(time.perf_counter() - started)`;
const OPEN_SESSIONS = 200;

/** Simulated clicks in order of time: sessions of five on average, many open at once, over 20,000 items. */
function writeLog(path: string, rows: number): void {
  const random = seededRandom(1);
  const open = range(OPEN_SESSIONS);
  let sessions = OPEN_SESSIONS;
  writeFileSync(path, "timestamp,session_id,event,item_id\n");
  for (let start = 0; start < rows; start += 100_000) {
    const lines = range(100_000).map((row) => {
      const slot = Math.floor(OPEN_SESSIONS * random());
      if (random() < 0.2) open[slot] = sessions++;
      return `${1.7e12 + 40 * (start + row)},s${open[slot]},view,${100_000 + Math.floor(20_000 * random() ** 3)}\n`;
    });
    appendFileSync(path, lines.join(""));
  }
}

export function logs(): void {
  const runs = [1e6, 1e7].map((rows) => {
    const path = scratchFile("log.csv");
    writeLog(path, rows);
    const run = runCommand<{ rankings: number }>("inspect", path);
    const pandas = spawnSync(process.env.NEXTPICK_PYTHON ?? "python3", ["-c", PANDAS, path], { encoding: "utf8" });
    rmSync(path);
    return { rows, ...run, pandas: pandas.status === 0 ? Number(pandas.stdout) : undefined };
  });
  printTable(
    "inspect on a simulated click log, from start to exit",
    ["rows", "lists", "seconds", "ratio", "peak MB", "pandas' read_csv, sort and groupby", "speed against pandas"],
    runs.map(({ rows, result, seconds, peakMegabytes, pandas }) => [
      formatNumber(rows),
      formatNumber(result.rankings),
      seconds.toFixed(1),
      `${(seconds / runs[0].seconds).toFixed(1)}×`,
      peakMegabytes.toFixed(0),
      ...(pandas ? [pandas.toFixed(1), `${(pandas / seconds).toFixed(2)}×`] : ["no pandas", ""]),
    ]),
  );
}
