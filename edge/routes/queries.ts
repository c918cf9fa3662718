import { answer, answerBatch } from "../../shared/api/answer.js";
import { ANSWERS, batchAnswer } from "../../shared/api/answers.js";
import { batchRequest, QUERY_NAMES, REQUESTS, type QueryName } from "../../shared/api/requests.js";
import type { ServedModel } from "../../shared/api/served-model.js";
import type { Call } from "../env.js";
import { readJson, readParameters } from "../http/request-body.js";
import { cachePolicy, json } from "../http/respond.js";
import { accessOf } from "../store/access.js";
import type { LiveModels } from "../store/live-models.js";
import { MODEL_PATH, parameter, type Route } from "./route.js";

const SUMMARIES: Record<QueryName, string> = {
  next: "What comes next?",
  score: "How likely is this list?",
  "top-k": "How likely is each item to be in the first k?",
  complete: "The likeliest ways to go on, to a list of k",
  sample: "Random lists",
  eliminate: "What goes last? For RE models only",
};

export function queryRoutes(models: LiveModels): Route[] {
  const handler =
    (read: (call: Call) => unknown, ask: (model: ServedModel, body: unknown) => Promise<{ version: string }>) =>
    async (call: Call) => {
      // The body comes first, so that a slow client holds no session.
      const body = await read(call);
      const reference = parameter(call, "name");
      return json(
        call,
        await models.use(reference, accessOf(call), (model) => ask(model, body)),
        cachePolicy(call, reference),
      );
    };
  const route = (method: "get" | "post", name: QueryName): Route => ({
    method,
    path: `${MODEL_PATH}/${name}`,
    summary: SUMMARIES[name],
    access: "reader",
    request: REQUESTS[name],
    answer: ANSWERS[name],
    handle: handler(method === "get" ? readParameters : readJson, (model, body) => answer(model, name, body)),
  });
  return [
    route("get", "next"),
    ...QUERY_NAMES.map((name) => route("post", name)),
    route("get", "top-k"),
    {
      method: "post",
      path: `${MODEL_PATH}/batch`,
      summary: "Several queries, within one budget",
      access: "reader",
      request: batchRequest,
      answer: batchAnswer,
      handle: handler(readJson, answerBatch),
    },
  ];
}
