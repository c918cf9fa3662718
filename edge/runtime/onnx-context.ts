import { writeOnnx } from "../../shared/file/write-onnx.js";
import { sumBy } from "../../shared/lists.js";
import { addRow } from "../../shared/models/cdm/index.js";
import { contextGraph, fullRankGraph, targetGraph } from "../../shared/models/cdm/serving-graphs.js";
import type { ModelKind, Parameters } from "../../shared/models/choice-model.js";
import { ABSENT_UTILITY } from "../../shared/models/masked-softmax.js";
import type { OnnxPorts } from "./onnx-ports.js";
import type { Session } from "./runtime.js";

/* CDM and sequence models, on the graphs of shared/graphs/serving.ts. A table that the runtime holds is not kept here. */

/** In additions in JavaScript: one product in a graph, and the fixed cost of a run. */
const PRODUCT_COST = 1 / 30;
const RUN_COST = 5000;

export function openFullRank(ports: OnnxPorts, kind: ModelKind, { context, ...kept }: Parameters): Session {
  const { library, absent, offsets, probabilities } = ports;
  const size = kept.base.length;
  const [zeros, sums] = [new Float32Array(size), new Float64Array(size)];
  const addTerms = kind.furtherTerms?.(kept, size);
  const inputs = [absent, offsets];
  const session = library.createSession(writeOnnx(fullRankGraph(context, size)));
  return {
    release: () => library.releaseSession(session),
    scorer: {
      runs: "graph",
      probabilities(offered, prefixes) {
        absent.writeSets(zeros, 1, offered, prefixes);
        offsets.writeSets(kept.base, ABSENT_UTILITY, offered, prefixes);
        for (let row = 0; addTerms && row < prefixes.length; row++) {
          addTerms(sums.fill(0), prefixes[row]);
          offsets.addToRow(row, sums);
        }
        library.run(session, inputs, probabilities.shaped(prefixes.length, size));
        return probabilities.floats;
      },
    },
  };
}

/** After a few picks `absent` is nearly all zeros, so the first half is skipped, and the picks' rows are added here. */
export function openLowRank(ports: OnnxPorts, kind: ModelKind, { target, ...kept }: Parameters): Session {
  const { library, absent, hidden, offsets, probabilities } = ports;
  const size = kept.base.length;
  const rank = target.length / size;
  const [zeros, sums] = [new Float32Array(size), new Float64Array(rank)];
  const addTerms = kind.furtherTerms?.(kept, size);
  const inputs = [hidden, offsets];
  const secondHalf = library.createSession(writeOnnx(targetGraph(target, size)));
  let firstHalf: number | undefined;
  return {
    release() {
      if (firstHalf) library.releaseSession(firstHalf);
      library.releaseSession(secondHalf);
    },
    scorer: {
      runs: "graph",
      probabilities(offered, prefixes) {
        const picks = sumBy(prefixes, (prefix) => prefix.length);
        const addsPicks = !offered && picks * rank <= RUN_COST + PRODUCT_COST * prefixes.length * size * rank;
        hidden.shaped(prefixes.length, rank);
        if (addsPicks) hidden.floats.fill(0);
        else {
          absent.writeSets(zeros, 1, offered, prefixes);
          firstHalf ??= library.createSession(writeOnnx(contextGraph(kept.context, size)));
          library.run(firstHalf, [absent], hidden);
        }
        prefixes.forEach((prefix, row) => {
          sums.fill(0);
          if (addsPicks) for (const item of prefix) addRow(sums, kept.context, item);
          addTerms?.(sums, prefix);
          hidden.addToRow(row, sums);
        });
        offsets.writeSets(kept.base, ABSENT_UTILITY, offered, prefixes);
        library.run(secondHalf, inputs, probabilities.shaped(prefixes.length, size));
        return probabilities.floats;
      },
    },
  };
}
