import type { Hono } from "hono";
import kernels from "../dist/kernels.wasm";
import { messageOf } from "../shared/errors.js";
import { useSimd } from "../shared/kernels/simd.js";
import { appOn, started } from "./app.js";
import type { Bindings } from "./env.js";
import { log } from "./log.js";
import type { AppOptions } from "./options.js";
import { rehearse } from "./rehearse.js";
import { plainRuntime } from "./runtime/plain-runtime.js";

useSimd(() => kernels);

// The Worker is only slower to its first answer without it, so a failure must not stop the start.
await rehearse(plainRuntime).catch((error: unknown) => log("error", "rehearsal-failed", { message: messageOf(error) }));

export { FeedbackStore } from "./feedback/feedback-store.js";
export type { Env } from "./env.js";
export type { AppOptions } from "./options.js";

/** The Worker as a Hono app, to export or to mount with `app.route`. */
export const createApp = (options?: AppOptions): Hono<Bindings> => appOn(plainRuntime, options);

export default started(createApp());
