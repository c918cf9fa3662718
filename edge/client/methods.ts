import type { ModelAnswer } from "../../shared/api/answers.js";
import type { BatchAnswer, BatchQuery } from "../../shared/api/batch.js";
import type { Answer, QueryName, QueryRequest } from "../../shared/api/queries/index.js";
import { QUERY_NAMES } from "./query-names.js";

export interface CallOptions {
  /** Aborting rejects with the signal's reason. */
  signal?: AbortSignal;
}

type MethodName<Name> = Name extends `${infer Head}-${infer Rest}` ? `${Head}${Capitalize<MethodName<Rest>>}` : Name;

type QueryMethods = {
  [Name in QueryName as MethodName<Name>]: (
    request: QueryRequest<Name>,
    options?: CallOptions,
  ) => Promise<Answer<Name>>;
};

/** A method for each query, named as its route is, in camel case. */
export interface Client extends QueryMethods {
  batch: (queries: BatchQuery[], options?: CallOptions) => Promise<BatchAnswer>;
  metadata: (options?: CallOptions) => Promise<ModelAnswer>;
}

/** What answers a client's calls: a Worker, or a model in this process. */
export interface Transport {
  ask(route: QueryName | "batch", body: object, options?: CallOptions): Promise<unknown>;
  metadata: Client["metadata"];
}

export function clientOver(transport: Transport): Client {
  const queries = QUERY_NAMES.map((name) => [
    name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase()),
    (request?: object, options?: CallOptions) => transport.ask(name, request ?? {}, options),
  ]);
  return {
    ...(Object.fromEntries(queries) as QueryMethods),
    batch: (list, options) => transport.ask("batch", { queries: list }, options) as Promise<BatchAnswer>,
    metadata: transport.metadata,
  };
}
