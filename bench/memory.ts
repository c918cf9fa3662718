import { execFileSync } from "node:child_process";
import { publish, rollback } from "../trainer/index.js";
import { httpRequest, load } from "./load.js";
import { benchModel } from "./random-model.js";
import { Rig, RUNTIMES, TOKEN } from "./rig.js";
import { printTable } from "./support.js";

const ROUNDS = [50, 150, 250, 350, 450];

/** The resident memory of the workerd that this process started. */
function workerdMegabytes(): number {
  const processes = execFileSync("ps", ["-A", "-o", "ppid=,rss=,comm="], { encoding: "utf8" })
    .split("\n")
    .map((line) => line.trim().split(/\s+/));
  return (
    Number(
      processes.find(([parent, , command]) => Number(parent) === process.pid && command.includes("workerd"))?.[1],
    ) / 1024
  );
}

/** A leak of each session would add at least the 1.3 MB of its parameters on every round. */
export async function memory(): Promise<void> {
  const request = httpRequest("localhost", "/v1/models/m/next", {});
  const rows = [];
  for (const worker of RUNTIMES) {
    const readings = await new Rig([worker]).during(async (rig) => {
      const port = await rig.port(worker);
      const target = { url: `http://127.0.0.1:${port}`, name: "m", token: TOKEN, retries: 0 };
      const megabytes = [];
      await publish(benchModel("cdm:32", 5000, "rs", 0), target);
      for (let round = 1; round <= ROUNDS[ROUNDS.length - 1]; round++) {
        const change = publish(benchModel("cdm:32", 5000, "rs", round), target).then(() =>
          round % 2 === 0 ? rollback(target) : undefined,
        );
        await Promise.all([change, load(port, [request], 2, 120)]);
        if (ROUNDS.includes(round)) megabytes.push(workerdMegabytes());
      }
      return megabytes;
    });
    rows.push([worker, ...readings.map((value) => `${value.toFixed(0)} (${(value / readings[0]).toFixed(2)}×)`)]);
  }
  printTable(
    "MB resident in workerd over publishes and rollbacks under queries",
    ["Worker", ...ROUNDS.map((round) => `after ${round}`)],
    rows,
  );
}
