import { NextpickError } from "../../shared/errors.js";
import { listed } from "../../shared/format.js";
import { checkLimit, LIMITS } from "../../shared/limits.js";
import { parseSpec, rankedForms, type FamilyName, type Kind } from "../../shared/models/index.js";
import type { RepresentationName } from "../../shared/representations/index.js";
import type { EngineName } from "../fit/engines.js";
import type { Extent } from "../fit/extent.js";
import { minibatchOf, TRAINERS } from "../models/index.js";

/** Minibatches, for a low-rank model on data where merging by set no longer pays. */
export function engineFor(kind: Kind, extent: Extent, wanted?: EngineName): EngineName {
  const minibatch = minibatchOf(kind);
  if (!minibatch) return "lbfgs";
  if (wanted === "lbfgs")
    checkLimit(`Items for ${kind.spec} with --engine lbfgs`, extent.size, LIMITS.fullRankItems, "Use --engine tfjs.");
  return wanted ?? (minibatch.pays(kind, extent) ? "tfjs" : "lbfgs");
}

export function checkEngine(kind: Kind, wanted?: EngineName): void {
  if (wanted !== "tfjs" || minibatchOf(kind)) return;
  const forms = (Object.keys(TRAINERS) as FamilyName[]).filter((name) => TRAINERS[name].minibatch).flatMap(rankedForms);
  throw new NextpickError(
    "bad-usage",
    `--engine tfjs fits ${listed(forms, "and")} only, not ${kind.spec}. Give a rank, as in --model ${forms[0].replace(":D", ":8")}.`,
  );
}

export interface Candidates {
  /** The simplest first. */
  kinds: Kind[];
  skipped: { model: string; reason: string }[];
}

/** The models that `auto` compares. */
export function candidatesFor(extent: Extent, representation: RepresentationName): Candidates {
  const offers = Object.values(TRAINERS)
    .flatMap((trainer) => trainer.offers(extent, representation))
    .filter(({ spec }) => representation === "rs" || !parseSpec(spec).ordered)
    .sort((a, b) => a.complexity - b.complexity);
  const winner = offers.find(({ supersedes }) => supersedes);
  for (const offer of offers)
    if (winner && offer !== winner && !parseSpec(offer.spec).independent)
      offer.unsuited ??= `${winner.spec} suits such data better`;
  return {
    kinds: offers.filter(({ unsuited }) => !unsuited).map(({ spec }) => parseSpec(spec)),
    skipped: offers.flatMap(({ spec, unsuited }) => (unsuited ? { model: spec, reason: unsuited } : [])),
  };
}
