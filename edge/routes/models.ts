import { modelAnswer, modelsAnswer, type ModelsAnswer } from "../../shared/api/answers.js";
import { describeModel } from "../../shared/api/served-model.js";
import { cachePolicy, json } from "../http/respond.js";
import type { Stores } from "../store/access.js";
import type { LiveModels } from "../store/live-models.js";
import { MODEL_PATH, parameter, type Route } from "./route.js";

export function modelRoutes(models: LiveModels, stores: Stores): Route[] {
  return [
    {
      method: "get",
      path: "/v1/models",
      summary: "The models and their live versions",
      access: "reader",
      answer: modelsAnswer,
      async handle(call) {
        const store = stores.toRead(call);
        const entries = (await store.names()).map(async (name) => {
          const pointer = await store.pointer(name);
          return pointer ? [{ name, model: name, version: pointer.version }] : [];
        });
        const body: ModelsAnswer = { models: (await Promise.all(entries)).flat() };
        return json(call, body, cachePolicy(call));
      },
    },
    {
      method: "get",
      path: MODEL_PATH,
      summary: "A model's items and metadata",
      access: "reader",
      answer: modelAnswer,
      async handle(call) {
        const reference = parameter(call, "name");
        return json(
          call,
          await models.use(reference, stores.access(call), describeModel),
          cachePolicy(call, reference),
        );
      },
    },
  ];
}
