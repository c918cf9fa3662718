import { decodeTrustedModel } from "../../shared/file/model-file.js";
import { choiceModelOf, plainScorer } from "../../shared/queries/scorer.js";
import type { Runtime } from "./runtime.js";

/** Reads the parameters out of the ONNX file and runs the TypeScript models. */
export const plainRuntime: Runtime = {
  name: "lite",
  open(bytes) {
    const model = decodeTrustedModel(bytes);
    return { metadata: model.metadata, scorer: plainScorer(choiceModelOf(model)), release: () => undefined };
  },
};
