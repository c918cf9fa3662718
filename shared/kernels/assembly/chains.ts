/*
 * PCMC's gradient, in float64. Two choice sets of one size are solved at once, one in each lane, so every array of a set
 * holds pairs of values. The elimination is that of models/pcmc/stationary.ts, and leaves the same factors.
 */

function get(address: usize, index: i32): v128 {
  return v128.load(address + ((index as usize) << 4));
}

function put(address: usize, index: i32, value: v128): void {
  v128.store(address + ((index as usize) << 4), value);
}

function plus(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** Where a member's column is in a row of a table. */
function offsetOf(members: usize, slot: i32, lane: i32): usize {
  return load<u32>(members + 8 * slot + 4 * lane) << 3;
}

function gather(chain: usize, rates: usize, size: i32, members: usize, count: i32): void {
  for (let i = 0; i < count; i++) {
    const first = rates + size * offsetOf(members, i, 0);
    const second = rates + size * offsetOf(members, i, 1);
    for (let j = 0; j < count; j++, chain += 16)
      put(
        chain,
        0,
        v128.load64_lane(second + offsetOf(members, j, 1), v128.load64_zero(first + offsetOf(members, j, 0)), 1),
      );
  }
}

function eliminate(chain: usize, count: i32, stationary: usize): void {
  const one = f64x2.splat(1);
  for (let k = count - 1; k > 0; k--) {
    const pivot = chain + 16 * k * count;
    let leaving = f64x2.splat(0);
    for (let j = 0; j < k; j++) leaving = f64x2.add(leaving, get(pivot, j));
    put(pivot, k, leaving);
    const scale = f64x2.div(one, leaving);
    for (let row = chain; row < pivot; row += 16 * count) {
      const share = f64x2.mul(get(row, k), scale);
      put(row, k, share);
      for (let j = 0; j < k; j++) put(row, j, plus(get(row, j), share, get(pivot, j)));
    }
  }
  let total = one;
  put(stationary, 0, one);
  for (let k = 1; k < count; k++) {
    let mass = f64x2.splat(0);
    for (let i = 0; i < k; i++) mass = plus(mass, get(stationary, i), get(chain, i * count + k));
    put(stationary, k, mass);
    total = f64x2.add(total, mass);
  }
  const scale = f64x2.div(one, total);
  for (let k = 0; k < count; k++) put(stationary, k, f64x2.mul(get(stationary, k), scale));
}

/** Solves Q h = b in place, with h[0] = 0. It needs π · b = 0. */
function solveAdjoint(factors: usize, count: i32, b: usize): void {
  for (let k = count - 1; k > 0; k--)
    for (let i = 0; i < k; i++) put(b, i, plus(get(b, i), get(factors, i * count + k), get(b, k)));
  put(b, 0, f64x2.splat(0));
  for (let k = 1; k < count; k++) {
    let total = f64x2.neg(get(b, k));
    for (let j = 1; j < k; j++) total = plus(total, get(factors, k * count + j), get(b, j));
    put(b, k, f64x2.div(total, get(factors, k * count + k)));
  }
}

/** Adds each lane's slope to its cell of a table, or with `isSquared` its square times the weight. */
function scatter(
  table: usize,
  size: i32,
  members: usize,
  count: i32,
  stationary: usize,
  adjoint: usize,
  weight: v128,
  isSquared: bool,
): void {
  for (let i = 0; i < count; i++) {
    const first = table + size * offsetOf(members, i, 0);
    const second = table + size * offsetOf(members, i, 1);
    const mass = get(stationary, i);
    const level = get(adjoint, i);
    for (let j = 0; j < count; j++) {
      let slope = f64x2.mul(mass, f64x2.sub(level, get(adjoint, j)));
      if (isSquared) slope = f64x2.mul(f64x2.mul(slope, slope), weight);
      const one = first + offsetOf(members, j, 0);
      const other = second + offsetOf(members, j, 1);
      store<f64>(one, load<f64>(one) + f64x2.extract_lane(slope, 0));
      store<f64>(other, load<f64>(other) + f64x2.extract_lane(slope, 1));
    }
  }
}

export function addChainSlopes(
  gradient: usize,
  information: usize,
  stationary: usize,
  rates: usize,
  size: i32,
  members: usize,
  counts: usize,
  count: i32,
  pairs: i32,
  scratch: usize,
): void {
  const adjoint = scratch;
  const chain = scratch + 16 * count;
  for (; pairs > 0; pairs--, members += 8 * count, counts += 16 * count, stationary += 16 * count) {
    gather(chain, rates, size, members, count);
    eliminate(chain, count, stationary);
    let weight = f64x2.splat(0);
    for (let i = 0; i < count; i++) weight = f64x2.add(weight, get(counts, i));
    for (let i = 0; i < count; i++) put(adjoint, i, f64x2.sub(weight, f64x2.div(get(counts, i), get(stationary, i))));
    solveAdjoint(chain, count, adjoint);
    scatter(gradient, size, members, count, stationary, adjoint, weight, false);
    // A lane that only fills a pair has no weight.
    const perChoice = f64x2.div(f64x2.splat(1), f64x2.pmax(weight, f64x2.splat(1e-300)));
    if (information) scatter(information, size, members, count, stationary, adjoint, perChoice, true);
  }
}
