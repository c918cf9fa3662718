import type { Answer, BatchAnswer, ModelAnswer, ModelsAnswer } from "../../shared/api/answers.js";
import type { BatchQuery, QueryName, QueryRequest } from "../../shared/api/requests.js";
import { errorOf, isProblem, NextpickApiError } from "./errors.js";

export type {
  Answer,
  BatchAnswer,
  ItemProbability,
  ModelAnswer,
  ModelsAnswer,
  Problem,
} from "../../shared/api/answers.js";
export type { BatchQuery, QueryName, QueryRequest } from "../../shared/api/requests.js";
export { isProblem, NextpickApiError, type ApiErrorCode } from "./errors.js";
export { latest } from "./latest.js";

export interface ServerOptions {
  /** The Worker's address, such as https://nextpick.example.workers.dev. */
  url: string;
  apiKey?: string;
  fetch?: typeof fetch;
}

export interface ClientOptions extends ServerOptions {
  /** A name, or name@version. */
  model: string;
}

export interface CallOptions {
  /** Aborting rejects with the signal's reason. */
  signal?: AbortSignal;
}

type Query<Name extends QueryName> = (request: QueryRequest<Name>, options?: CallOptions) => Promise<Answer<Name>>;

export interface Client {
  next: Query<"next">;
  score: Query<"score">;
  topK: Query<"top-k">;
  complete: Query<"complete">;
  sample: Query<"sample">;
  eliminate: Query<"eliminate">;
  batch: (queries: BatchQuery[], options?: CallOptions) => Promise<BatchAnswer>;
  metadata: (options?: CallOptions) => Promise<ModelAnswer>;
}

async function send<Result>(
  server: ServerOptions,
  path: string,
  body: object | undefined,
  { signal }: CallOptions = {},
): Promise<Result> {
  const { url, apiKey, fetch: fetchFrom = fetch } = server;
  // With no JSON content type, a browser needs no preflight before a keystroke's request.
  const headers: Record<string, string> = apiKey ? { authorization: `Bearer ${apiKey}` } : {};
  let response: Response;
  let text: string;
  try {
    response = await fetchFrom(`${url.replace(/\/+$/, "")}/v1/models${path}`, {
      method: body ? "POST" : "GET",
      body: body && JSON.stringify(body),
      headers,
      signal,
    });
    text = await response.text();
  } catch (cause) {
    signal?.throwIfAborted();
    throw new NextpickApiError("network", `Cannot reach ${url}.`, 0, undefined, { cause });
  }
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    value = undefined;
  }
  if (response.ok && value) return value as Result;
  throw isProblem(value)
    ? errorOf(value)
    : new NextpickApiError(
        "bad-response",
        `${url} answered ${response.status}, and not as nextpick does.`,
        response.status,
      );
}

export function createClient(options: ClientOptions): Client {
  const path = `/${encodeURIComponent(options.model)}`;
  const query =
    <Name extends QueryName>(name: Name): Query<Name> =>
    (request, call) =>
      send(options, `${path}/${name}`, request ?? {}, call);
  return {
    next: query("next"),
    score: query("score"),
    topK: query("top-k"),
    complete: query("complete"),
    sample: query("sample"),
    eliminate: query("eliminate"),
    batch: (queries, call) => send(options, `${path}/batch`, { queries }, call),
    metadata: (call) => send(options, path, undefined, call),
  };
}

export function listModels(server: ServerOptions, options?: CallOptions): Promise<ModelsAnswer> {
  return send(server, "", undefined, options);
}
