import { curlLine } from "../../shared/curl.js";
import { NextpickError } from "../../shared/errors.js";
import { predict } from "../commands/predict.js";
import { serve, type ServeOptions, type Server } from "../commands/serve.js";
import { print, printJson, printNote } from "./messages.js";

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const SETTINGS = ["TOKEN", "API_KEY", "CORS_ORIGINS", "REFRESH_SECONDS", "CACHE_BYTES", "LOG"].map(
  (name) => `NEXTPICK_${name}`,
);

async function announce({ url, models }: Server, env: Record<string, string>): Promise<void> {
  const lines = [
    `Serving ${models.size > 0 ? [...models.keys()].join(", ") : "the local bucket"} at ${url}, with a playground at ${url}/`,
  ];
  for (const [name, model] of models) {
    const [{ item }] = (await predict(model, { limit: 1 })).items;
    lines.push(curlLine(`${url}/v1/models/${name}/next`, { picked: [item], limit: 3 }, Boolean(env.NEXTPICK_API_KEY)));
  }
  const publishing = env.NEXTPICK_TOKEN
    ? `To publish: nextpick publish MODEL.onnx --name NAME --url ${url}`
    : "Publishing is off, since NEXTPICK_TOKEN is not set.";
  print(...lines, publishing, "Press Ctrl-C to stop.");
}

export async function run(files: string[], flags: ServeOptions & { json?: boolean }): Promise<void> {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(
      (entry): entry is [string, string] => SETTINGS.includes(entry[0]) && entry[1] !== undefined,
    ),
  );
  if (files.length === 0 && !flags.state && !env.NEXTPICK_TOKEN) {
    throw new NextpickError(
      "bad-usage",
      "There is nothing to serve. Name a model file, give --state, or set NEXTPICK_TOKEN to publish to it.",
    );
  }
  const server = await serve(files, { ...flags, env, onLog: printNote });
  // Until here Miniflare's own handlers kill workerd and exit. From here, the bucket is closed first.
  const stopped = new Promise((resolve) => {
    for (const signal of STOP_SIGNALS) process.removeAllListeners(signal).on(signal, resolve);
  });
  try {
    if (flags.json) printJson({ url: server.url, models: [...server.models.keys()] });
    else await announce(server, env);
    await stopped;
  } finally {
    await server.close();
  }
}
