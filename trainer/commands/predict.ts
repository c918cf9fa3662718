import { answer } from "../../shared/api/answer.js";
import type { Answer, QueryName, QueryRequest } from "../../shared/api/queries/index.js";
import { plainModel, type ServedModel } from "../../shared/api/served-model.js";
import { encodeModel, versionOf, type Model } from "../../shared/file/model-file.js";
import { useSimd } from "../../shared/kernels/simd.js";
import { kernelsModule } from "../base/kernels.js";

export interface QueryOptions {
  /** The answer's `model` field. */
  name?: string;
}

const prepared = new WeakMap<Model, Promise<ServedModel>>();

async function prepare(model: Model): Promise<ServedModel> {
  useSimd(kernelsModule);
  return plainModel("model", await versionOf(encodeModel(model)), model);
}

/** Answers a query of the HTTP API in this process, with the same request, answer and limits. */
export async function query<Name extends QueryName>(
  model: Model,
  route: Name,
  request: QueryRequest<Name>,
  { name = "model" }: QueryOptions = {},
): Promise<Answer<Name>> {
  const served = prepared.get(model) ?? prepare(model);
  prepared.set(model, served);
  return answer({ ...(await served), name }, route, request);
}

/** What comes next. */
export function predict(
  model: Model,
  request: QueryRequest<"next"> = {},
  options?: QueryOptions,
): Promise<Answer<"next">> {
  return query(model, "next", request, options);
}
