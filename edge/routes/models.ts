import { modelAnswer, modelsAnswer, type ModelsAnswer } from "../../shared/api/answers.js";
import { describeModel } from "../../shared/api/served-model.js";
import { cachePolicy, json } from "../http/respond.js";
import type { Stores } from "../store/access.js";
import type { ServedModels } from "../store/served-models.js";
import { MODEL_PATH, parameter, type Route } from "./route.js";

export function modelRoutes(models: ServedModels, stores: Stores): Route[] {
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
      handle(call) {
        const reference = parameter(call, "name");
        return models.use(call, reference, (model) =>
          json(call, describeModel(model), cachePolicy(call, reference.includes("@"))),
        );
      },
    },
  ];
}
