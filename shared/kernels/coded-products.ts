import type { Numbers } from "../models/choice-model.js";
import { padded, Simd, simdModule } from "./simd.js";

/** Writes scales[item] × codes[item] · vector for every item. The result holds until the next call. */
export type CodedProducts = (vector: Float64Array) => Numbers;

/** Below this many items, plain float64 is quick enough. */
const SIMD_ITEMS = 512;
const LARGEST_CODE = 32_767;

export function plainCodedProducts(codes: Int8Array, scales: ArrayLike<number>): CodedProducts {
  const out = new Float64Array(scales.length);
  return (vector) => {
    const rank = vector.length;
    for (let item = 0; item < out.length; item++) {
      let total = 0;
      for (let d = 0, row = item * rank; d < rank; d++) total += vector[d] * codes[row + d];
      out[item] = total * scales[item];
    }
    return out;
  };
}

/** The vector is cut into two of 16-bit integers, which together hold more digits than float32 does. */
export function simdCodedProducts(
  module: WebAssembly.Module,
  codes: Int8Array,
  scales: ArrayLike<number>,
): CodedProducts {
  const [size, rank] = [scales.length, codes.length / scales.length];
  const width = padded(rank);
  const simd = new Simd(module, size * (width + 8) + 4 * width + 1024);
  const { buffer } = simd.memory;
  const [out, factors] = [simd.floats(padded(size)), simd.floats(size)];
  const rows = new Int8Array(buffer, simd.take(size * width), size * width);
  const [high, low] = [0, 1].map(() => new Int16Array(buffer, simd.take(2 * width), width));
  if (width === rank) rows.set(codes);
  else for (let item = 0; item < size; item++) rows.set(codes.subarray(item * rank, (item + 1) * rank), item * width);
  factors.set(scales);
  return (vector) => {
    const unit = vector.reduce((most, value) => Math.max(most, Math.abs(value)), 1e-30) / LARGEST_CODE;
    for (let d = 0; d < rank; d++) {
      high[d] = Math.round(vector[d] / unit);
      low[d] = Math.round(32_768 * (vector[d] / unit - high[d]));
    }
    simd.run.integerProducts(
      out.byteOffset,
      rows.byteOffset,
      factors.byteOffset,
      high.byteOffset,
      low.byteOffset,
      size,
      width,
    );
    simd.run.combine(out.byteOffset, unit, out.byteOffset, 0, out.length);
    return out;
  };
}

export function codedProducts(codes: Int8Array, scales: ArrayLike<number>): CodedProducts {
  const module = scales.length >= SIMD_ITEMS ? simdModule() : undefined;
  return module ? simdCodedProducts(module, codes, scales) : plainCodedProducts(codes, scales);
}
