import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  choiceModelOf,
  choiceProbabilities,
  choiceProduct,
  normalisingConstant,
  pairwise,
  permutedSelection,
  repeatedElimination,
  repeatedSelection,
} from "../../trainer/index.js";
import { expectAllNear, expectNear } from "../support/expect.js";
import { isOrdered, modelWith, nameOf, randomModel, SPECS, total, upTo } from "../support/models.js";
import { binomial, inversions, permutations, subsets } from "../support/oracle.js";

const seeds = fc.integer({ min: 0, max: 1e9 });
const sizes = fc.integer({ min: 3, max: 5 });
const setModels = fc
  .tuple(fc.constantFrom(...SPECS.filter((spec) => !isOrdered(spec))), sizes, seeds)
  .map(([spec, size, seed]) => choiceModelOf(randomModel(spec, size, { seed, spread: 2 })));
const worths = fc.array(fc.double({ min: 0.05, max: 20, noNaN: true }), { minLength: 3, maxLength: 5 });
const permutationOf = (size) => fc.shuffledSubarray(upTo(size), { minLength: size });
const bind = (spec, size, parameters) =>
  choiceModelOf(
    modelWith(
      spec,
      upTo(size).map(nameOf),
      Object.fromEntries(Object.entries(parameters).map(([name, values]) => [name, Float64Array.from(values)])),
    ),
  );
const mnlOf = (gamma) => bind("mnl", gamma.length, { base: gamma.map(Math.log) });
const table = (size, entry) => upTo(size).flatMap((row) => upTo(size).map((column) => entry(row, column)));
const holds = (...all) => fc.assert(fc.property(...all));

describe("normalising constants", () => {
  it("Z = 1 for RS, RE and every permuted RS", () =>
    holds(
      setModels.chain((model) => fc.tuple(fc.constant(model), permutationOf(model.size))),
      ([model, positions]) => {
        for (const representation of [repeatedSelection, repeatedElimination, permutedSelection(positions)])
          expectNear(normalisingConstant(model, representation), 1, 1e-12);
      },
    ));

  it("Z = 1 for RS with the order-aware models too", () =>
    holds(fc.constantFrom("sequence", "sequence:2"), sizes, seeds, (spec, size, seed) => {
      for (const k of [2, size])
        expectNear(
          normalisingConstant(choiceModelOf(randomModel(spec, size, { seed })), repeatedSelection, k),
          1,
          1e-12,
        );
    }));

  it("top-k RS has Z = 1, and top-k RE has Z = C(n, k)", () =>
    holds(setModels, (model) => {
      for (let k = 1; k <= model.size; k++) {
        expectNear(normalisingConstant(model, repeatedSelection, k), 1, 1e-12);
        expectNear(normalisingConstant(model, repeatedElimination, k), binomial(model.size, k), 1e-11);
        expectNear(repeatedElimination.logNormaliser(k, model.size), Math.log(binomial(model.size, k)), 1e-12);
      }
    }));

  it("the pairwise Z is n! / 2^C(n, 2) under the uniform model, and 1 under a deterministic one", () =>
    holds(sizes, (size) => {
      expectNear(
        normalisingConstant(bind("uniform", size, {}), pairwise),
        permutations(upTo(size)).length / 2 ** binomial(size, 2),
        1e-12,
      );
      expectNear(normalisingConstant(bind("mallows", size, { place: upTo(size), theta: [60] }), pairwise), 1, 1e-12);
    }));

  it("refuses to enumerate many items, and a permuted RS that is no permutation", () => {
    expect(() => normalisingConstant(bind("uniform", 12, {}), pairwise)).toThrow(/12 is over the limit of 8/);
    expect(() => permutedSelection([0, 0, 1])).toThrow(/once/);
  });
});

describe("representations", () => {
  const spell = (choices, rename = (item) => item) =>
    choices.map(({ chosen, set }) => `${rename(chosen)} of ${set.map(rename).sort().join("")}`).sort();

  it("give the choices of their definitions", () => {
    expect(spell(repeatedSelection.choices([2, 0], 4))).toEqual(["0 of 013", "2 of 0123"]);
    expect(spell(repeatedElimination.choices([2, 0, 3], 4))).toEqual(["0 of 02", "3 of 023"]);
    expect(spell(permutedSelection([1, 2, 0]).choices([2, 0, 1], 3))).toEqual(["0 of 012", "1 of 12"]);
    expect(spell(pairwise.choices([1, 0, 2], 3))).toEqual(["0 of 02", "1 of 01", "1 of 12"]);
  });

  it("are label-invariant", () =>
    holds(permutationOf(5), permutationOf(5), permutationOf(5), (order, labels, positions) => {
      const rename = (item) => labels[item];
      for (const representation of [repeatedSelection, repeatedElimination, permutedSelection(positions), pairwise]) {
        expect(spell(representation.choices(order.map(rename), 5))).toEqual(
          spell(representation.choices(order, 5), rename),
        );
      }
    }));
});

describe("choice models", () => {
  it("CDM and PCMC contain MNL", () =>
    holds(worths, (gamma) => {
      const size = gamma.length;
      const models = [
        bind("cdm:full", size, { base: gamma.map(Math.log), context: table(size, () => 0) }),
        bind("cdm:1", size, { base: gamma.map(Math.log), context: gamma, target: gamma.map(() => 0) }),
        bind("pcmc", size, { logRates: table(size, (i, j) => Math.log(gamma[j] / (gamma[i] + gamma[j]))) }),
      ];
      for (const set of subsets(upTo(size)).slice(1)) {
        const expected = set.map((item) => gamma[item] / total(set.map((other) => gamma[other])));
        for (const model of models) expectAllNear(choiceProbabilities(model, set), expected, 1e-12);
      }
    }));

  const mallowsCases = fc.tuple(sizes.chain(permutationOf), fc.double({ min: 0, max: 3, noNaN: true }));

  it("RS of Mallows' choice model is the Kendall-tau distribution", () =>
    holds(mallowsCases, ([place, theta]) => {
      const orders = permutations(upTo(place.length));
      const weights = orders.map((order) => Math.exp(-theta * inversions(order, place)));
      const model = bind("mallows", place.length, { place, theta: [theta] });
      expectAllNear(
        orders.map((order) => choiceProduct(model, repeatedSelection, order)),
        weights.map((weight) => weight / total(weights)),
        1e-12,
      );
    }));

  it("Mallows is reversible", () =>
    holds(mallowsCases, ([place, theta]) => {
      const size = place.length;
      const [forward, backward] = [place, place.map((position) => size - 1 - position)].map((reference) =>
        bind("mallows", size, { place: reference, theta: [theta] }),
      );
      for (const order of permutations(upTo(size)))
        expectNear(
          choiceProduct(forward, repeatedSelection, order),
          choiceProduct(backward, repeatedElimination, order),
          1e-12,
        );
    }));

  it("MNL is not reversible", () =>
    holds(
      worths.filter(([a, b]) => a > 1.5 * b),
      ([a, b, c]) => {
        // The only RE model that could match is the one whose worths are the chances of coming last.
        const forward = mnlOf([a, b, c]);
        const orders = permutations(upTo(3));
        const lastChances = upTo(3).map((item) =>
          total(
            orders
              .filter((order) => order[2] === item)
              .map((order) => choiceProduct(forward, repeatedSelection, order)),
          ),
        );
        const ratios = orders.map(
          (order) =>
            choiceProduct(forward, repeatedSelection, order) /
            choiceProduct(mnlOf(lastChances), repeatedElimination, order),
        );
        expect(Math.max(...ratios.map((ratio) => Math.abs(Math.log(ratio))))).toBeGreaterThan(0.01);
      },
    ));

  it("CDM and PCMC can have nested IIA, and then RS within the nest is RS", () =>
    holds(seeds, (seed) => {
      const nest = [0, 1, 2];
      const rates = randomModel("pcmc", 5, { seed }).parameters.logRates;
      const { base, context } = randomModel("cdm:full", 5, { seed }).parameters;
      const gamma = [...base].map(Math.exp);
      // The chain must enter the nest in the proportions that it keeps there. See the next test.
      const rate = (i, j) => {
        if (j >= 3) return Math.exp(rates[i < 3 ? j : 5 * i + j]);
        return i < 3 ? gamma[j] / (gamma[i] + gamma[j]) : Math.exp(rates[5 * i]) * gamma[j];
      };
      const models = [
        bind("pcmc", 5, { logRates: table(5, rate).map(Math.log) }),
        bind("cdm:full", 5, { base, context: table(5, (j, i) => context[j >= 3 && i < 3 ? 5 * j : 5 * j + i]) }),
      ];
      for (const model of models) {
        for (const part of subsets(nest).slice(1)) {
          const whole = choiceProbabilities(model, [...part, 3, 4]).slice(0, part.length);
          expectAllNear(
            whole,
            choiceProbabilities(model, part).map((share) => share * total(whole)),
            1e-12,
          );
        }
        for (const inner of permutations(nest)) {
          const agreeing = permutations(upTo(5)).filter(
            (order) => String(order.filter((item) => item < 3)) === String(inner),
          );
          const expected = choiceProbabilities(model, inner)[0] * choiceProbabilities(model, inner.slice(1))[0];
          expectNear(total(agreeing.map((order) => choiceProduct(model, repeatedSelection, order))), expected, 1e-12);
        }
      }
    }));

  it("constant rates between nests fix a PCMC nest's share, but do not give nested IIA as the paper claims", () => {
    // Within the nest {0, 1} the rates are 1 and 3, and all others are 1. The balance equations give 7/15, 3/15, 5/15.
    const model = bind("pcmc", 3, { logRates: [1, 1, 1, 3, 1, 1, 1, 1, 1].map(Math.log) });
    expectAllNear(choiceProbabilities(model, [0, 1, 2]), [7 / 15, 3 / 15, 5 / 15], 1e-12);
    expectAllNear(choiceProbabilities(model, [0, 1]), [3 / 4, 1 / 4], 1e-12);
  });

  it("a regular model's rankings meet the regularity bound", () =>
    holds(worths, (gamma) => {
      const first = gamma.map((worth) => worth / total(gamma));
      const bound = first.reduce((product, share) => product * share) / Math.max(...first);
      for (const order of permutations(upTo(gamma.length)))
        expect(choiceProduct(mnlOf(gamma), repeatedSelection, order)).toBeGreaterThanOrEqual(bound * (1 - 1e-12));
    }));

  it("Plackett-Luce is the stationary distribution of move-to-front", () =>
    holds(worths, (gamma) => {
      const orders = permutations(upTo(gamma.length));
      const before = orders.map((order) => choiceProduct(mnlOf(gamma), repeatedSelection, order));
      const after = new Map(orders.map((order) => [String(order), 0]));
      orders.forEach((order, index) =>
        gamma.forEach((worth, item) => {
          const moved = String([item, ...order.filter((other) => other !== item)]);
          after.set(moved, after.get(moved) + (before[index] * worth) / total(gamma));
        }),
      );
      expectNear(total(before), 1, 1e-12);
      expectAllNear([...after.values()], before, 1e-12);
    }));
});
