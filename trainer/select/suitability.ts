import { NextpickError } from "../../shared/errors.js";
import { formatNumber } from "../../shared/format.js";
import { checkLimit, LIMITS } from "../../shared/limits.js";
import type { ModelKind } from "../../shared/models/choice-model.js";
import { largeCatalogueKind, parseSpec } from "../../shared/models/index.js";
import type { RepresentationName } from "../../shared/representations/index.js";
import type { EngineName } from "../fit/engines.js";
import { FAMILIES, type Extent } from "../models/index.js";
import { LARGE_CATALOGUE } from "../score/folds.js";

/** The most that one pass over the merged choices may cost, in `Family.work`'s units, for L-BFGS to be chosen. */
const MERGED_WORK = 6e7;
/** PCMC takes ten times the iterations of the others and seldom wins, so `auto` tries it only where it is cheap. */
const PCMC_WORK = 1e5;
/** From here on, a low rank may generalise better than a full one. */
const LOW_RANK_ITEMS = 120;

const workOf = (kind: ModelKind, extent: Extent) => FAMILIES[kind.family].work(extent, kind);

/** Minibatches, for a low-rank model on data where merging by set no longer pays. */
export function engineFor(kind: ModelKind, extent: Extent, wanted?: EngineName): EngineName {
  if (!kind.rank) return "lbfgs";
  if (wanted === "lbfgs")
    checkLimit(`Items for ${kind.spec} with --engine lbfgs`, extent.size, LIMITS.fullRankItems, "Use --engine tfjs.");
  return wanted ?? (extent.size > LOW_RANK_ITEMS || workOf(kind, extent) > MERGED_WORK ? "tfjs" : "lbfgs");
}

export function checkEngine(kind: ModelKind, wanted?: EngineName): void {
  if (wanted !== "tfjs" || kind.rank) return;
  throw new NextpickError(
    "bad-usage",
    `--engine tfjs fits cdm:D and sequence:D only, not ${kind.spec}. Give a rank, as in --model cdm:8.`,
  );
}

export interface Candidates {
  /** The simplest first. */
  kinds: ModelKind[];
  skipped: { model: string; reason: string }[];
}

/** The models that `auto` compares. */
export function candidatesFor(extent: Extent, representation: RepresentationName): Candidates {
  const { size } = extent;
  const skipped: Candidates["skipped"] = [];
  const isUsable = (kind: ModelKind) => representation === "rs" || !kind.ordered;
  const suits = (kind: ModelKind) => {
    const tooMany =
      kind.family !== "mnl" && kind.family !== "uniform" && size > Math.min(kind.maxItems, LARGE_CATALOGUE);
    const tooSlow = !kind.independent && workOf(kind, extent) > (kind.family === "pcmc" ? PCMC_WORK : MERGED_WORK);
    if (tooMany || tooSlow) {
      skipped.push({
        model: kind.spec,
        reason: tooMany ? `${formatNumber(size)} items are too many` : "too slow on this much data",
      });
    }
    return !tooMany && !tooSlow;
  };
  const kinds = ["uniform", "mallows", "mnl", "pcmc", "cdm:full", "sequence"]
    .map(parseSpec)
    .filter(isUsable)
    .filter(suits);
  const richest = representation === "rs" ? "sequence" : "cdm";
  if (size > LOW_RANK_ITEMS || !kinds.some(({ family }) => family === richest)) {
    const firstFull = kinds.findIndex(({ family }) => family === "cdm");
    kinds.splice(firstFull < 0 ? kinds.length : firstFull, 0, largeCatalogueKind(richest, size));
  }
  return { kinds, skipped };
}
