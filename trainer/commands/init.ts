import { cp, mkdir, readdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { NextpickError } from "../../shared/errors.js";
import { fileError } from "../base/files.js";
import { packageFile } from "../base/package-root.js";
import { builtWorker, wranglerConfig } from "../local/built-worker.js";

export interface InitOptions {
  lite?: boolean;
}

/** The checkout's own configuration, pointed at the Worker that is built already. */
function configFor(main: string): string {
  const prebuilt = `main = "worker/${main}"\nno_bundle = true\nfind_additional_modules = true`;
  return wranglerConfig()
    .replace(/^main = .*$/m, prebuilt)
    .replace(/^minify = [^]*?^keep_names = .*\n/m, "")
    .replace(/^\[build\]\n.*\n\n/m, "")
    .replace("docs/deploy.md", "nextpick's docs/deploy.md");
}

/** Writes a folder that `wrangler deploy` can deploy. It refuses one that holds anything already. */
export async function init(folder: string, { lite = false }: InitOptions = {}): Promise<void> {
  const built = builtWorker(lite);
  const own = JSON.parse(await readFile(packageFile("package.json"), "utf8")) as {
    devDependencies: { wrangler: string };
  };
  const manifest = {
    name: "nextpick-worker",
    private: true,
    scripts: { deploy: "wrangler deploy" },
    devDependencies: { wrangler: own.devDependencies.wrangler },
  };
  try {
    await mkdir(folder, { recursive: true });
    if ((await readdir(folder)).some((name) => name !== ".git"))
      throw new NextpickError("conflict", `${folder} is not empty. Name a new folder.`);
    await cp(built.folder, join(folder, "worker"), { recursive: true });
    await writeFile(join(folder, "wrangler.toml"), configFor(built.main));
    await writeFile(join(folder, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
    await writeFile(join(folder, ".gitignore"), "node_modules/\n.wrangler/\n.dev.vars\n");
  } catch (error) {
    throw error instanceof NextpickError ? error : fileError(`Cannot write ${folder}`, error);
  }
}
