import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { NextpickError } from "../../shared/errors.js";

/** This file is in trainer/base/ as source, and in dist/trainer/base/ once built. */
const ROOT = fileURLToPath(new URL(import.meta.url.endsWith(".ts") ? "../.." : "../../..", import.meta.url));

/** A file of the installed package or the checkout. */
export function packageFile(...parts: string[]): string {
  const path = join(ROOT, ...parts);
  if (existsSync(path)) return path;
  throw new NextpickError("unavailable", `${path} is missing. In a checkout, run npm run build.`);
}
