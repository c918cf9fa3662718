/*
 * AssemblyScript, which `npm run build` compiles to dist/kernels.wasm. Arguments of type usize are addresses of float32s
 * unless they say otherwise, and lengths are multiples of 8. simd.ts describes each function, and the tests hold plain ones.
 */

function at(address: usize, index: i32): usize {
  return address + ((index as usize) << 2);
}

function total(lanes: v128): f32 {
  return (
    f32x4.extract_lane(lanes, 0) +
    f32x4.extract_lane(lanes, 1) +
    f32x4.extract_lane(lanes, 2) +
    f32x4.extract_lane(lanes, 3)
  );
}

function plus(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

/** exp(x) for x ≤ 0, as 2ⁿ times a polynomial. Below -87 it is 0. */
function exp(given: v128): v128 {
  const x = f32x4.pmax(given, f32x4.splat(-87));
  // Adding 1.5 × 2²³ rounds to a whole number, and leaves that number in the low bits.
  const shifted = plus(f32x4.splat(12582912), x, f32x4.splat(1.442695041));
  const n = f32x4.sub(shifted, f32x4.splat(12582912));
  const r = plus(plus(x, n, f32x4.splat(-0.693359375)), n, f32x4.splat(2.1219444e-4));
  let y = plus(f32x4.splat(0.0418917), r, f32x4.splat(0.0082977));
  y = plus(f32x4.splat(0.1666764), y, r);
  y = plus(f32x4.splat(0.4999915), y, r);
  y = plus(f32x4.splat(0.9999997), y, r);
  y = plus(f32x4.splat(1), y, r);
  return v128.and(i32x4.add(y, i32x4.shl(shifted, 23)), f32x4.gt(given, f32x4.splat(-87)));
}

export function multiply(
  out: usize,
  a: usize,
  b: usize,
  rows: i32,
  columns: i32,
  depth: i32,
  rowStep: i32,
  depthStep: i32,
): void {
  const down = (rowStep as usize) << 2;
  const along = (depthStep as usize) << 2;
  const width = (columns as usize) << 2;
  // Blocks of 4 × 8 keep their eight sums in registers.
  for (let column = 0; column < columns; column += 8) {
    for (let row = 0; row < rows; row += 4) {
      let s0 = f32x4.splat(0),
        s1 = s0,
        s2 = s0,
        s3 = s0,
        s4 = s0,
        s5 = s0,
        s6 = s0,
        s7 = s0;
      let left = at(a, row * rowStep);
      for (let right = at(b, column), end = right + width * depth; right < end; right += width, left += along) {
        const low = v128.load(right);
        const high = v128.load(right, 16);
        let x = v128.load32_splat(left);
        s0 = plus(s0, x, low);
        s1 = plus(s1, x, high);
        x = v128.load32_splat(left + down);
        s2 = plus(s2, x, low);
        s3 = plus(s3, x, high);
        x = v128.load32_splat(left + 2 * down);
        s4 = plus(s4, x, low);
        s5 = plus(s5, x, high);
        x = v128.load32_splat(left + 3 * down);
        s6 = plus(s6, x, low);
        s7 = plus(s7, x, high);
      }
      let cell = at(out, row * columns + column);
      v128.store(cell, s0);
      v128.store(cell, s1, 16);
      v128.store((cell += width), s2);
      v128.store(cell, s3, 16);
      v128.store((cell += width), s4);
      v128.store(cell, s5, 16);
      v128.store((cell += width), s6);
      v128.store(cell, s7, 16);
    }
  }
}

export function dot(a: usize, b: usize, length: i32): f32 {
  let sum = f32x4.splat(0);
  for (let i = 0; i < length; i += 4) sum = plus(sum, v128.load(at(a, i)), v128.load(at(b, i)));
  return total(sum);
}

export function combine(y: usize, own: f32, x: usize, other: f32, length: i32): void {
  const a = f32x4.splat(own);
  const b = f32x4.splat(other);
  for (let i = 0; i < length; i += 4)
    v128.store(at(y, i), plus(f32x4.mul(a, v128.load(at(y, i))), b, v128.load(at(x, i))));
}

export function addProducts(y: usize, a: usize, b: usize, length: i32): void {
  for (let i = 0; i < length; i += 4)
    v128.store(at(y, i), plus(v128.load(at(y, i)), v128.load(at(a, i)), v128.load(at(b, i))));
}

export function setProducts(y: usize, a: usize, b: usize, length: i32): void {
  for (let i = 0; i < length; i += 4) v128.store(at(y, i), f32x4.mul(v128.load(at(a, i)), v128.load(at(b, i))));
}

export function keepWherePositive(y: usize, gate: usize, scale: f32, length: i32): void {
  const factor = f32x4.splat(scale);
  for (let i = 0; i < length; i += 4) {
    const isOpen = f32x4.gt(v128.load(at(gate, i)), f32x4.splat(0));
    v128.store(at(y, i), v128.and(f32x4.mul(v128.load(at(y, i)), factor), isOpen));
  }
}

export function largest(values: usize, length: i32): f32 {
  let most = v128.load(values);
  for (let i = 4; i < length; i += 4) most = f32x4.pmax(most, v128.load(at(values, i)));
  return max(
    max(f32x4.extract_lane(most, 0), f32x4.extract_lane(most, 1)),
    max(f32x4.extract_lane(most, 2), f32x4.extract_lane(most, 3)),
  );
}

export function exponentiate(values: usize, shift: f32, length: i32): f32 {
  const offset = f32x4.splat(shift);
  let sum = f32x4.splat(0);
  for (let i = 0; i < length; i += 4) {
    const value = exp(f32x4.sub(v128.load(at(values, i)), offset));
    v128.store(at(values, i), value);
    sum = f32x4.add(sum, value);
  }
  return total(sum);
}

export function countAbove(values: usize, level: f32, length: i32): i32 {
  const bar = f32x4.splat(level);
  let counts = i32x4.splat(0);
  for (let i = 0; i < length; i += 4) counts = i32x4.sub(counts, f32x4.gt(v128.load(at(values, i)), bar));
  return total(f32x4.convert_i32x4_s(counts)) as i32;
}

export function integerProducts(
  out: usize,
  rows: usize,
  scales: usize,
  high: usize,
  low: usize,
  count: i32,
  width: i32,
): void {
  for (let item = 0; item < count; item++) {
    let coarse = i32x4.splat(0);
    let fine = coarse;
    for (let d: usize = 0; d < (width as usize); d += 8, rows += 8) {
      const codes = v128.load8x8_s(rows);
      coarse = i32x4.add(coarse, i32x4.dot_i16x8_s(codes, v128.load(high + 2 * d)));
      fine = i32x4.add(fine, i32x4.dot_i16x8_s(codes, v128.load(low + 2 * d)));
    }
    const lanes = plus(f32x4.convert_i32x4_s(coarse), f32x4.convert_i32x4_s(fine), f32x4.splat(1.0 / 32768));
    store<f32>(at(out, item), total(lanes) * load<f32>(at(scales, item)));
  }
}
