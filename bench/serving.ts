import { range } from "../shared/lists.js";
import { seededRandom } from "../shared/random.js";
import { httpRequest, load } from "./load.js";
import { benchModel, itemName } from "./random-model.js";
import { Rig, RUNTIMES, WORKERS, type WorkerName } from "./rig.js";
import { median, printTable, quantile } from "./support.js";

const CONNECTIONS = 8;
const ROUNDS = 41;
const TURN_MS = 200;
/** V8 optimises a Worker over its first tens of thousands of requests. */
const WARM_UP_MS = 5000;
const MODELS = [
  { name: "small", label: "14 items, cdm:full", spec: "cdm:full", size: 14 },
  { name: "large", label: "10,000 items, cdm:32", spec: "cdm:32", size: 10_000 },
];

function variedPicks(size: number): string[][] {
  const random = seededRandom(1);
  return range(500).map(() => [
    ...new Set(range(1 + Math.floor(4 * random())).map(() => itemName(Math.floor(size * random())))),
  ]);
}

const percentiles = (latencies: number[]) =>
  [0.5, 0.99].map((share) => quantile(latencies, share).toFixed(2)).join(" / ");

async function withModels(rig: Rig): Promise<void> {
  for (const { name, spec, size } of MODELS) await rig.publish(name, benchModel(spec, size));
  await rig.publish("re", benchModel("cdm:full", 14, "re"));
}

function nextRequests(worker: WorkerName, name: string, size: number, method: string): Buffer[] {
  const [host, path] = [`${worker}.test`, `/v1/models/${name}/next`];
  return variedPicks(size).map((picked) =>
    method === "POST"
      ? httpRequest(host, path, { picked, limit: 10 })
      : httpRequest(host, `${path}?limit=10${picked.map((item) => `&picked=${encodeURIComponent(item)}`).join("")}`),
  );
}

/** Each Worker's median of requests a second. They take short turns, so that a slow moment falls on all alike. */
async function compare(rig: Rig, direct: boolean, requestsOf: (worker: WorkerName) => Buffer[]): Promise<number[]> {
  const requests = WORKERS.map(requestsOf);
  const rates = WORKERS.map((): number[] => []);
  for (let round = 0; round <= ROUNDS; round++) {
    for (const [index, worker] of WORKERS.entries()) {
      const port = await rig.port(worker, direct);
      const { perSecond } = await load(port, requests[index], CONNECTIONS, round === 0 ? WARM_UP_MS : TURN_MS);
      if (round > 0) rates[index].push(perSecond);
    }
  }
  return rates.map(median);
}

export function throughput(): Promise<void> {
  return new Rig().during(async (rig) => {
    await withModels(rig);
    const rows = [];
    for (const [direct, method] of [
      [false, "POST"],
      [false, "GET"],
      [true, "POST"],
      [true, "GET"],
    ] as const) {
      for (const { name, label, size } of MODELS) {
        const [constant, ...rates] = await compare(rig, direct, (worker) => nextRequests(worker, name, size, method));
        const shares = rates.map((rate) => `${((100 * rate) / constant).toFixed(0)}%`);
        rows.push([
          direct ? "the Worker's own socket" : "Miniflare's front",
          method,
          label,
          constant.toFixed(0),
          ...shares,
        ]);
      }
    }
    printTable(
      `/next with varied picks and ${CONNECTIONS} connections, as a share of a constant route's throughput`,
      ["through", "method", "model", "constant route, a second", ...RUNTIMES],
      rows,
    );
  });
}

const BODIES: Record<string, (picked: string[]) => object> = {
  next: (picked) => ({ picked }),
  score: (ranking) => ({ ranking }),
  "top-k": (picked) => ({ picked, k: picked.length + 3, limit: 10 }),
  complete: (picked) => ({ picked, k: picked.length + 3 }),
  sample: (picked) => ({ picked, k: picked.length + 3, count: 10 }),
  batch: (picked) => ({ queries: range(10).map(() => ({ route: "next", picked })) }),
  eliminate: (eliminated) => ({ eliminated }),
};

export function routes(): Promise<void> {
  return new Rig().during(async (rig) => {
    await withModels(rig);
    await rig.publish("large-re", benchModel("cdm:32", 10_000, "re"));
    const rows = [];
    for (const [route, bodyOf] of Object.entries(BODIES)) {
      const row = [`/${route}`];
      for (const { name, size } of MODELS) {
        const model = route !== "eliminate" ? name : name === "small" ? "re" : "large-re";
        for (const worker of RUNTIMES) {
          const requests = variedPicks(size).map((picked) =>
            httpRequest("localhost", `/v1/models/${model}/${route}`, bodyOf(picked)),
          );
          await load(await rig.port(worker), requests, 1, 700);
          row.push(percentiles((await load(await rig.port(worker), requests, 1, 1500)).latencies));
        }
      }
      rows.push(row);
    }
    const head = MODELS.flatMap(({ label }) => RUNTIMES.map((worker) => `${label.split(", ")[0]}, ${worker}`));
    printTable("Milliseconds for one request at a time, p50 / p99", ["route", ...head], rows);
  });
}
