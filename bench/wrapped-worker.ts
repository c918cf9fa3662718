import { buildSync } from "esbuild";
import { join } from "node:path";
import { builtWorker } from "../trainer/local/built-worker.js";
import { workerOptions } from "../trainer/local/local-worker.js";
import { TOKEN } from "./rig.js";

/** A built Worker behind an entry module of one's own, which has `createApp` and the wrapped buckets in scope. */
export function wrappedWorker(lite: boolean, source: string, env: Record<string, string> = {}) {
  const options = workerOptions({ lite, env: { NEXTPICK_TOKEN: TOKEN, ...env } });
  const main = `./${builtWorker(lite).main}`;
  const imports = `import { createApp } from "${main}"; export { FeedbackStore } from "${main}";
    import { intercepted, WriteRate } from "./bench/wrapped-bucket.ts";`;
  const [{ text: contents }] = buildSync({
    stdin: { contents: imports + source, resolveDir: "." },
    bundle: true,
    external: [main],
    format: "esm",
    write: false,
  }).outputFiles;
  const entry = { type: "ESModule" as const, path: join(options.modulesRoot, "entry.js"), contents };
  return { ...options, modules: [entry, ...options.modules] };
}
