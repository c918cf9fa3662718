import { execSync } from "node:child_process";
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";

/* npm runs `prepare` on every install, pack and `npx nextpick`, and twice on an install from git. One build is enough. */

const LAST_BUILT = "dist/worker-lite/lite.js";
const changed = (path) => statSync(path).mtimeMs;
const sources = ["shared", "trainer", "edge", "scripts"].flatMap((folder) =>
  readdirSync(folder, { recursive: true }).map((path) => join(folder, path)),
);

if (!existsSync(LAST_BUILT) || [...sources, "package.json"].some((path) => changed(path) > changed(LAST_BUILT))) {
  execSync("npm run build", { stdio: "inherit" });
}
