import { httpRequest, load } from "./load.js";
import { Rig, WORKERS } from "./rig.js";
import { itemName, median, printTable, randomModel, scratchFile } from "./support.js";

const STARTS = 7;

/** A fresh workerd for each first answer, over a bucket that holds a model of 14 items. */
export async function coldStart(): Promise<void> {
  const state = scratchFile("cold-state");
  await new Rig(["lite"], state).during((rig) => rig.publish("small", randomModel("cdm:full", 14)));
  const request = httpRequest("localhost", "/v1/models/small/next", { picked: [itemName(1)] });
  const times = WORKERS.map(() => ({ whole: [] as number[], request: [] as number[] }));
  for (let start = 0; start < STARTS; start++) {
    for (const [index, worker] of WORKERS.entries()) {
      const launched = performance.now();
      await new Rig([worker], state).during(async (rig) => {
        times[index].request.push((await load(await rig.port(worker), [request], 1, 0)).latencies[0]);
        times[index].whole.push(performance.now() - launched);
      });
    }
  }
  const cell = (index: number, part: "whole" | "request") =>
    `${median(times[index][part]).toFixed(1)} (${(median(times[index][part]) / median(times[0][part])).toFixed(1)}×)`;
  printTable(
    "Milliseconds to the first answer",
    ["Worker", "from the launch of workerd", "from the request"],
    WORKERS.map((worker, index) => [worker, cell(index, "whole"), cell(index, "request")]),
  );
}
