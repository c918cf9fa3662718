import type { Hono } from "hono";
import kernels from "../dist/kernels.wasm";
import { compileRequests } from "../shared/api/compile-requests.js";
import { useSimd } from "../shared/kernels/simd.js";
import { appOn, started } from "./app.js";
import type { Bindings } from "./env.js";
import type { AppOptions } from "./options.js";
import { onnxRuntime } from "./runtime/onnx-runtime.js";

useSimd(() => kernels);
// The lite Worker does without, because it would start later.
compileRequests();

export { FeedbackStore } from "./feedback/feedback-store.js";
export type { Env } from "./env.js";
export type { AppOptions } from "./options.js";

/** The Worker as a Hono app, to export or to mount with `app.route`. */
export const createApp = (options?: AppOptions): Hono<Bindings> => appOn(onnxRuntime, options);

export default started(createApp());
