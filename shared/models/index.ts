import { NextpickError, quote } from "../errors.js";
import { formatNumber } from "../format.js";
import { checkLimit, LIMITS } from "../limits.js";
import type { RepresentationName } from "../representations/index.js";
import { cdm } from "./cdm/index.js";
import { parameterCount, type ModelKind } from "./choice-model.js";
import { mallows } from "./mallows/index.js";
import { mnl } from "./mnl/index.js";
import { pcmc } from "./pcmc/index.js";
import { sequence } from "./sequence/index.js";
import { uniform } from "./uniform/index.js";

/** A function stands for a family that takes a rank. */
const FAMILIES = new Map<string, ModelKind | ((rank?: number) => ModelKind)>([
  ["uniform", uniform],
  ["mnl", mnl],
  ["cdm", cdm],
  ["sequence", sequence],
  ["pcmc", pcmc],
  ["mallows", mallows],
]);

export const SPECS_TEXT = "uniform, mnl, cdm:D, cdm:full, sequence, sequence:D, pcmc or mallows";

export function parseSpec(spec: string): ModelKind {
  const [, name, rank] = /^([a-z]+)(?::(full|[1-9]\d{0,8}))?$/.exec(spec.trim().toLowerCase()) ?? [];
  const family = FAMILIES.get(name);
  if (typeof family === "function") {
    if (!rank || rank === "full") return family();
    checkLimit(`The rank of ${name}`, Number(rank), LIMITS.rank, "", "bad-usage");
    return family(Number(rank));
  }
  if (family && !rank) return family;
  throw new NextpickError(
    "bad-usage",
    `${quote(spec)} is not a model. Use ${SPECS_TEXT}, where D is a rank such as 8.`,
  );
}

/** Room left in a model file for all that is not a parameter, with names of ordinary length. */
const spareBytes = (size: number) => 20_000 + 40 * size;

function fitsInFile(kind: ModelKind, size: number): boolean {
  return 4 * parameterCount(kind, size) + spareBytes(size) <= LIMITS.modelBytes;
}

/** The low-rank member of a family to use on a large catalogue. */
export function largeCatalogueKind(family: "cdm" | "sequence", size: number): ModelKind {
  const kinds = [32, 24, 16, 12].map((rank) => parseSpec(`${family}:${rank}`));
  return kinds.find((kind) => fitsInFile(kind, size)) ?? parseSpec(`${family}:8`);
}

/** Refuses a model that cannot be used on such data, and names one that can. */
export function checkSuits(kind: ModelKind, size: number, representation: RepresentationName): void {
  if (kind.ordered && representation !== "rs") {
    const instead = cdm(kind.rank).spec;
    throw new NextpickError("bad-usage", `${kind.spec} works with repeated selection only. Use ${instead} with re.`);
  }
  if (size <= kind.maxItems && fitsInFile(kind, size)) return;
  const wayOut = `Use ${largeCatalogueKind(kind.ordered ? "sequence" : "cdm", size).spec} or mnl, or drop rare items with --min-count.`;
  checkLimit(`Items for ${kind.spec}`, size, kind.maxItems, wayOut);
  const bytes = 4 * parameterCount(kind, size) + spareBytes(size);
  checkLimit(`Bytes in a ${kind.spec} model of ${formatNumber(size)} items`, bytes, LIMITS.modelBytes, wayOut);
}
