import { range } from "../shared/lists.js";
import { httpRequest, load } from "./load.js";
import { benchModel, itemName } from "./random-model.js";
import { Rig, WORKERS, type WorkerName } from "./rig.js";
import { median, printTable, scratchFile } from "./support.js";

const STARTS = 11;

/** Miniflare's bucket is a Worker too, and starts when it is first read. Cloudflare's is always running. */
async function firstAnswer(worker: WorkerName, state: string, wakeBucket: boolean) {
  const launched = performance.now();
  return new Rig([worker], state).during(async (rig) => {
    const port = await rig.port(worker);
    const launch = performance.now() - launched;
    if (wakeBucket) await rig.store.pointer("small");
    const request = httpRequest("localhost", "/v1/models/small/next", { picked: [itemName(1)] });
    const [latency] = (await load(port, [request], 1, 0)).latencies;
    return { launch, latency };
  });
}

/** A fresh workerd for each first answer, over a bucket that holds a model of 14 items. */
export async function coldStart(): Promise<void> {
  const state = scratchFile("cold-state");
  await new Rig(["lite"], state).during((rig) => rig.publish("small", benchModel("cdm:full", 14)));
  const times = WORKERS.map((): number[][] => []);
  for (let start = 0; start < STARTS; start++) {
    for (const [index, worker] of WORKERS.entries()) {
      const [awake, asleep] = [await firstAnswer(worker, state, true), await firstAnswer(worker, state, false)];
      times[index].push([asleep.launch + asleep.latency, awake.latency, asleep.latency]);
    }
  }
  const medians = times.map((starts) => range(3).map((column) => median(starts.map((start) => start[column]))));
  printTable(
    "Milliseconds to the first answer",
    ["Worker", "from the launch of workerd", "from the request", "from the request, starting the bucket too"],
    WORKERS.map((worker, index) => [
      worker,
      ...medians[index].map((time, column) => `${time.toFixed(1)} (${(time / medians[0][column]).toFixed(1)}×)`),
    ]),
  );
}
