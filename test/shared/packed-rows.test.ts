import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { PackedRows } from "../../shared/items/packed-rows.js";

const tricky = fc.string({ unit: fc.constantFrom(...'[]{},"\\ é😀a') });
const rows = fc.array(fc.record({ id: tricky, more: fc.oneof(fc.jsonValue(), fc.array(tricky)) }));

describe("packed rows", () => {
  it("are what JSON.parse finds, however the text is spaced", () => {
    const check = (items, spaces) => {
      const text = JSON.stringify({ '["': 1, items }, undefined, spaces);
      const packed = new PackedRows(new TextEncoder().encode(text));
      expect([...packed]).toEqual(JSON.parse(text).items);
      expect(JSON.parse(packed.frame)).toEqual({ '["': 1, items: [] });
    };
    fc.assert(fc.property(rows, fc.nat(2), check), { seed: 1 });
  });

  it("are written as JSON.stringify writes them, past the room that was expected", () => {
    const items = Array.from({ length: 3000 }, (_, at) => ({ id: `é${at}`, note: "x".repeat(at % 200) }));
    for (const some of [[], items])
      expect(Buffer.from(PackedRows.of(some, () => undefined).bytes).toString()).toBe(JSON.stringify(some));
  });
});
