import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

/** Bundles both Workers exactly as `wrangler deploy` would, without touching the network. */

const wrangler = join(dirname(createRequire(import.meta.url).resolve("wrangler/package.json")), "bin", "wrangler.js");
const env = {
  ...process.env,
  CLOUDFLARE_CF_FETCH_ENABLED: "false",
  WRANGLER_HIDE_BANNER: "true",
  WRANGLER_SEND_METRICS: "false",
  WRANGLER_LOG: "error",
};

for (const [entry, folder] of [
  ["worker", "dist/worker"],
  ["lite", "dist/worker-lite"],
]) {
  rmSync(folder, { recursive: true, force: true });
  execFileSync(process.execPath, [wrangler, "deploy", `edge/${entry}.ts`, "--dry-run", "--outdir", folder], {
    env,
    stdio: ["ignore", "inherit", "inherit"],
  });
  for (const unused of ["README.md", `${entry}.js.map`]) rmSync(join(folder, unused), { force: true });
}
