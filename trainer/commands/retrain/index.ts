import type { Metadata } from "../../../shared/file/metadata.js";
import { encodeModel, versionOf } from "../../../shared/file/model-file.js";
import type { Dataset } from "../../../shared/rankings.js";
import type { Target } from "../../remote/remote.js";
import type { TrainOptions } from "../../select/fit-model.js";
import { downloadLive, publish } from "../publish.js";
import { train, type Training } from "../train.js";
import { compareWithLive, type Comparison, type Verdict } from "./compare.js";

/** A data set, or a way to read it once the live model's settings are known. */
export type DataSource = Dataset | ((live: Metadata | undefined) => Promise<Dataset>);

export interface RetrainOptions extends Omit<TrainOptions, "items">, Target {
  /** An item table, or a way to read it once the ids in the lists are known. */
  items?: TrainOptions["items"] | ((known: readonly string[]) => Promise<TrainOptions["items"]>);
  /** Trusted rankings that neither model has seen, to compare on in place of held-out ones. */
  test?: DataSource;
  /** Publishes even a candidate that is declined. */
  force?: boolean;
  /** Decides, and publishes nothing. */
  dryRun?: boolean;
}

export interface Retraining {
  decision: "accepted" | "forced" | "declined" | "unchanged";
  published: boolean;
  reason: string;
  /** The candidate's version, and the one that was live. */
  version: string;
  previous: string | null;
  comparison?: Comparison;
  training: Training;
}

/** Trains on new data, and publishes the result unless it is worse than the live model. */
export async function retrain(data: DataSource, options: RetrainOptions): Promise<Retraining> {
  const live = await downloadLive(options);
  const read = (source: DataSource) => (typeof source === "function" ? source(live?.model.metadata) : source);
  const dataset = await read(data);
  const test = options.test && (await read(options.test));
  const items = typeof options.items === "function" ? await options.items(dataset.items) : options.items;
  const settings = { ...options, items, representation: options.representation ?? live?.model.metadata.representation };
  const training = await train(dataset, settings);
  const version = await versionOf(encodeModel(training.model));
  const outcome = { version, previous: live?.version ?? null, training };
  if (version === live?.version)
    return {
      decision: "unchanged",
      published: false,
      reason: "the candidate is the live model, byte for byte",
      ...outcome,
    };

  const { accepted, reason, comparison }: Verdict = live
    ? await compareWithLive(live.model, training.model, dataset, settings, test)
    : { accepted: true, reason: "there is no live model yet" };
  const decision = accepted ? "accepted" : options.force ? "forced" : "declined";
  const published = decision !== "declined" && !options.dryRun;
  if (published) await publish(training.model, { ...options, replacing: outcome.previous });
  return { decision, published, reason, ...outcome, comparison };
}
