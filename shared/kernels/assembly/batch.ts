import { at, greatest, plus } from "./lanes";
import { combine, dot, setProducts } from "./vectors";

/*
 * The steps of training blend, each for a whole batch, since a call from JavaScript costs more than a row's arithmetic.
 * `history` holds the addresses of the picks' vectors, example after example, and `lengths` how many each has.
 */

function addressIn(addresses: usize, index: i32): usize {
  return load<u32>(at(addresses, index)) as usize;
}

export function sumPicks(
  sums: usize,
  inverses: usize,
  history: usize,
  lengths: usize,
  ages: usize,
  epsilon: f64,
  count: i32,
  width: i32,
  rank: i32,
): void {
  for (let example = 0; example < count; example++, sums = at(sums, width)) {
    const length = load<i32>(at(lengths, example));
    for (let d = 0; d < width; d += 8) {
      let low = f32x4.splat(0);
      let high = low;
      for (let age = 0, weights = at(ages, d); age < length; age++, weights = at(weights, width)) {
        const vector = at(addressIn(history, age), d);
        low = plus(low, v128.load(vector), v128.load(weights));
        high = plus(high, v128.load(vector, 16), v128.load(weights, 16));
      }
      v128.store(at(sums, d), low);
      v128.store(at(sums, d), high, 16);
    }
    const inverse = (1 / sqrt<f64>((dot(sums, sums, width) as f64) / rank + epsilon)) as f32;
    store<f32>(at(inverses, example), inverse);
    combine(sums, inverse, sums, 0, width);
    history = at(history, length);
  }
}

export function passToPicks(
  slopes: usize,
  sums: usize,
  inverses: usize,
  history: usize,
  lengths: usize,
  ages: usize,
  ageGradients: usize,
  toGradient: usize,
  count: i32,
  width: i32,
  rank: i32,
): void {
  for (let example = 0; example < count; example++, slopes = at(slopes, width), sums = at(sums, width)) {
    const inverse = load<f32>(at(inverses, example));
    combine(slopes, inverse, sums, ((-(inverse as f64) * dot(slopes, sums, width)) / rank) as f32, width);
    for (let age = 0; age < load<i32>(at(lengths, example)); age++, history += 4) {
      const vector = addressIn(history, 0);
      const weights = at(ages, age * width);
      const gradient = at(ageGradients, age * width);
      for (let i: usize = 0; i < at(0, width); i += 16) {
        const slope = v128.load(slopes + i);
        v128.store(vector + toGradient + i, plus(v128.load(vector + toGradient + i), slope, v128.load(weights + i)));
        v128.store(gradient + i, plus(v128.load(gradient + i), slope, v128.load(vector + i)));
      }
    }
  }
}

export function addScaledRows(out: usize, rows: usize, gain: usize, bias: usize, count: i32, width: i32): void {
  for (const end = at(out, count * width); out < end;)
    for (let i: usize = 0; i < at(0, width); i += 16, out += 16, rows += 16)
      v128.store(out, plus(f32x4.add(v128.load(out), v128.load(bias + i)), v128.load(rows), v128.load(gain + i)));
}

export function passToScaledRows(
  slopes: usize,
  rows: usize,
  gain: usize,
  rowGradients: usize,
  gainGradient: usize,
  biasGradient: usize,
  count: i32,
  width: i32,
): void {
  for (const end = at(slopes, count * width); slopes < end;) {
    for (let i: usize = 0; i < at(0, width); i += 16, slopes += 16, rows += 16, rowGradients += 16) {
      const slope = v128.load(slopes);
      v128.store(biasGradient + i, f32x4.add(v128.load(biasGradient + i), slope));
      v128.store(gainGradient + i, plus(v128.load(gainGradient + i), slope, v128.load(rows)));
      v128.store(rowGradients, plus(v128.load(rowGradients), slope, v128.load(gain + i)));
    }
  }
}

export function maskRows(rows: usize, masks: usize, count: i32, width: i32): void {
  for (let row = 0; row < count; row++, rows = at(rows, width)) setProducts(rows, rows, addressIn(masks, row), width);
}

export function copyRows(out: usize, table: usize, rows: usize, count: i32, width: i32): void {
  for (let row = 0; row < count; row++) {
    const source = at(table, load<i32>(at(rows, row)) * width);
    for (let i: usize = 0; i < at(0, width); i += 32, out += 32) {
      v128.store(out, v128.load(source + i));
      v128.store(out, v128.load(source + i, 16), 16);
    }
  }
}

export function normaliseRows(rows: usize, inverses: usize, floor: f32, count: i32, width: i32): void {
  for (let row = 0, own = rows; row < count; row++, own = at(own, width))
    store<f32>(at(inverses, row), 1 / sqrt<f32>(dot(own, own, width) + floor));
  for (let row = 0; row < count; row++) {
    const factor = v128.load32_splat(at(inverses, row));
    for (const end = at(rows, width); rows < end; rows += 16) v128.store(rows, f32x4.mul(v128.load(rows), factor));
  }
}

export function descend(
  table: usize,
  states: usize,
  rows: usize,
  gradients: usize,
  fresh: f32,
  rate: f32,
  floor: f32,
  count: i32,
  width: i32,
): void {
  // Two loops, so that the processor need not wait for one row's square root before it starts on the next.
  for (let i = 0, gradient = gradients; i < count; i++, gradient = at(gradient, width)) {
    const state = at(states, 2 * load<i32>(at(rows, i)));
    store<f32>(state, load<f32>(state) + fresh * (dot(gradient, gradient, width) / (width as f32) - load<f32>(state)));
    store<f32>(state, load<f32>(state, 4) + fresh * (1 - load<f32>(state, 4)), 4);
  }
  for (let i = 0; i < count; i++) {
    const row = load<i32>(at(rows, i));
    const state = at(states, 2 * row);
    const factor = f32x4.splat(-rate / (sqrt<f32>(load<f32>(state) / load<f32>(state, 4)) + floor));
    for (let cell = at(table, row * width), end = at(cell, width); cell < end; cell += 16, gradients += 16)
      v128.store(cell, plus(v128.load(cell), factor, v128.load(gradients)));
  }
}

export function projectRows(rows: usize, units: usize, scales: usize, count: i32, width: i32): void {
  for (let row = 0; row < count; row++, rows = at(rows, width), units = at(units, width)) {
    const scale = load<f32>(at(scales, row));
    combine(rows, scale, units, -scale * dot(rows, units, width), width);
  }
}

export function addOffsets(values: usize, offsets: usize, length: i32): f32 {
  let most = f32x4.splat(-Infinity);
  for (const end = at(values, length); values < end; values += 32, offsets += 32) {
    const low = f32x4.add(v128.load(values), v128.load(offsets));
    const high = f32x4.add(v128.load(values, 16), v128.load(offsets, 16));
    v128.store(values, low);
    v128.store(values, high, 16);
    most = f32x4.pmax(most, f32x4.pmax(low, high));
  }
  return greatest(most);
}

export function scaleAndTotal(values: usize, scale: f32, totals: usize, length: i32): void {
  const factor = f32x4.splat(scale);
  for (const end = at(values, length); values < end; values += 16, totals += 16) {
    const scaled = f32x4.mul(v128.load(values), factor);
    v128.store(values, scaled);
    v128.store(totals, f32x4.add(v128.load(totals), scaled));
  }
}
