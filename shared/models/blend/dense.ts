import { addRow } from "../../kernels/add-row.js";
import { EPSILON, WINDOW, type Encoder, type Vectors } from "./layout.js";

/** Writes an item's vector. */
export type VectorOf = (item: number, out: Float64Array) => void;

export function vectorsIn({ codes, scales }: Vectors): VectorOf {
  return (item, out) => {
    for (let d = 0; d < out.length; d++) out[d] = scales[item] * codes[item * out.length + d];
  };
}

/** Writes s: the sum of the picks' vectors, each weighted by its age and dimension, scaled to a mean square of 1. */
export function pickSummer(ages: Encoder["ages"], vectorOf: VectorOf): (before: ArrayLike<number>) => Float64Array {
  const rank = ages.length / WINDOW;
  const [summed, vector] = [0, 1].map(() => new Float64Array(rank));
  return (before) => {
    summed.fill(0);
    for (let age = 0; age < Math.min(WINDOW, before.length); age++) {
      vectorOf(before[before.length - 1 - age], vector);
      for (let d = 0; d < rank; d++) summed[d] += vector[d] * ages[age * rank + d];
    }
    let squares = 0;
    for (let d = 0; d < rank; d++) squares += summed[d] * summed[d];
    const inverse = 1 / Math.sqrt(squares / rank + EPSILON);
    for (let d = 0; d < rank; d++) summed[d] *= inverse;
    return summed;
  };
}

/** Gives the vector of a list of picks, which holds until the next call: gain × s + bias + relu(s × inner) × outer. */
export function encoderOf(
  { ages, gain, bias, inner, outer }: Encoder,
  vectorOf: VectorOf,
): (before: ArrayLike<number>) => Float64Array {
  const rank = gain.length;
  const [units, out] = [0, 1].map(() => new Float64Array(rank));
  const sumOf = pickSummer(ages, vectorOf);
  return (before) => {
    const summed = sumOf(before);
    units.fill(0);
    for (let d = 0; d < rank; d++) {
      out[d] = summed[d] * gain[d] + bias[d];
      addRow(units, inner, d, summed[d]);
    }
    for (let unit = 0; unit < rank; unit++) if (units[unit] > 0) addRow(out, outer, unit, units[unit]);
    return out;
  };
}
