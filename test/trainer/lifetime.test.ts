import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { createServer } from "node:net";
import { beforeAll, describe, expect, it, vi } from "vitest";
import { saveModel } from "../../trainer/base/model-files.js";
import { serve } from "../../trainer/commands/serve.js";
import { scratch, startCli } from "../support/files.js";
import { mnlWith, randomModel, upTo } from "../support/models.js";
import { requests, TOKEN } from "../support/worker.js";

const file = scratch();
const PATIENT = { timeout: 60_000, interval: 2 };
beforeAll(() => saveModel(file("m.onnx"), mnlWith({ a: 3, b: 1 })));

async function freePort() {
  const probe = createServer();
  await new Promise((done) => probe.listen(0, "127.0.0.1", done));
  const { port } = probe.address();
  await new Promise((done) => probe.close(done));
  return port;
}

/** Starts serve, and gives the first answer that its port makes. */
async function started() {
  const port = await freePort();
  const run = startCli(["serve", file("m.onnx"), "--lite", "--port", String(port)]);
  const ask = () => requests(() => `http://127.0.0.1:${port}`).ask("m", "next");
  return { ...run, ask, first: await vi.waitFor(ask, PATIENT) };
}

describe("serve", () => {
  it.each(upTo(Number(process.env.NEXTPICK_STARTS ?? 3)))("has its models when its port opens, start %d", async () => {
    const { child, ended, first } = await started();
    child.kill();
    await ended;
    expect([first.status, first.body.items?.[0].item]).toEqual([200, "a"]);
  });

  it("ends, and says why, when workerd dies", async () => {
    const { child, ended, output } = await started();
    await vi.waitFor(() => expect(output.stdout).toContain("Ctrl-C"), PATIENT);
    const workerd = execFileSync("pgrep", ["-P", String(child.pid), "workerd"], { encoding: "utf8" });
    process.kill(Number(workerd), "SIGKILL");
    expect(await ended).toMatchObject({ status: 1, stderr: expect.stringContaining("workerd ended with SIGKILL") });
  });

  it("takes workerd with it when it is killed", async () => {
    const { child, ask } = await started();
    child.kill("SIGKILL");
    await vi.waitFor(() => expect(ask()).rejects.toThrow(), PATIENT);
  });

  it("does not let a file that its state knows undo a later publish, but takes a new file", async () => {
    const options = { port: 0, lite: true, state: file("state"), env: { NEXTPICK_TOKEN: TOKEN } };
    async function firstItem(model, change = () => undefined) {
      const server = await serve([{ name: "m", model }], options);
      try {
        const worker = requests(() => server.url);
        await change(worker);
        return [(await worker.ask("m", "next")).body.items[0].item, server.superseded.has("m")];
      } finally {
        await server.close();
        expect(await server.stopped).toBeUndefined();
      }
    }
    const given = mnlWith({ a: 3, b: 1 });
    expect(await firstItem(given, (worker) => worker.put("m", mnlWith({ a: 1, b: 3 })))).toEqual(["b", false]);
    expect(await firstItem(given)).toEqual(["b", true]);
    expect(await firstItem(mnlWith({ c: 3, b: 1 }))).toEqual(["c", false]);
  });
});

it.each(["SIGINT", "SIGTERM", "SIGHUP"])("%s during a write leaves no draft behind", async (signal) => {
  await saveModel(file("wide.onnx"), randomModel("mnl", 30));
  const drafts = () => readdirSync(file()).filter((name) => name.includes("lists.jsonl"));
  const { child, ended } = startCli(["simulate", file("wide.onnx"), "--count", "100000000", "-o", file("lists.jsonl")]);
  await vi.waitFor(() => expect(drafts()).toHaveLength(1), PATIENT);
  child.kill(signal);
  await ended;
  expect([child.signalCode, drafts()]).toEqual([signal, []]);
});
