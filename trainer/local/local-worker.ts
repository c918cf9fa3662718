import { Log, LogLevel, Miniflare, type MiniflareOptions } from "miniflare";
import type { ChildProcess } from "node:child_process";
import { randomUUID } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import type { Bucket } from "../../shared/store/bucket.js";
import { packageFile } from "../base/package-root.js";
import { BUCKET_NAME, builtWorker, COMPATIBILITY_DATE } from "./built-worker.js";
import { newestChild, tieToThisProcess } from "./lifeline.js";
import { localBucket } from "./local-bucket.js";
import type { HostSettings, WorkerSettings } from "./settings.js";

/* Miniflare is started from this file alone, since its next major version changes its options. */

const BUCKETS = { MODELS: BUCKET_NAME };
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
      ...others.map((file) => ({ type: "CompiledWasm" as const, path: join(folder, file) })),
    ],
    compatibilityDate: COMPATIBILITY_DATE,
    r2Buckets: BUCKETS,
    durableObjects: { FEEDBACK: { className: "FeedbackStore", useSQLite: true } },
    bindings: { NEXTPICK_FEEDBACK: "open", ...env },
    ...(rateLimit !== undefined && {
      ratelimits: { RATE_LIMITER: { simple: { limit: rateLimit, period: 10 as const } } },
    }),
  };
}

function gatewayOptions() {
  const script = readFileSync(packageFile("dist", "trainer", "local", "bucket-gateway.js"), "utf8");
  return { name: GATEWAY, modules: true, script, compatibilityDate: COMPATIBILITY_DATE, r2Buckets: BUCKETS };
}

/** Stands first when there is no Worker, since the first answers whoever finds the port. */
const CLOSED_DOOR = {
  name: "starting",
  modules: true,
  script: "export default { fetch: () => new Response(null, { status: 503 }) }",
  compatibilityDate: COMPATIBILITY_DATE,
};

function hostOptions(
  workers: WorkerOptions[],
  { host = "127.0.0.1", port = 0, state, onLog }: HostSettings,
  onStart?: (workerd: ChildProcess) => void,
): MiniflareOptions {
  return {
    workers: [...(workers.length > 0 ? workers : [CLOSED_DOOR]), gatewayOptions()],
    host,
    port,
    cf: false,
    r2Persist: state,
    durableObjectsPersist: state,
    log: new Log(LogLevel.NONE),
    // Miniflare calls this straight after it starts workerd.
    handleRuntimeStdio(...streams: Readable[]) {
      const workerd = newestChild();
      if (workerd) {
        tieToThisProcess(workerd);
        onStart?.(workerd);
      }
      for (const input of streams) createInterface({ input }).on("line", (line) => onLog?.(line));
    },
  };
}

/** The first of the workers answers at the address. */
export function startWorkers(workers: WorkerOptions[], settings: HostSettings = {}): Miniflare {
  return new Miniflare(hostOptions(workers, settings));
}

export interface LocalWorker {
  url: string;
  /** How workerd ended: its signal or its exit status. */
  ended: Promise<string>;
  close(): Promise<void>;
}

/** Runs the Worker. Its port opens only after `fill` is done, which has the bucket in a first workerd with no Worker. */
export async function runWorker(
  settings: WorkerSettings & HostSettings,
  fill: (bucket: Bucket) => Promise<void>,
): Promise<LocalWorker> {
  const miniflare = startWorkers([], { ...settings, host: "127.0.0.1", port: 0 });
  try {
    await miniflare.ready;
    await fill(bucketOf(miniflare));
    let onEnd: (how: string) => void;
    const ended = new Promise<string>((resolve) => (onEnd = resolve));
    const watch = (workerd: ChildProcess) =>
      workerd.once("exit", (status, signal) => onEnd(signal ?? `status ${status}`));
    // Lists are kept under the Worker's name, and a state must serve both.
    await miniflare.setOptions(hostOptions([{ ...workerOptions(settings), name: "nextpick" }], settings, watch));
    return { url: (await miniflare.ready).origin, ended, close: () => miniflare.dispose() };
  } catch (error) {
    await miniflare.dispose().catch(() => undefined);
    throw error;
  }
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
