import { expect } from "vitest";

export function expectNear(actual, expected, tolerance, label = "") {
  expect(Math.abs(actual - expected), `${label} ${actual} against ${expected}`).toBeLessThanOrEqual(tolerance);
}

export function expectAllNear(actual, expected, tolerance) {
  expect(actual.length).toBe(expected.length);
  [...expected].forEach((value, index) => expectNear(actual[index], value, tolerance, `at ${index}:`));
}

/** An answer's items are exactly the map's, with its probabilities, the likeliest first. */
export function expectItems(items, expected, tolerance = 1e-5) {
  expect(items.map(({ item }) => item).sort()).toEqual([...expected.keys()].sort());
  for (const { item, probability } of items) expectNear(probability, expected.get(item), tolerance, item);
  expect(items.map(({ probability }) => probability)).toEqual(
    items.map(({ probability }) => probability).sort((a, b) => b - a),
  );
}
