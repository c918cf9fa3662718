import { afterAll, beforeAll } from "vitest";
import { encodeModel } from "../../shared/file/model-file.js";
import { serve } from "../../trainer/commands/serve.js";

export const TOKEN = "test-token-0123456789";
export const AUTHORISED = { authorization: `Bearer ${TOKEN}` };
export const RUNTIMES = [
  ["onnxruntime-web", false],
  ["lite", true],
];

/** Requests to a Worker at `base()`. Each gives the status, headers and parsed body. */
export function requests(base) {
  async function send(method, path, body = undefined, headers = {}) {
    const response = await fetch(base() + path, { method, body, headers, duplex: "half" });
    const text = await response.text();
    const isJson = response.headers.get("content-type")?.includes("json") && text;
    return { status: response.status, headers: response.headers, text, body: isJson ? JSON.parse(text) : undefined };
  }
  return {
    send,
    ask: (model, route, body = {}, headers = {}) =>
      send("POST", `/v1/models/${model}/${route}`, JSON.stringify(body), headers),
    put: (name, model, headers = AUTHORISED) =>
      send("PUT", `/v1/models/${name}`, model.metadata ? encodeModel(model) : model, headers),
  };
}

/** Runs the built Worker in Miniflare for the tests of the enclosing block. */
export function useWorker(models = {}, options = {}) {
  const worker = { url: "", logs: [], ...requests(() => worker.url) };
  let server;
  beforeAll(async () => {
    const sources = Object.entries(models).map(([name, model]) => ({ name, model }));
    server = await serve(sources, {
      port: 0,
      env: { NEXTPICK_TOKEN: TOKEN },
      onLog: (line) => worker.logs.push(line),
      ...options,
    });
    worker.url = server.url;
  });
  afterAll(() => server?.close());
  return worker;
}
