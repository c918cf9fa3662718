import { Log, LogLevel, Miniflare, type MiniflareOptions, type WorkerOptions } from "miniflare";
import { readdirSync } from "node:fs";
import { extname, join } from "node:path";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import type { Bucket } from "../../shared/store/bucket.js";
import { builtWorker, compatibilityDate } from "./built-worker.js";
import type { HostSettings, WorkerSettings } from "./settings.js";

/* Miniflare is started from this file alone, since its next major version changes its options. */

export function workerOptions({ lite = false, env = {}, rateLimit }: WorkerSettings) {
  const { folder, main } = builtWorker(lite);
  const others = readdirSync(folder).filter((file) => file !== main);
  return {
    name: lite ? "nextpick-lite" : "nextpick",
    modulesRoot: folder,
    modules: [
      { type: "ESModule" as const, path: join(folder, main) },
      ...others.map((file) => ({
        type: extname(file) === ".wasm" ? ("CompiledWasm" as const) : ("Text" as const),
        path: join(folder, file),
      })),
    ],
    compatibilityDate: compatibilityDate(),
    r2Buckets: { MODELS: "nextpick-models" },
    bindings: env,
    ...(rateLimit !== undefined && {
      ratelimits: { RATE_LIMITER: { simple: { limit: rateLimit, period: 10 as const } } },
    }),
  };
}

/** The first of the workers answers at the address. */
export function startWorkers(
  workers: WorkerOptions[],
  { host = "127.0.0.1", port = 0, state, onLog }: HostSettings = {},
): Miniflare {
  const options: MiniflareOptions = {
    workers,
    host,
    port,
    cf: false,
    r2Persist: state,
    log: new Log(LogLevel.NONE),
    handleRuntimeStdio(...streams: Readable[]) {
      for (const input of streams) createInterface({ input }).on("line", (line) => onLog?.(line));
    },
  };
  return new Miniflare(options);
}

export async function bucketOf(miniflare: Miniflare, worker?: string): Promise<Bucket> {
  return await miniflare.getR2Bucket("MODELS", worker);
}
