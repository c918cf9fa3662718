import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parameterReader } from "../../edge/http/parameters.js";
import { QUERIES } from "../../shared/api/queries/index.js";

const readParameters = parameterReader(QUERIES.next.request);

describe("a GET's parameters", () => {
  it("are decoded as URLSearchParams decodes them, however they are escaped", () => {
    const piece = fc.constantFrom(..."a+=?% ".split(""), "%2B", "%26", "%C3%A9", "%C3", "%F0%9F%8D%95", "%zz", "%00");
    const value = fc.array(piece, { maxLength: 6 }).map((pieces) => pieces.join(""));
    const pair = fc.tuple(fc.constantFrom("picked=", "%70icked=", "&picked="), value).map((parts) => parts.join(""));
    fc.assert(
      fc.property(fc.array(pair, { minLength: 1 }), value, (pairs, query) => {
        const url = new URL(`http://localhost/next?${pairs.join("&")}&query=${query}`);
        expect(readParameters(url.href)).toEqual({
          picked: url.searchParams.getAll("picked").filter(Boolean),
          query: url.searchParams.get("query"),
        });
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  it.each([
    ["", {}],
    ["?", {}],
    ["?among&query&", { among: [], query: "" }],
    ["?limit=3&seed=x&query=4", { limit: 3, seed: "x", query: "4" }],
    ["?constructor=1", { constructor: "1" }],
  ])("%j stands for %j", (search, body) => expect(readParameters(`http://localhost/next${search}`)).toEqual(body));

  it("keep a name such as __proto__, for validation to refuse", () => {
    expect(Object.keys(readParameters("http://localhost/next?__proto__=1"))).toEqual(["__proto__"]);
  });

  it("repeat only lists", () => {
    expect(() => readParameters("http://localhost/next?limit=1&limit=2")).toThrow(/more than once/);
  });
});
