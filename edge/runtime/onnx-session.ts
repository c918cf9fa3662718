import type * as Onnx from "onnxruntime-web/wasm";
import type { Metadata } from "../../shared/file/metadata.js";
import type { Items } from "../../shared/lists.js";
import type { Session } from "./runtime.js";

export type OnnxRuntime = Pick<typeof Onnx, "InferenceSession" | "Tensor">;

function availableMask(size: number, offered: Items | undefined, prefixes: readonly Items[]): Float32Array {
  const mask = new Float32Array(prefixes.length * size);
  if (!offered) mask.fill(1);
  else {
    for (const item of offered) mask[item] = 1;
    for (let row = 1; row < prefixes.length; row++) mask.copyWithin(row * size, 0, size);
  }
  prefixes.forEach((prefix, row) => {
    for (const item of prefix) mask[row * size + item] = 0;
  });
  return mask;
}

/** Written as pairs of 32-bit halves, the low one first, which spares making a BigInt of every pick. */
function paddedPicks(prefixes: readonly Items[], length: number): BigInt64Array {
  const halves = new Int32Array(2 * prefixes.length * length).fill(-1);
  prefixes.forEach((prefix, row) => {
    for (let step = 0, at = 2 * row * length; step < prefix.length; step++, at += 2) {
      halves[at] = prefix[step];
      halves[at + 1] = 0;
    }
  });
  return new BigInt64Array(halves.buffer);
}

export async function openOnnxSession(
  { InferenceSession, Tensor }: OnnxRuntime,
  bytes: Uint8Array,
  metadata: Metadata,
): Promise<Session> {
  const size = metadata.items.length;
  const session = await InferenceSession.create(bytes, { logSeverityLevel: 3 });
  const takesPicks = session.inputNames.includes("picked");
  return {
    metadata,
    release: () => session.release(),
    scorer: {
      runs: "graph",
      async probabilities(offered, prefixes) {
        const feeds: Record<string, Onnx.Tensor> = {
          available: new Tensor("float32", availableMask(size, offered, prefixes), [prefixes.length, size]),
        };
        if (takesPicks) {
          const length = prefixes.reduce((longest, prefix) => Math.max(longest, prefix.length), 1);
          feeds.picked = new Tensor("int64", paddedPicks(prefixes, length), [prefixes.length, length]);
        }
        return (await session.run(feeds)).probabilities.data as Float32Array;
      },
    },
  };
}
