import * as onnx from "onnxruntime-web";
import startModule from "onnxruntime-web/ort-wasm-simd-threaded.mjs";
import { OnnxEngine } from "../../edge/runtime/onnx-engine.js";
import { OnnxLibrary } from "../../edge/runtime/onnx-library.js";
import { openOnnxSession } from "../../edge/runtime/onnx-session.js";
import { encodeModel, trustedFile } from "../../shared/file/model-file.js";

onnx.env.wasm.numThreads = 1;

export { onnx };

/** The model as the default Worker runs it. */
export const engine = new OnnxEngine(new OnnxLibrary(await startModule({ numThreads: 1 })));
export const sessionOf = (model) => openOnnxSession(engine, trustedFile(encodeModel(model)));

/** The model's file, run as docs/model-file.md says, through the package's own interface and none of our code. */
export async function fileScorer(model) {
  const session = await onnx.InferenceSession.create(encodeModel(model));
  const universe = model.metadata.items.map((_, item) => item);
  return {
    async probabilities(offered = universe, prefixes) {
      const length = Math.max(...prefixes.map((prefix) => prefix.length));
      const mask = prefixes.flatMap((prefix) =>
        universe.map((item) => +(offered.includes(item) && !prefix.includes(item))),
      );
      const picks = prefixes.flatMap((prefix) => Array.from({ length }, (_, step) => BigInt(prefix[step] ?? -1)));
      const feeds = { available: new onnx.Tensor("float32", mask, [prefixes.length, universe.length]) };
      if (session.inputNames.includes("picked"))
        feeds.picked = new onnx.Tensor("int64", BigInt64Array.from(picks), [prefixes.length, length]);
      return (await session.run(feeds)).probabilities.data;
    },
  };
}
