import { range } from "../shared/lists.js";
import { parseSpec } from "../shared/models/index.js";
import { benchModel, itemName } from "./random-model.js";
import { Rig, RUNTIMES } from "./rig.js";
import { median, printTable } from "./support.js";

const SIZES: Record<string, number[]> = {
  mnl: [16, 1000, 50_000],
  "cdm:full": [14, 40, 1000],
  "cdm:32": [10_000, 50_000],
  sequence: [14, 100, 1000],
  "sequence:16": [50_000],
  blend: [14, 12_000, 50_000],
  mallows: [40, 1000],
  pcmc: [12, 30, 100],
};

/** Requests that use up the budget in each way that there is. */
function heavyRequests(size: number): [route: string, body: object][] {
  const names = (count: number) => range(Math.min(count, size - 1)).map(itemName);
  const ks = [...new Set([2, 3, 5, 7, 12, 40, 300, size - 1].filter((k) => k < size))];
  return [
    ...ks.flatMap((k): [string, object][] => [
      ["top-k", { k, limit: 1000 }],
      ["complete", { k, limit: 10 }],
      ["complete", { k, limit: 1000 }],
      ["sample", { k, count: 1000, picked: names(1) }],
      ["score", { ranking: names(k) }],
    ]),
    ["next", { limit: 1000, query: "i", offered: names(8000), among: names(8000) }],
    ["batch", { queries: range(100).map(() => ({ route: "next", limit: 1000 })) }],
    ["batch", { queries: range(100).map(() => ({ route: "next", query: "it" })) }],
    ["next", { limit: 1000, query: "itme", typos: true, explain: true, picked: names(40) }],
    ["batch", { queries: range(100).map(() => ({ route: "next", query: "itme", explain: true, picked: names(12) })) }],
    ["batch", { queries: range(100).map(() => ({ route: "top-k", k: 5 })) }],
    ["batch", { queries: range(100).map(() => ({ route: "next", picked: ["no such thing was ever on the menu"] })) }],
  ];
}

/** A request in a few words, with lists by their length. */
function labelOf(route: string, { queries, ...fields }: Record<string, unknown>): string {
  if (Array.isArray(queries)) {
    const { route: each, ...request } = queries[0] as Record<string, unknown>;
    return `/batch of ${queries.length} × ${labelOf(String(each), request)}`;
  }
  const parts = Object.entries(fields).map(([name, value]) =>
    Array.isArray(value) ? `${value.length} ${name}` : `${name} ${String(value)}`,
  );
  return [`/${route}`, ...parts].join(", ");
}

async function timeOf(url: string, body: string): Promise<number> {
  const started = performance.now();
  const response = await fetch(url, { method: "POST", body, headers: { "accept-encoding": "identity" } });
  await response.arrayBuffer();
  if (response.status >= 500) throw new Error(`${url} answered ${response.status}`);
  return performance.now() - started;
}

/** The slowest of the heavy requests: one pass finds the suspects, and the median of further runs decides. */
async function slowest(base: string, size: number): Promise<{ milliseconds: number; label: string }> {
  const requests = heavyRequests(size).map(([route, request]) => ({
    route,
    body: JSON.stringify(request),
    milliseconds: 0,
  }));
  for (const request of requests) request.milliseconds = await timeOf(`${base}/${request.route}`, request.body);
  const suspects = requests.sort((a, b) => b.milliseconds - a.milliseconds).slice(0, 6);
  for (const request of suspects) {
    const times = [];
    for (let run = 0; run < 3; run++) times.push(await timeOf(`${base}/${request.route}`, request.body));
    request.milliseconds = median(times);
  }
  const [{ route, body, milliseconds }] = suspects.sort((a, b) => b.milliseconds - a.milliseconds);
  return { milliseconds, label: labelOf(route, JSON.parse(body) as Record<string, unknown>) };
}

export function worstCase(): Promise<void> {
  return new Rig().during(async (rig) => {
    const found: { worker: string; model: string; label: string; milliseconds: number }[] = [];
    for (const [spec, sizes] of Object.entries(SIZES)) {
      for (const size of sizes) {
        for (const representation of parseSpec(spec).ordered ? (["rs"] as const) : (["rs", "re"] as const)) {
          const name = `m${found.length}`;
          await rig.publish(name, benchModel(spec, size, representation));
          for (const worker of RUNTIMES) {
            found.push({
              worker,
              model: `${spec}, ${representation}, ${size} items`,
              ...(await slowest(`http://127.0.0.1:${await rig.port(worker)}/v1/models/${name}`, size)),
            });
          }
        }
      }
    }
    const shown = process.env.NEXTPICK_BENCH_ALL
      ? found
      : RUNTIMES.flatMap((runtime) =>
          found
            .filter(({ worker }) => worker === runtime)
            .sort((a, b) => b.milliseconds - a.milliseconds)
            .slice(0, 3),
        );
    printTable(
      "The slowest requests within the limits",
      ["Worker", "model", "request", "ms"],
      shown.map(({ worker, model, label, milliseconds }) => [worker, model, label, milliseconds.toFixed(0)]),
    );
  });
}
