import startModule from "onnxruntime-web/ort-wasm-simd-threaded.mjs";
import compiled from "onnxruntime-web/ort-wasm-simd-threaded.wasm";
import { parseSpec } from "../../shared/models/index.js";
import { OnnxEngine } from "./onnx-engine.js";
import { OnnxLibrary } from "./onnx-library.js";
import { openOnnxSession } from "./onnx-session.js";
import { plainRuntime } from "./plain-runtime.js";
import type { Runtime } from "./runtime.js";

/** A Worker may not compile WebAssembly from bytes, so the loader is handed the module that was compiled at deployment. */
async function start(): Promise<OnnxEngine> {
  const module = await startModule({
    numThreads: 1,
    instantiateWasm: (imports, done) => done(new WebAssembly.Instance(compiled, imports), compiled),
  });
  return new OnnxEngine(new OnnxLibrary(module));
}

/** Starting does no I/O, so no cancelled request can strand those that wait for it. */
let started: Promise<OnnxEngine> | undefined;

export const onnxRuntime: Runtime = {
  name: "onnxruntime-web",
  // onnxruntime-web would widen a file's 8-bit tensors to floats, and so take four times the memory and the time.
  open: async (file) =>
    parseSpec(file.metadata.model).storage
      ? plainRuntime.open(file)
      : openOnnxSession(await (started ??= start()), file),
};
