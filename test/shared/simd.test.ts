import { describe, expect, it } from "vitest";
import { plainCodedProducts, simdCodedProducts } from "../../shared/kernels/coded-products.js";
import { Simd } from "../../shared/kernels/simd.js";
import { seededRandom } from "../../shared/random.js";
import { kernelsModule } from "../../trainer/base/kernels.js";
import { expectAllNear, expectNear } from "../support/expect.js";
import { total, upTo } from "../support/models.js";

const random = seededRandom(1);
const simd = new Simd(kernelsModule(), 1 << 20);
const { run } = simd;
const filled = (length, spread = 1) => {
  const values = simd.floats(length);
  values.set(upTo(length).map(() => spread * (2 * random() - 1)));
  return values;
};

describe("the SIMD kernels", () => {
  it.each([
    ["as it is", 7, 1],
    ["transposed", 1, 12],
  ])("multiply, with the left side %s", (_, rowStep, depthStep) => {
    const [out, a, b] = [filled(12 * 16), filled(12 * 7), filled(7 * 16)];
    run.multiply(out.byteOffset, a.byteOffset, b.byteOffset, 12, 16, 7, rowStep, depthStep);
    const expected = upTo(12).flatMap((row) =>
      upTo(16).map((column) => total(upTo(7).map((k) => a[row * rowStep + k * depthStep] * b[k * 16 + column]))),
    );
    expectAllNear(out, expected, 1e-6);
  });

  it.each([
    ["combine", (y, a) => [y, 0.5, a, -2], (y, a) => 0.5 * y - 2 * a],
    ["addProducts", (y, a, b) => [y, a, b], (y, a, b) => y + a * b],
    ["setProducts", (y, a, b) => [y, a, b], (_, a, b) => a * b],
    ["keepWherePositive", (y, a) => [y, a, 3], (y, a) => (a > 0 ? 3 * y : 0)],
  ])("%s, cell by cell", (name, argumentsOf, plain) => {
    const [y, a, b] = [filled(24), filled(24), filled(24)];
    const expected = upTo(24).map((at) => plain(y[at], a[at], b[at]));
    run[name](...argumentsOf(y.byteOffset, a.byteOffset, b.byteOffset), 24);
    expectAllNear(y, expected, 1e-6);
  });

  it("sum, find the largest and count", () => {
    const [a, b] = [filled(40), filled(40)];
    expectNear(run.dot(a.byteOffset, b.byteOffset, 40), total(a.map((value, at) => value * b[at])), 1e-5);
    expect(run.largest(a.byteOffset, 40)).toBe(Math.max(...a));
    expect(run.countAbove(a.byteOffset, a[3], 40)).toBe(a.filter((value) => value > a[3]).length);
  });

  it("exponentiate to five digits, and give 0 for what is ruled out", () => {
    const values = filled(4000, 40);
    values[0] = -1e30;
    const expected = Array.from(values, (value) => Math.exp(Math.fround(value - 40)));
    expectNear(run.exponentiate(values.byteOffset, 40, 4000) / total(expected), 1, 1e-5);
    expect(values[0]).toBe(0);
    expectAllNear(
      expected.slice(1).map((value, at) => values[at + 1] / value),
      upTo(3999).map(() => 1),
      1e-5,
    );
  });

  it.each([3, 64, 256])("multiply 8-bit rows of %d as float64 does", (rank) => {
    const codes = Int8Array.from(upTo(21 * rank), () => 256 * random());
    const [scales, vector] = [filled(21, 0.01), Float64Array.from(filled(rank))];
    const expected = upTo(21).map(
      (item) => scales[item] * total(vector.map((value, d) => value * codes[item * rank + d])),
    );
    expectAllNear(plainCodedProducts(codes, scales)(vector), expected, 1e-12);
    expectAllNear(simdCodedProducts(kernelsModule(), codes, scales)(vector).subarray(0, 21), expected, 1e-5);
  });
});
