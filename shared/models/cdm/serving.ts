import { addRow } from "../../kernels/add-row.js";
import { sumBy } from "../../lists.js";
import type { Session } from "../../queries/scorer.js";
import type { Parameters } from "../choice-model.js";
import type { GraphEngine, LoadedGraph } from "../graph-engine.js";
import { ABSENT_UTILITY } from "../masked-softmax.js";
import { contextGraph, fullRankGraph, targetGraph } from "../serving-graphs.js";
import type { Terms } from "./terms.js";

/* CDM and sequence models, on the graphs of serving-graphs.ts. A table that the runtime holds is not kept here. */

/** In additions in JavaScript: one product in a graph, and the fixed cost of a run. */
const PRODUCT_COST = 1 / 30;
const RUN_COST = 5000;

export function serveContextModel(
  engine: GraphEngine,
  parameters: Parameters,
  rank: number | undefined,
  addTerms?: Terms,
): Session {
  return (rank ? openLowRank : openFullRank)(engine, parameters, addTerms);
}

function openFullRank(engine: GraphEngine, { context, ...kept }: Parameters, addTerms?: Terms): Session {
  const [absent, offsets, probabilities] = ["absent", "offsets", "probabilities"].map((name) => engine.matrix(name));
  const size = kept.base.length;
  const [zeros, sums] = [new Float32Array(size), new Float64Array(size)];
  const inputs = [absent, offsets];
  const session = engine.load(fullRankGraph(context, size));
  return {
    release: () => session.release(),
    scorer: {
      runs: "graph",
      probabilities(offered, prefixes) {
        absent.writeSets(zeros, 1, offered, prefixes);
        offsets.writeSets(kept.base, ABSENT_UTILITY, offered, prefixes);
        for (let row = 0; addTerms && row < prefixes.length; row++) {
          addTerms(sums.fill(0), prefixes[row]);
          offsets.addToRow(row, sums);
        }
        session.run(inputs, probabilities.shaped(prefixes.length, size));
        return probabilities.floats;
      },
    },
  };
}

/** After a few picks `absent` is nearly all zeros, so the first half is skipped, and the picks' rows are added here. */
function openLowRank(engine: GraphEngine, { target, ...kept }: Parameters, addTerms?: Terms): Session {
  const [absent, hidden, offsets, probabilities] = ["absent", "hidden", "offsets", "probabilities"].map((name) =>
    engine.matrix(name),
  );
  const size = kept.base.length;
  const rank = target.length / size;
  const [zeros, sums] = [new Float32Array(size), new Float64Array(rank)];
  const inputs = [hidden, offsets];
  const secondHalf = engine.load(targetGraph(target, size));
  let firstHalf: LoadedGraph | undefined;
  return {
    release() {
      firstHalf?.release();
      secondHalf.release();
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
          firstHalf ??= engine.load(contextGraph(kept.context, size));
          firstHalf.run([absent], hidden);
        }
        prefixes.forEach((prefix, row) => {
          sums.fill(0);
          if (addsPicks) for (const item of prefix) addRow(sums, kept.context, item);
          addTerms?.(sums, prefix);
          hidden.addToRow(row, sums);
        });
        offsets.writeSets(kept.base, ABSENT_UTILITY, offered, prefixes);
        secondHalf.run(inputs, probabilities.shaped(prefixes.length, size));
        return probabilities.floats;
      },
    },
  };
}
