import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { packageFile } from "../base/package-root.js";

/** Where the build left a Worker: its entry module, beside the modules that it imports. */
export function builtWorker(lite: boolean): { folder: string; main: string } {
  const main = lite ? "lite.js" : "worker.js";
  return { folder: dirname(packageFile("dist", lite ? "worker-lite" : "worker", main)), main };
}

export function wranglerConfig(): string {
  return readFileSync(packageFile("wrangler.toml"), "utf8");
}

export function compatibilityDate(): string {
  return /^compatibility_date = "(.*)"/m.exec(wranglerConfig())?.[1] ?? "";
}
