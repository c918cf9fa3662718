import { modelWith } from "../../bench/random-model.js";

export { itemName as nameOf, modelWith, randomModel } from "../../bench/random-model.js";

export const SPECS = ["uniform", "mnl", "cdm:2", "cdm:full", "sequence", "sequence:2", "blend:3", "pcmc", "mallows"];

export const isOrdered = (spec) => /^(sequence|blend)/.test(spec);

/** Every model × representation. */
export const PAIRS = SPECS.flatMap((spec) =>
  (isOrdered(spec) ? ["rs"] : ["rs", "re"]).map((representation) => [spec, representation]),
);

export const upTo = (length) => Array.from({ length }, (_, index) => index);
export const total = (values) => [...values].reduce((a, b) => a + b, 0);

export const mnlWith = (worths, representation = "rs") =>
  modelWith("mnl", Object.keys(worths), { base: Float32Array.from(Object.values(worths), Math.log) }, representation);
