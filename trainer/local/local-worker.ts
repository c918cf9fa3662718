import { Log, LogLevel, Miniflare, type MiniflareOptions } from "miniflare";
import { randomUUID } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import type { Bucket } from "../../shared/store/bucket.js";
import { packageFile } from "../base/package-root.js";
import { builtWorker, compatibilityDate } from "./built-worker.js";
import { localBucket } from "./local-bucket.js";
import type { HostSettings, WorkerSettings } from "./settings.js";

/* Miniflare is started from this file alone, since its next major version changes its options. */

const BUCKETS = { MODELS: "nextpick-models" };
/** Miniflare hands a request to any Worker that a header names, so this name is a secret that guards the bucket. */
const GATEWAY = `gateway-${randomUUID()}`;

/** What each Worker has besides its code. Miniflare's own `WorkerOptions` resolves to `any` in this version. */
interface WorkerOptions {
  name: string;
  compatibilityDate: string;
  r2Buckets: Record<string, string>;
}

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
    r2Buckets: BUCKETS,
    bindings: env,
    ...(rateLimit !== undefined && {
      ratelimits: { RATE_LIMITER: { simple: { limit: rateLimit, period: 10 as const } } },
    }),
  };
}

function gatewayOptions() {
  const script = readFileSync(packageFile("dist", "trainer", "local", "bucket-gateway.js"), "utf8");
  return { name: GATEWAY, modules: true, script, compatibilityDate: compatibilityDate(), r2Buckets: BUCKETS };
}

/** The first of the workers answers at the address. */
export function startWorkers(
  workers: WorkerOptions[],
  { host = "127.0.0.1", port = 0, state, onLog }: HostSettings = {},
): Miniflare {
  const options: MiniflareOptions = {
    workers: [...workers, gatewayOptions()],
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

export function bucketOf(miniflare: Miniflare): Bucket {
  return localBucket(async (parameters, body) => {
    const headers = { "MF-Route-Override": GATEWAY };
    const url = `http://localhost/?${parameters.toString()}`;
    const response = await miniflare.dispatchFetch(url, { method: "POST", headers, body });
    if (!response.ok) throw new Error(`the local bucket failed: ${(await response.text()).split("\n")[0]}`);
    return Buffer.from(await response.arrayBuffer());
  });
}
