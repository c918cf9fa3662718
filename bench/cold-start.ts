import { range } from "../shared/lists.js";
import { httpRequest, load } from "./load.js";
import { Rig, WORKERS, type WorkerName } from "./rig.js";
import { trainedBlends, untrained, type Served } from "./served-models.js";
import { median, printTable, scratchFile } from "./support.js";

const STARTS = 11;

/** Milliseconds from the launch of workerd, and from the request. */
async function firstAnswer(worker: WorkerName, state: string, { name, carts }: Served): Promise<number[]> {
  const launched = performance.now();
  return new Rig([worker], state).during(async (rig) => {
    const port = await rig.port(worker);
    const launch = performance.now() - launched;
    // Miniflare's bucket is a Worker too, and starts when it is first read. Cloudflare's is always running.
    await rig.store.pointer(name);
    const request = httpRequest("localhost", `/v1/models/${name}/next`, { picked: carts[0] });
    const [latency] = (await load(port, [request], 1, 0)).latencies;
    return [launch + latency, latency];
  });
}

/** A fresh workerd for each first answer. */
export async function coldStart(): Promise<void> {
  const state = scratchFile("cold-state");
  const rows = [];
  for (const model of [untrained("small", "cdm:full", 14), ...(await trainedBlends())]) {
    await new Rig(["lite"], state).during((rig) => rig.publish(model.name, model.model));
    const times = WORKERS.map((): number[][] => []);
    for (let start = 0; start < STARTS; start++)
      for (const [index, worker] of WORKERS.entries()) times[index].push(await firstAnswer(worker, state, model));
    const [[bare], ...medians] = times.map((starts) => range(2).map((at) => median(starts.map((start) => start[at]))));
    const [onnx, lite] = medians.map(([whole, fromRequest]) => [whole - bare, fromRequest]);
    const cells = range(2).map(
      (at) => `${onnx[at].toFixed(0)} / ${lite[at].toFixed(0)} (${(lite[at] / onnx[at]).toFixed(2)})`,
    );
    rows.push([model.label, ...cells]);
  }
  printTable(
    "Milliseconds to the first answer: onnxruntime-web / lite (their ratio)",
    ["model", "from the launch, beyond a constant Worker's", "from the request"],
    rows,
  );
}
