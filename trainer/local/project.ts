import { randomBytes } from "node:crypto";
import { BUCKET_NAME, COMPATIBILITY_DATE } from "./built-worker.js";

interface Project {
  lite: boolean;
  /** What package.json depends on, for each of the two. */
  nextpick: string;
  wrangler: string;
}

const WRANGLER_CONFIG = `name = "nextpick"
main = "worker.js"
compatibility_date = "${COMPATIBILITY_DATE}"
send_metrics = false
# Keeping names would define a property on every closure of every request.
keep_names = false

[[r2_buckets]]
binding = "MODELS"
bucket_name = "${BUCKET_NAME}"

[observability]
enabled = true

# node_modules/nextpick/docs/deploy.md explains each setting.
# NEXTPICK_TOKEN and NEXTPICK_API_KEY are secrets: use \`wrangler secret put\`, and .dev.vars for \`wrangler dev\`.
[vars]
NEXTPICK_REFRESH_SECONDS = "5"
NEXTPICK_CORS_ORIGINS = "*"

# To limit requests for each client address:
# [[ratelimits]]
# name = "RATE_LIMITER"
# namespace_id = "1001"
# simple = { limit = 200, period = 10 }
`;

/** The files of a Worker's project, by path. */
export function projectFiles({ lite, nextpick, wrangler }: Project): Record<string, string> {
  const manifest = {
    name: "nextpick-worker",
    private: true,
    type: "module",
    scripts: { dev: "wrangler dev", deploy: "wrangler deploy" },
    dependencies: { nextpick },
    devDependencies: { wrangler },
  };
  return {
    "package.json": `${JSON.stringify(manifest, null, 2)}\n`,
    "wrangler.toml": WRANGLER_CONFIG,
    "worker.js": `export { default } from "nextpick/worker${lite ? "/lite" : ""}";\n`,
    ".dev.vars": `NEXTPICK_TOKEN=${randomBytes(24).toString("hex")}\n`,
    ".gitignore": "node_modules/\n.wrangler/\n.dev.vars\n",
  };
}
