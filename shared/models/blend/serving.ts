import type { Session } from "../../queries/scorer.js";
import type { GraphEngine } from "../graph-engine.js";
import { ABSENT_UTILITY } from "../masked-softmax.js";
import { targetGraph } from "../serving-graphs.js";
import { encoderOf } from "./dense.js";
import type { Blend, Vectors } from "./layout.js";
import { PairEffects } from "./pair-effects.js";

function floatVectors({ codes, scales }: Vectors): Float32Array {
  const [vectors, rank] = [new Float32Array(codes), codes.length / scales.length];
  for (let item = 0, cell = 0; item < scales.length; item++)
    for (let d = 0; d < rank; d++) vectors[cell++] *= scales[item];
  return vectors;
}

/** The engine does the products with every item and the softmax. What depends only on the few picks is done here. */
export function serveBlend(engine: GraphEngine, blend: Blend): Session {
  const [hidden, offsets, probabilities] = ["hidden", "offsets", "probabilities"].map((name) => engine.matrix(name));
  const { base, first, weights, gain } = blend;
  const size = base.length;
  const [encode, pairs] = [encoderOf(blend), new PairEffects(blend)];
  const inputs = [hidden, offsets];
  const graph = engine.load(targetGraph(floatVectors(blend), size));
  return {
    release: () => graph.release(),
    scorer: {
      runs: "graph",
      probabilities(offered, prefixes) {
        hidden.shaped(prefixes.length, gain.length).floats.fill(0);
        offsets.writeSets(base, ABSENT_UTILITY, offered, prefixes);
        const { floats } = offsets;
        prefixes.forEach((prefix, row) => {
          if (prefix.length > 0) {
            hidden.addToRow(row, encode(prefix));
            pairs.addTo(floats, row * size, prefix, weights);
          } else if (offered) for (const item of offered) floats[row * size + item] = first[item];
          else floats.set(first, row * size);
        });
        graph.run(inputs, probabilities.shaped(prefixes.length, size));
        return probabilities.floats;
      },
    },
  };
}
