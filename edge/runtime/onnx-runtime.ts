import compiledRuntime from "onnxruntime-web/ort-wasm-simd-threaded.wasm";
import * as onnx from "onnxruntime-web/wasm";
import { decodeMetadata } from "../../shared/file/model-file.js";
import { openOnnxSession } from "./onnx-session.js";
import type { Runtime, Session } from "./runtime.js";

/*
 * onnxruntime-web wants to compile its WebAssembly from bytes, which a Worker may not do. So it is given placeholder
 * bytes, and while it starts, `WebAssembly.instantiate` answers those with the module that was compiled at deployment.
 * This depends on the runtime's loader, which is why its version is pinned exactly.
 */

const PLACEHOLDER = Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0);

type Instantiate = (source: unknown, imports?: WebAssembly.Imports) => Promise<unknown>;

async function startWith(open: () => Promise<Session>): Promise<Session> {
  onnx.env.wasm.numThreads = 1;
  onnx.env.wasm.wasmBinary = PLACEHOLDER;
  const host = WebAssembly as unknown as { instantiate: Instantiate };
  const original = host.instantiate;
  host.instantiate = (source, imports) =>
    source instanceof Uint8Array && source.length === PLACEHOLDER.length
      ? Promise.resolve({ module: compiledRuntime, instance: new WebAssembly.Instance(compiledRuntime, imports) })
      : original(source, imports);
  try {
    return await open();
  } finally {
    host.instantiate = original;
  }
}

/** Settles when the first session has opened or failed. Starting does no I/O, so no cancelled request can strand it. */
let started: Promise<unknown> | undefined;

export const onnxRuntime: Runtime = {
  name: "onnxruntime-web",
  async open(bytes) {
    // Read first, so that a bad file cannot use up the one start that an isolate gets.
    const metadata = decodeMetadata(bytes);
    const open = () => openOnnxSession(onnx, bytes, metadata);
    if (started) return started.then(open);
    const first = startWith(open);
    started = first.catch(() => undefined);
    return first;
  },
};
