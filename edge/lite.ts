import { createApp } from "./app.js";
import { plainRuntime } from "./runtime/plain-runtime.js";

export default createApp(plainRuntime);
