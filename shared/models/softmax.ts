import type { Cost } from "./choice-model.js";

export function softmaxInPlace(values: Float64Array, length: number): void {
  let max = -Infinity;
  for (let i = 0; i < length; i++) if (values[i] > max) max = values[i];
  for (let i = 0; i < length; i++) values[i] = Math.exp(values[i] - max);
  normaliseInPlace(values, length);
}

export function normaliseInPlace(values: Float64Array, length: number): void {
  let total = 0;
  for (let i = 0; i < length; i++) total += values[i];
  const scale = 1 / total;
  for (let i = 0; i < length; i++) values[i] *= scale;
}

/** The cost of a softmax over utilities that take `products` multiplications and `nodes` more graph nodes. */
export function softmaxCost(size: number, products = 0, nodes = 0): Cost {
  return { perState: 300 + 16 * size + 0.4 * products, perCall: 40_000 + 5_000 * nodes, footprint: size };
}
