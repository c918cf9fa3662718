import type * as Core from "@tensorflow/tfjs-core";

export type Tf = typeof Core;

export interface Backend {
  tf: Tf;
  name: string;
}

/** A variable, so that the compiler does not look for an optional package. */
const NATIVE_PACKAGE = "@tensorflow/tfjs-node";

/** The native backend, if it is installed and passes a trial: its operations throw on Node 23 and later. */
async function nativeBackend(): Promise<Backend | undefined> {
  try {
    process.env.TF_CPP_MIN_LOG_LEVEL ??= "2";
    const loaded = (await import(NATIVE_PACKAGE)) as { default?: Tf } & Tf;
    const tf = loaded.default ?? loaded;
    const [total] = tf.tidy(() => tf.sum(tf.softmax(tf.matMul([[1, 2]], [[3], [4]]))).dataSync());
    return total === 1 ? { tf, name: "native (@tensorflow/tfjs-node)" } : undefined;
  } catch {
    return undefined;
  }
}

async function wasmBackend(): Promise<Backend> {
  const tf = await import("@tensorflow/tfjs-core");
  await import("@tensorflow/tfjs-backend-wasm");
  // The loader adds handlers that would rethrow every error of the host program.
  const events = ["uncaughtException", "unhandledRejection"];
  const emitter: NodeJS.EventEmitter = process;
  const before = events.map((event) => emitter.listeners(event));
  if (!(await tf.setBackend("wasm"))) throw new Error("TensorFlow.js could not start its wasm backend");
  events.forEach((event, index) => {
    for (const added of emitter.listeners(event))
      if (!before[index].includes(added)) emitter.off(event, added as () => void);
  });
  return { tf, name: (await tf.env().getAsync("WASM_HAS_SIMD_SUPPORT")) ? "wasm (SIMD)" : "wasm" };
}

let loading: Promise<Backend> | undefined;

export function loadBackend(): Promise<Backend> {
  return (loading ??= nativeBackend().then((native) => native ?? wasmBackend()));
}
