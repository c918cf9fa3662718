import { at, log, plus, total } from "./lanes";

/* An item that the picks reach has a place: three vectors, one for each profile, whose lanes are the three counts and a spare. */

export function addPairs(
  placeOf: usize,
  items: usize,
  sums: usize,
  places: i32,
  neighbours: usize,
  counts: usize,
  pairs: i32,
  levels: usize,
  profiles: usize,
): i32 {
  const first = v128.load32_splat(profiles);
  const second = v128.load32_splat(profiles, 4);
  const third = v128.load32_splat(profiles, 8);
  const one = f32x4.splat(1);
  for (const end = neighbours + 2 * pairs; neighbours < end; neighbours += 2, counts += 3) {
    const item = load<u16>(neighbours) as i32;
    let place = load<u16>(placeOf + 2 * item) as i32;
    const isNew = place === 0;
    if (isNew) {
      store<i32>(at(items, places), item);
      store<u16>(placeOf + 2 * item, (place = ++places));
    }
    let level = v128.load32_zero(at(levels, load<u8>(counts)));
    level = v128.load32_lane(at(levels, 256 + (load<u8>(counts, 1) as i32)), level, 1);
    level = v128.load32_lane(at(levels, 512 + (load<u8>(counts, 2) as i32)), level, 2);
    const cell = sums + 48 * (place - 1);
    v128.store(cell, plus(isNew ? one : v128.load(cell), level, first));
    v128.store(cell, plus(isNew ? one : v128.load(cell, 16), level, second), 16);
    v128.store(cell, plus(isNew ? one : v128.load(cell, 32), level, third), 32);
  }
  return places;
}

export function weighPairs(effects: usize, sums: usize, weights: usize, places: i32): void {
  for (let place = 0; place < places; place++) {
    let effect = f32x4.splat(0);
    for (let profile = 0; profile < 3; profile++, sums += 16) {
      const channels = log(v128.load(sums));
      v128.store(sums, channels);
      effect = plus(effect, channels, v128.load(weights + 16 * profile));
    }
    store<f32>(at(effects, place), total(effect));
  }
}
