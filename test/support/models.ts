import { elementCount } from "../../shared/models/choice-model.js";
import { parseSpec } from "../../shared/models/index.js";
import { seededRandom, shuffleInPlace } from "../../shared/random.js";

export const SPECS = ["uniform", "mnl", "cdm:2", "cdm:full", "sequence", "sequence:2", "pcmc", "mallows"];

/** Every model × representation. */
export const PAIRS = SPECS.flatMap((spec) =>
  (spec.startsWith("sequence") ? ["rs"] : ["rs", "re"]).map((representation) => [spec, representation]),
);

export const upTo = (length) => Array.from({ length }, (_, index) => index);
export const total = (values) => [...values].reduce((a, b) => a + b, 0);
export const nameOf = (item) => `item ${item}`;

export function modelWith(spec, items, parameters, representation = "rs", unlisted = "lost") {
  const training = { rankings: 1, nll: 0, l2: 0, seed: 0, engine: "lbfgs", converged: true };
  return { metadata: { formatVersion: 1, items, model: spec, representation, unlisted, training }, parameters };
}

/** Parameters uniform in ±spread. */
export function randomModel(
  spec,
  size,
  { seed = 1, representation = "rs", spread = 1, items = upTo(size).map(nameOf), unlisted = "lost" } = {},
) {
  const random = seededRandom(seed);
  const shapes = Object.entries(parseSpec(spec).shapes(size));
  const parameters = Object.fromEntries(
    shapes.map(([name, shape]) => [name, new Float32Array(elementCount(shape)).map(() => spread * (2 * random() - 1))]),
  );
  if (spec === "mallows")
    Object.assign(parameters, {
      place: Float32Array.from(shuffleInPlace(upTo(size), random)),
      theta: parameters.theta.map(Math.abs),
    });
  return modelWith(spec, items, parameters, representation, unlisted);
}

export const mnlWith = (worths, representation = "rs") =>
  modelWith("mnl", Object.keys(worths), { base: Float32Array.from(Object.values(worths), Math.log) }, representation);
