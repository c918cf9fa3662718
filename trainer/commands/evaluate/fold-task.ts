import { parseSpec } from "../../../shared/models/index.js";
import type { Listener } from "../../base/progress.js";
import { minibatchOf } from "../../models/index.js";
import type { Holdout } from "../../score/holdouts.js";
import type { Contender } from "../../score/results.js";
import { Moments } from "../../score/statistics.js";
import { tallyFit, type Tally } from "../../score/tally.js";
import { fitModel, problemOf, type TrainOptions } from "../../select/fit-model.js";

/** Plain data, so that it can go to a worker thread. */
export interface FoldTask extends Holdout {
  contenders: readonly Contender[];
  options: Pick<TrainOptions, "l2" | "seed" | "engine" | "maxIterations" | "items">;
}

export interface FoldResult {
  tallies: Tally[];
  notes: string[];
}

/** Fits every contender afresh on one fold's training part, and scores it on the rest. */
export default async function runFold(
  { train, test, validation, contenders, options }: FoldTask,
  { onProgress }: Listener = {},
): Promise<FoldResult> {
  const notes: string[] = [];
  const scored: ReturnType<typeof tallyFit>[] = [];
  for (const contender of contenders) {
    onProgress?.(contender.model, scored.length / contenders.length);
    const hasMinibatches = contender.model !== "auto" && minibatchOf(parseSpec(contender.model));
    const engine = options.engine === "tfjs" && !hasMinibatches ? undefined : options.engine;
    const all = { ...options, ...contender, engine, validation, onNote: (text: string) => notes.push(text) };
    const fit = await fitModel(train, {
      ...all,
      onProgress: (label, share) => onProgress?.(label, (scored.length + share) / contenders.length),
    });
    scored.push(tallyFit(fit, problemOf(train, all), test));
  }
  for (const { tally, losses } of scored) {
    tally.differences = scored.map((other) => {
      const moments = new Moments();
      test.forEach(({ weight, voters }, index) => moments.add(losses[index] - other.losses[index], weight, voters));
      return moments;
    });
  }
  return { tallies: scored.map(({ tally }) => tally), notes };
}
