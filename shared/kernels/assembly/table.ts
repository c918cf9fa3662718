import { at, greatest, highest, plus } from "./lanes";

/*
 * A table holds its items in blocks of 32, dimension by dimension, so that a block's sums stay in eight registers. Codes go
 * four dimensions at a time, and the even ones are stored plus 128: a mask and a shift then widen sixteen from one load.
 * So a vector holds each four of its dimensions in the order 0, 2, 1, 3.
 */

const LOW_BYTES = memory.data<u32>([0x00ff00ff]);

export function interleave(table: usize, rows: usize, first: i32, count: i32, rank: i32, isCoded: bool): void {
  for (let item = first; item < first + count; item++) {
    if (isCoded) {
      const start = table + (item & ~31) * ((rank + 3) & ~3) + 4 * (item & 31);
      for (let d = 0; d < rank; d++, rows++)
        store<u8>(start + 32 * (d & ~3) + (d & 3), load<u8>(rows) ^ (d & 1 ? 0 : 128));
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

/** What undoes the 128s. */
function startingSums(vector: usize, width: i32): v128 {
  let sum = 0;
  for (const stop = vector + 2 * width; vector < stop; vector += 8)
    sum += (load<i16>(vector) as i32) + (load<i16>(vector, 2) as i32);
  return i32x4.splat(-128 * sum);
}

function plusCodes(sums: v128, codes: v128, mask: v128, even: v128, odd: v128): v128 {
  return i32x4.add(
    sums,
    i32x4.add(i32x4.dot_i16x8_s(v128.and(codes, mask), even), i32x4.dot_i16x8_s(i16x8.shr_s(codes, 8), odd)),
  );
}

/** Returns the larger of `most` and the new values. */
function addScaled(out: usize, sums: v128, scales: usize, unit: v128, most: v128): v128 {
  const values = plus(v128.load(out), f32x4.convert_i32x4_s(sums), f32x4.mul(v128.load(scales), unit));
  v128.store(out, values);
  return f32x4.pmax(most, values);
}

export function addCodedProducts(
  out: usize,
  table: usize,
  scales: usize,
  vector: usize,
  unit: f32,
  size: i32,
  width: i32,
): f32 {
  let most = f32x4.splat(-Infinity);
  const start = startingSums(vector, width);
  const mask = v128.load32_splat(LOW_BYTES);
  const factor = f32x4.splat(unit);
  for (const end = at(out, size); out < end; out += 128, scales += 128) {
    let s0 = start,
      s1 = s0,
      s2 = s0,
      s3 = s0,
      s4 = s0,
      s5 = s0,
      s6 = s0,
      s7 = s0;
    for (let four = vector, stop = vector + 2 * width; four < stop; four += 8, table += 128) {
      const even = v128.load32_splat(four);
      const odd = v128.load32_splat(four, 4);
      s0 = plusCodes(s0, v128.load(table, 0), mask, even, odd);
      s1 = plusCodes(s1, v128.load(table, 16), mask, even, odd);
      s2 = plusCodes(s2, v128.load(table, 32), mask, even, odd);
      s3 = plusCodes(s3, v128.load(table, 48), mask, even, odd);
      s4 = plusCodes(s4, v128.load(table, 64), mask, even, odd);
      s5 = plusCodes(s5, v128.load(table, 80), mask, even, odd);
      s6 = plusCodes(s6, v128.load(table, 96), mask, even, odd);
      s7 = plusCodes(s7, v128.load(table, 112), mask, even, odd);
    }
    most = addScaled(out, s0, scales, factor, most);
    most = addScaled(out + 16, s1, scales + 16, factor, most);
    most = addScaled(out + 32, s2, scales + 32, factor, most);
    most = addScaled(out + 48, s3, scales + 48, factor, most);
    most = addScaled(out + 64, s4, scales + 64, factor, most);
    most = addScaled(out + 80, s5, scales + 80, factor, most);
    most = addScaled(out + 96, s6, scales + 96, factor, most);
    most = addScaled(out + 112, s7, scales + 112, factor, most);
  }
  return greatest(most);
}

export function refineCodedProducts(
  out: usize,
  table: usize,
  scales: usize,
  vector: usize,
  unit: f32,
  size: i32,
  width: i32,
  level: f32,
): f32 {
  let most = f32x4.splat(-Infinity);
  const start = startingSums(vector, width);
  const mask = v128.load32_splat(LOW_BYTES);
  const bar = f32x4.splat(level);
  for (let block = 0; block < size; block += 32) {
    if (!v128.any_true(f32x4.ge(f32x4.pmax(highest(at(out, block)), highest(at(out, block + 16))), bar))) continue;
    for (let item = block; item < block + 32; item += 4) {
      if (!v128.any_true(f32x4.ge(v128.load(at(out, item)), bar))) continue;
      let sums = start;
      let codes = table + block * width + 4 * (item - block);
      for (let four = vector, stop = vector + 2 * width; four < stop; four += 8, codes += 128)
        sums = plusCodes(sums, v128.load(codes), mask, v128.load32_splat(four), v128.load32_splat(four, 4));
      most = addScaled(at(out, item), sums, at(scales, item), f32x4.splat(unit), most);
    }
  }
  return greatest(most);
}
