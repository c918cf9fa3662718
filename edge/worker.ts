import { createApp } from "./app.js";
import { onnxRuntime } from "./runtime/onnx-runtime.js";

export default createApp(onnxRuntime);
