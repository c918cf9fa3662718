import { divideInPlace } from "../../kernels/softmax.js";

/**
 * The stationary distribution of a chain on `count` states, by Grassmann-Taksar-Heyman elimination. It never
 * subtracts, so each probability is accurate to rounding however stiff the rates are.
 *
 * `rates` is count × count, row to column; its diagonal is ignored. On return it holds the factors: for i < k, [k, i]
 * is the rate from k to i once the states above k are gone, [k, k] is the sum of those, and [i, k] is the rate from i
 * to k over that sum.
 */
export function stationaryInPlace(rates: Float64Array, count: number, out: Float64Array): void {
  for (let k = count - 1; k > 0; k--) {
    const pivot = k * count;
    let leaving = 0;
    for (let j = 0; j < k; j++) leaving += rates[pivot + j];
    rates[pivot + k] = leaving;
    const scale = 1 / leaving;
    // Two rows at a time, so that each load of the pivot's row serves both. An odd one out goes first.
    if (k % 2 === 1) {
      const share = (rates[k] *= scale);
      for (let j = 0; j < k; j++) rates[j] += share * rates[pivot + j];
    }
    for (let row = (k % 2) * count; row < pivot; row += 2 * count) {
      const next = row + count;
      const share = (rates[row + k] *= scale);
      const nextShare = (rates[next + k] *= scale);
      for (let j = 0; j < k; j++) {
        const rate = rates[pivot + j];
        rates[row + j] += share * rate;
        rates[next + j] += nextShare * rate;
      }
    }
  }
  let total = (out[0] = 1);
  for (let k = 1; k < count; k++) {
    let mass = 0;
    for (let i = 0; i < k; i++) mass += out[i] * rates[i * count + k];
    total += out[k] = mass;
  }
  divideInPlace(out, count, total);
}

/** Copies the rates among `set` out of a size × size table. */
export function gatherRates(
  table: Float64Array,
  size: number,
  set: ArrayLike<number>,
  count: number,
  out: Float64Array,
): void {
  for (let i = 0, cell = 0; i < count; i++) {
    const row = set[i] * size;
    for (let j = 0; j < count; j++) out[cell++] = table[row + set[j]];
  }
}
