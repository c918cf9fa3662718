import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { matchRanges } from "../../shared/items/highlight.js";
import { TextIndex, typedWords } from "../../shared/items/text-index.js";
import { upTo } from "../support/models.js";

/** Edits with swaps, by their definition. */
function edits(a, b) {
  if (!a || !b) return a.length + b.length;
  if (a[0] === b[0]) return edits(a.slice(1), b.slice(1));
  const swapped = a[0] === b[1] && a[1] === b[0] ? edits(a.slice(2), b.slice(2)) : Infinity;
  return 1 + Math.min(edits(a.slice(1), b), edits(a, b.slice(1)), edits(a.slice(1), b.slice(1)), swapped);
}

describe("the text index", () => {
  const word = (most) =>
    fc
      .array(fc.constantFrom(..."abc"), { minLength: 1, maxLength: most, size: "max" })
      .map((letters) => letters.join(""));

  it("finds what a plain search of every start of every word finds, with the same edits", () =>
    fc.assert(
      fc.property(
        fc.array(fc.array(word(9), { minLength: 1, maxLength: 2 }), { minLength: 12, maxLength: 20 }),
        fc.uniqueArray(word(8), { minLength: 1, maxLength: 2 }),
        fc.boolean(),
        (labels, typed, withTypos) => {
          const costOf = (words, one) => {
            const allowed = (start) =>
              !withTypos || one.length < 4 ? 0 : one.length >= 8 || (one.length === 7 && start.length >= 8) ? 2 : 1;
            const starts = words.flatMap((own) => upTo(own.length).map((end) => own.slice(0, end + 1)));
            return Math.min(
              ...starts
                .map((start) => [edits(one, start), start])
                .flatMap(([cost, start]) => (cost <= allowed(start) ? [cost] : [])),
            );
          };
          const expected = labels
            .map((words, item) => [item, typed.reduce((total, one) => total + costOf(words, one), 0)])
            .filter(([, cost]) => cost < Infinity);
          const found = new TextIndex(labels.length, (item) => [labels[item].join(" ")]).find(
            typed,
            withTypos,
            () => undefined,
          );
          expect(found.items.toSorted((a, b) => a - b).map((item) => [item, found.edits[item]])).toEqual(expected);
        },
      ),
      { numRuns: 150 },
    ));

  it.each([
    ["Extra cheese", "ch ex", ["Ex", "ch"]],
    ["Crème brûlée", "brule", ["brûlé"]],
    ["Große T-Shirt", "tshirt gross", ["Groß", "T-Shirt"]],
    ["Pineapple", "pineaple", ["Pineapple"]],
    ["Pineapple", "pinaple", ["Pineapple"]],
    ["Fresh basil", "bsail", ["basil"]],
    ["抹茶ラテ", "ラテ", ["ラテ"]],
    ["🍕 Ham", "ham", ["Ham"]],
  ])("marks in %s what %s matches", (label, query, parts) =>
    expect(matchRanges(label, typedWords(query)).map((range) => label.slice(...range))).toEqual(parts),
  );
});
