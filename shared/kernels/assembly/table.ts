import { at, plus } from "./lanes";

/* A table holds its items in blocks of 32, dimension by dimension, so that a block's sums stay in eight registers. */

export function interleave(table: usize, rows: usize, first: i32, count: i32, rank: i32, isCoded: bool): void {
  for (let item = first; item < first + count; item++) {
    if (isCoded) {
      const start = table + (item & ~31) * ((rank + 1) & ~1) + 2 * (item & 31);
      for (let d = 0; d < rank; d++, rows++) store<i8>(start + 32 * (d & ~1) + (d & 1), load<i8>(rows));
    } else {
      const start = at(table, (item & ~31) * rank + (item & 31));
      for (let d = 0; d < rank; d++, rows += 4) store<f32>(at(start, 32 * d), load<f32>(rows));
    }
  }
}

export function addFloatProducts(out: usize, table: usize, vector: usize, size: i32, rank: i32): void {
  for (const end = at(out, size); out < end; out += 128) {
    let s0 = v128.load(out, 0);
    let s1 = v128.load(out, 16);
    let s2 = v128.load(out, 32);
    let s3 = v128.load(out, 48);
    let s4 = v128.load(out, 64);
    let s5 = v128.load(out, 80);
    let s6 = v128.load(out, 96);
    let s7 = v128.load(out, 112);
    for (let d = 0; d < rank; d++, table += 128) {
      const x = v128.load32_splat(at(vector, d));
      s0 = plus(s0, x, v128.load(table, 0));
      s1 = plus(s1, x, v128.load(table, 16));
      s2 = plus(s2, x, v128.load(table, 32));
      s3 = plus(s3, x, v128.load(table, 48));
      s4 = plus(s4, x, v128.load(table, 64));
      s5 = plus(s5, x, v128.load(table, 80));
      s6 = plus(s6, x, v128.load(table, 96));
      s7 = plus(s7, x, v128.load(table, 112));
    }
    v128.store(out, s0, 0);
    v128.store(out, s1, 16);
    v128.store(out, s2, 32);
    v128.store(out, s3, 48);
    v128.store(out, s4, 64);
    v128.store(out, s5, 80);
    v128.store(out, s6, 96);
    v128.store(out, s7, 112);
  }
}

function addScaled(out: usize, sums: v128, scales: usize, unit: v128): void {
  v128.store(out, plus(v128.load(out), f32x4.convert_i32x4_s(sums), f32x4.mul(v128.load(scales), unit)));
}

export function addCodedProducts(
  out: usize,
  table: usize,
  scales: usize,
  vector: usize,
  unit: f32,
  size: i32,
  width: i32,
): void {
  const factor = f32x4.splat(unit);
  for (const end = at(out, size); out < end; out += 128, scales += 128) {
    let s0 = i32x4.splat(0),
      s1 = s0,
      s2 = s0,
      s3 = s0,
      s4 = s0,
      s5 = s0,
      s6 = s0,
      s7 = s0;
    for (let pair = vector, stop = vector + 2 * width; pair < stop; pair += 4, table += 64) {
      const x = v128.load32_splat(pair);
      s0 = i32x4.add(s0, i32x4.dot_i16x8_s(v128.load8x8_s(table, 0), x));
      s1 = i32x4.add(s1, i32x4.dot_i16x8_s(v128.load8x8_s(table, 8), x));
      s2 = i32x4.add(s2, i32x4.dot_i16x8_s(v128.load8x8_s(table, 16), x));
      s3 = i32x4.add(s3, i32x4.dot_i16x8_s(v128.load8x8_s(table, 24), x));
      s4 = i32x4.add(s4, i32x4.dot_i16x8_s(v128.load8x8_s(table, 32), x));
      s5 = i32x4.add(s5, i32x4.dot_i16x8_s(v128.load8x8_s(table, 40), x));
      s6 = i32x4.add(s6, i32x4.dot_i16x8_s(v128.load8x8_s(table, 48), x));
      s7 = i32x4.add(s7, i32x4.dot_i16x8_s(v128.load8x8_s(table, 56), x));
    }
    addScaled(out, s0, scales, factor);
    addScaled(out + 16, s1, scales + 16, factor);
    addScaled(out + 32, s2, scales + 32, factor);
    addScaled(out + 48, s3, scales + 48, factor);
    addScaled(out + 64, s4, scales + 64, factor);
    addScaled(out + 80, s5, scales + 80, factor);
    addScaled(out + 96, s6, scales + 96, factor);
    addScaled(out + 112, s7, scales + 112, factor);
  }
}
