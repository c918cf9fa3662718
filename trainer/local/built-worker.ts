import { dirname } from "node:path";
import { packageFile } from "../base/package-root.js";

/** Where the build left a Worker: its entry module, beside the modules that it imports. */
export function builtWorker(lite: boolean): { folder: string; main: string } {
  const main = lite ? "lite.js" : "worker.js";
  return { folder: dirname(packageFile("dist", lite ? "worker-lite" : "worker", main)), main };
}

/** The newest that the pinned workerd knows. The checkout's wrangler.toml has the same. */
export const COMPATIBILITY_DATE = "2026-04-26";
export const BUCKET_NAME = "nextpick-models";
