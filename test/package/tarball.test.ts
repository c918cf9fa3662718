import { execFileSync, spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { beforeAll, describe, expect, it, vi } from "vitest";
import { scratch } from "../support/files.js";

const file = scratch();
const env = {
  ...process.env,
  CLOUDFLARE_CF_FETCH_ENABLED: "false",
  WRANGLER_HIDE_BANNER: "true",
  WRANGLER_SEND_METRICS: "false",
};
const run = (command, args, cwd = file()) =>
  execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });
const tool = (name) => resolve("node_modules/.bin", name);

const PROGRAM = `
import { loadModel, predict, type Answer } from "nextpick";
import { createClient } from "nextpick/client";

const request = { picked: ["Ham"], limit: 1 };
const client = createClient({ url: "URL", model: "pizza" });
const answers: Answer<"next">[] = [await predict(await loadModel("pizza.onnx"), request), await client.next(request)];
console.log(answers.map(({ items }) => items[0].item).join());
// @ts-expect-error k is required
export const wrong = () => client.topK({});
`;

/** NEXTPICK_PACKAGE names another way to install it, such as a git URL. */
describe("the package, installed in an empty folder", () => {
  beforeAll(() => {
    const source =
      process.env.NEXTPICK_PACKAGE ??
      `./${run("npm", ["pack", "--silent", "--ignore-scripts", "--pack-destination", file()], ".").trim().split("\n").at(-1)}`;
    file("package.json", '{ "type": "module" }');
    run("npm", ["install", "--no-audit", "--no-fund", "--prefer-offline", source]);
    run("npx", ["--no", "nextpick", "train", "node_modules/nextpick/examples/pizza-simulated.csv", "-o", "pizza.onnx"]);
  }, 400_000);

  it("serves, and its library and client import with their types", async () => {
    const server = spawn(file("node_modules/.bin/nextpick"), ["serve", "pizza.onnx", "--port", "0", "--json"], {
      cwd: file(),
    });
    try {
      let output = "";
      server.stdout.on("data", (text) => (output += text));
      const { url } = await vi.waitFor(() => JSON.parse(output), { timeout: 60_000 });
      file("program.ts", PROGRAM.replace("URL", url));
      run(tool("tsc"), ["--strict", "--module", "nodenext", "--target", "es2022", "program.ts"]);
      expect(run(process.execPath, ["program.js"])).toBe("Pineapple,Pineapple\n");
    } finally {
      server.kill();
    }
  });

  it("evaluates on threads, with the TensorFlow.js engine and a report", () => {
    const flags = ["--models", "cdm:2", "--engine", "tfjs", "--folds", "3", "--report", "report.html"];
    expect(
      run("npx", ["--no", "nextpick", "evaluate", "node_modules/nextpick/examples/pizza-simulated.csv", ...flags]),
    ).toMatch(/cdm:2 +rs .* best/);
    expect(readFileSync(file("report.html"), "utf8")).toContain("Pineapple");
  });

  it.each([
    ["full", [], /\.wasm/],
    ["lite", ["--lite"], /playground\.txt/],
  ])("init writes a %s folder that wrangler takes", (folder, flags, module) => {
    run("npx", ["--no", "nextpick", "init", folder, ...flags]);
    const output = run(tool("wrangler"), ["deploy", "--dry-run"], file(folder));
    expect(output).toMatch(module);
    expect(output).toMatch(/MODELS.*nextpick-models/);
  });
});
