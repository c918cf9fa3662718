import * as onnx from "onnxruntime-web";
import { openOnnxSession } from "../../edge/runtime/onnx-session.js";
import { encodeModel } from "../../shared/file/model-file.js";

onnx.env.wasm.numThreads = 1;

export { onnx };
export const sessionOf = (model) => openOnnxSession(onnx, encodeModel(model), model.metadata);
