import { range } from "../shared/lists.js";
import { seededRandom } from "../shared/random.js";
import { httpRequest, load, type Load } from "./load.js";
import { Rig, RUNTIMES, WORKERS, type WorkerName } from "./rig.js";
import { itemName, median, printTable, quantile, randomModel } from "./support.js";

const CONNECTIONS = 8;
const ROUNDS = 5;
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
  for (const { name, spec, size } of MODELS) await rig.publish(name, randomModel(spec, size));
  await rig.publish("re", randomModel("cdm:full", 14, "re"));
}

/** The Workers take turns, so that a slow moment of the machine falls on all alike. */
async function compare(
  rig: Rig,
  name: string,
  size: number,
  direct: boolean,
  method: string,
): Promise<Record<WorkerName, Load[]>> {
  const loads: Record<WorkerName, Load[]> = { constant: [], "onnxruntime-web": [], lite: [] };
  for (let round = 0; round <= ROUNDS; round++) {
    for (const worker of WORKERS) {
      const requests = variedPicks(size).map((picked) =>
        method === "POST"
          ? httpRequest(`${worker}.test`, `/v1/models/${name}/next`, { picked, limit: 10 })
          : httpRequest(
              `${worker}.test`,
              `/v1/models/${name}/next?limit=10${picked.map((item) => `&picked=${encodeURIComponent(item)}`).join("")}`,
            ),
      );
      const result = await load(await rig.port(worker, direct), requests, CONNECTIONS, round === 0 ? 3000 : 1000);
      if (round > 0) loads[worker].push(result);
    }
  }
  return loads;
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
        const loads = await compare(rig, name, size, direct, method);
        const rate = (worker: WorkerName) => median(loads[worker].map(({ perSecond }) => perSecond));
        const shares = RUNTIMES.map((worker) => `${((100 * rate(worker)) / rate("constant")).toFixed(0)}%`);
        rows.push([
          direct ? "the Worker's own socket" : "Miniflare's front",
          method,
          label,
          rate("constant").toFixed(0),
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
    await rig.publish("large-re", randomModel("cdm:32", 10_000, "re"));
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
