import { spawn } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll } from "vitest";

/** The folder of real ranking files. Tests that need it are skipped without it. */
export const DATA = process.env.NEXTPICK_DATA && resolve(process.env.NEXTPICK_DATA);
if (DATA && !existsSync(DATA)) throw new Error(`NEXTPICK_DATA is ${DATA}, which does not exist`);
export const real = (name) => join(DATA, name);

export const PIZZA = resolve("examples/pizza-simulated.csv");
export const MAIN = resolve("dist/trainer/cli/main.js");

/** Returns a function that names a file in a fresh folder, and writes it if given content. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "nextpick-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name = "", content = undefined) => {
    if (content !== undefined) writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
}

/** Starts the built command. `ended` gives its status and output. */
export function startCli(args, { input = "", env = {}, node = [] } = {}) {
  const clean = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("NEXTPICK_")));
  const child = spawn(process.execPath, [...node, MAIN, ...args], { env: { ...clean, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
  child.stdin.on("error", () => undefined).end(input);
  const ended = new Promise((done) => child.on("close", (status) => done({ status, ...output })));
  return { child, output, ended };
}

export const cli = (args, options = {}) => startCli(args, options).ended;

export async function cliJson(args, options = {}) {
  const { status, stdout, stderr } = await cli([...args, "--json"], options);
  if (status !== 0) throw new Error(`exit ${status}: ${stderr}`);
  return JSON.parse(stdout);
}
