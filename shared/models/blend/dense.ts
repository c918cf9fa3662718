import { addRow } from "../../kernels/add-row.js";
import { EPSILON, WINDOW, type Encoder, type Vectors } from "./layout.js";

/**
 * Gives the vector of a list of picks, which holds until the next call: s is the sum of the picks' vectors, each
 * weighted by its age and dimension, scaled to a mean square of 1; the result is gain × s + bias + relu(s × inner) × outer.
 */
export function encoderOf({
  codes,
  scales,
  ages,
  gain,
  bias,
  inner,
  outer,
}: Vectors & Encoder): (before: ArrayLike<number>) => Float64Array {
  const rank = gain.length;
  const [summed, units, out] = [0, 1, 2].map(() => new Float64Array(rank));
  return (before) => {
    summed.fill(0);
    for (let age = 0; age < Math.min(WINDOW, before.length); age++) {
      const item = before[before.length - 1 - age];
      const scale = scales[item];
      for (let d = 0; d < rank; d++) summed[d] += scale * codes[item * rank + d] * ages[age * rank + d];
    }
    let squares = 0;
    for (let d = 0; d < rank; d++) squares += summed[d] * summed[d];
    const inverse = 1 / Math.sqrt(squares / rank + EPSILON);
    units.fill(0);
    for (let d = 0; d < rank; d++) {
      out[d] = inverse * summed[d] * gain[d] + bias[d];
      addRow(units, inner, d, inverse * summed[d]);
    }
    for (let unit = 0; unit < rank; unit++) if (units[unit] > 0) addRow(out, outer, unit, units[unit]);
    return out;
  };
}
