export function at(address: usize, index: i32): usize {
  return address + ((index as usize) << 2);
}

export function total(lanes: v128): f32 {
  return (
    f32x4.extract_lane(lanes, 0) +
    f32x4.extract_lane(lanes, 1) +
    f32x4.extract_lane(lanes, 2) +
    f32x4.extract_lane(lanes, 3)
  );
}

export function greatest(lanes: v128): f32 {
  return max(
    max(f32x4.extract_lane(lanes, 0), f32x4.extract_lane(lanes, 1)),
    max(f32x4.extract_lane(lanes, 2), f32x4.extract_lane(lanes, 3)),
  );
}

/** Lane by lane, the largest of the sixteen values at an address. */
export function highest(cell: usize): v128 {
  return f32x4.pmax(
    f32x4.pmax(v128.load(cell), v128.load(cell, 16)),
    f32x4.pmax(v128.load(cell, 32), v128.load(cell, 48)),
  );
}

export function plus(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

/** V8 builds a vector literal anew each time round a loop, which costs more than reading it. */
const EXP = memory.data<f32>([
  -87, 12582912, 1.442695041, -0.693359375, 2.1219444e-4, 0.0082977, 0.0418917, 0.1666764, 0.4999915, 0.9999997, 1,
]);

function term(index: i32): v128 {
  return v128.load32_splat(at(EXP, index));
}

/** exp(x) for x ≤ 0, as 2ⁿ times a polynomial. Below -87 it is 0. */
export function exp(given: v128): v128 {
  const least = term(0);
  const x = f32x4.pmax(given, least);
  // Adding 1.5 × 2²³ rounds to a whole number, and leaves that number in the low bits.
  const shifted = plus(term(1), x, term(2));
  const n = f32x4.sub(shifted, term(1));
  const r = plus(plus(x, n, term(3)), n, term(4));
  let y = plus(term(6), r, term(5));
  y = plus(term(7), y, r);
  y = plus(term(8), y, r);
  y = plus(term(9), y, r);
  y = plus(term(10), y, r);
  return v128.and(i32x4.add(y, i32x4.shl(shifted, 23)), f32x4.gt(given, least));
}

/** log(x) for x ≥ 1, as n log 2 plus a series in (m - 1) / (m + 1), where m = x / 2ⁿ is within √2 of 1. */
export function log(x: v128): v128 {
  const one = f32x4.splat(1);
  const n = i32x4.shr_s(i32x4.sub(x, i32x4.splat(0x3f3504f3)), 23);
  const m = i32x4.sub(x, i32x4.shl(n, 23));
  const s = f32x4.div(f32x4.sub(m, one), f32x4.add(m, one));
  const square = f32x4.mul(s, s);
  let series = plus(f32x4.splat(0.4), square, f32x4.splat(0.2857143));
  series = plus(f32x4.splat(2), square, plus(f32x4.splat(0.6666667), square, series));
  return plus(f32x4.mul(s, series), f32x4.convert_i32x4_s(n), f32x4.splat(0.69314718));
}
