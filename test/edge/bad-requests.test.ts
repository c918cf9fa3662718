import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { problemSchema } from "../../shared/api/answers.js";
import { randomModel } from "../support/models.js";
import { RUNTIMES, useWorker } from "../support/worker.js";

const ITEMS = ["__proto__", "<script>", "constructor", "a\r\nb: c"];
const MODELS = {
  rs: randomModel("sequence", 4, { items: ITEMS }),
  re: randomModel("pcmc", 4, { items: ITEMS, representation: "re" }),
};
const ROUTES = ["next", "score", "top-k", "complete", "sample", "eliminate", "batch"];

const names = fc.oneof(
  { weight: 4, arbitrary: fc.shuffledSubarray(ITEMS) },
  fc.array(fc.constantFrom(...ITEMS, "", "\ud800", "toString"), { maxLength: 6 }),
);
const numbers = fc.oneof(
  { weight: 5, arbitrary: fc.integer({ min: 1, max: 4 }) },
  fc.constantFrom(0, -1, 1.5, 1000, 1001, 2 ** 53, 1e308),
);
const FIELDS = {
  picked: names,
  ranking: names,
  eliminated: names,
  among: names,
  offered: names,
  k: numbers,
  limit: numbers,
  count: numbers,
  seed: numbers,
  query: fc.string(),
  unknown: fc.constantFrom("ignore", "error"),
};
const OWN_FIELDS = {
  next: "picked among limit query",
  score: "ranking",
  "top-k": "picked k limit seed",
  complete: "picked k limit",
  sample: "picked k count seed",
  eliminate: "eliminated among query",
};
const requestFor = (route) =>
  route === "batch"
    ? fc.record({
        queries: fc.array(
          fc
            .constantFrom(...ROUTES.slice(0, 6))
            .chain((inner) => requestFor(inner).map((body) => ({ ...body, route: inner }))),
          { maxLength: 4 },
        ),
      })
    : fc.record(
        Object.fromEntries(
          `${OWN_FIELDS[route]} offered unknown`
            .split(" ")
            .map((field) => [field, fc.oneof({ weight: 15, arbitrary: FIELDS[field] }, fc.jsonValue())]),
        ),
        { requiredKeys: [] },
      );

function expectSound({ status, headers, body }) {
  expect(status, JSON.stringify(body)).toBeLessThan(500);
  if (status >= 400) {
    expect(headers.get("content-type")).toBe("application/problem+json");
    expect(problemSchema.parse(body).status).toBe(status);
  }
  // JSON writes NaN and Infinity as null.
  JSON.stringify(body, (key, value) => {
    expect(value).not.toBeNull();
    if (key === "probability") expect(value >= 0 && value <= 1 + 1e-6).toBe(true);
    return value;
  });
}

describe.each(RUNTIMES)("bad requests on %s", (_, lite) => {
  const worker = useWorker(MODELS, { lite });
  const models = fc.constantFrom("rs", "re");

  it.each(ROUTES)("nearly valid bodies on /%s never give a 500 or a NaN", async (route) => {
    const statuses = new Set();
    await fc.assert(
      fc.asyncProperty(models, requestFor(route), async (model, body) => {
        const response = await worker.ask(model, route, body);
        statuses.add(response.status);
        expectSound(response);
      }),
      { numRuns: 120 },
    );
    expect(statuses).toContain(200);
  });

  it("nor do any JSON, any bytes, or any path and parameters", () =>
    fc.assert(
      fc.asyncProperty(
        models,
        fc.constantFrom(...ROUTES),
        fc.oneof(fc.json(), fc.uint8Array()),
        fc.webSegment(),
        fc.webQueryParameters(),
        async (model, route, body, segment, search) => {
          expectSound(await worker.send("POST", `/v1/models/${model}/${route}`, body));
          expectSound(await worker.send("GET", `/v1/models/${model}/next?${search}`));
          expectSound(await worker.send("GET", `/v1/models/x${segment}/next`));
        },
      ),
      { numRuns: 60 },
    ));

  const chunked = (length) => new Blob(["[", " ".repeat(length), "]"]).stream();

  it.each([
    ["cut-off JSON", "next", () => '{"picked":', 400, /not JSON/],
    ["deep nesting", "next", () => `{"picked":${"[".repeat(100_000)}${"]".repeat(100_000)}}`, 422, /picked.0/],
    [
      "deep nesting in a batch",
      "batch",
      () => `{"queries":${'{"a":'.repeat(40_000)}1${"}".repeat(40_000)}}`,
      422,
      /queries/,
    ],
    [
      "many wrong elements",
      "next",
      () => JSON.stringify({ picked: Array(60_000).fill(1.5) }),
      422,
      /picked.0.*Got 1.5/,
    ],
    ["a huge body", "next", () => " ".repeat(3e6), 413, /3,000,000 is over the limit of 262,144/],
    ["a huge body of unknown length", "next", () => chunked(3e6), 413, /limit of 262,144/],
    ["a repeated pick", "top-k", () => '{"k":3,"picked":["<script>","<script>"]}', 422, /twice/],
    [
      "a pick that is not offered",
      "next",
      () => '{"picked":["<script>"],"offered":["constructor"]}',
      422,
      /not in offered/,
    ],
    ["a misspelt field", "next", () => '{"picks":[]}', 422, /"picks".*picked/],
    ["a limit past the limit", "next", () => '{"limit":1001}', 422, /1000.*1001/],
    ["a k past the items", "top-k", () => '{"k":5}', 422, /only 4 items/],
    [
      "a k within the picks",
      "complete",
      () => '{"k":1,"picked":["<script>","constructor"]}',
      422,
      /counts the 2 picks/,
    ],
    [
      "too long a batch",
      "batch",
      () => JSON.stringify({ queries: Array(101).fill({ route: "next" }) }),
      422,
      /100.*101/,
    ],
  ])("%s is refused, and the next request is answered", async (_name, route, body, status, detail) => {
    expect((await worker.send("POST", `/v1/models/rs/${route}`, body())).body).toMatchObject({
      status,
      detail: expect.stringMatching(detail),
    });
    expect((await worker.ask("rs", "next")).status).toBe(200);
  });

  it("an empty remainder is an empty answer, and odd names are ordinary items", async () => {
    for (const model of ["rs", "re"]) {
      expect((await worker.ask(model, "next", { picked: ITEMS })).body.items).toEqual([]);
      expect((await worker.ask(model, "next", { offered: [] })).body.items).toEqual([]);
      expect((await worker.ask(model, "next", { picked: ITEMS.slice(1) })).body.items).toEqual([
        { item: "__proto__", probability: 1 },
      ]);
    }
  });

  it("unknown routes, models, versions and methods are problems", async () => {
    for (const path of [
      "/nowhere",
      "/v1/models/none",
      "/v1/models/rs@0123456789abcdef/next",
      "/v1/models/rs@x/next",
      "/v1/models/%ff/next",
      "/v1/models/__proto__",
    ]) {
      expect((await worker.send("GET", path)).body, path).toMatchObject({
        status: 404,
        type: "urn:nextpick:problem:not-found",
      });
    }
    const { status, headers } = await worker.send("GET", "/v1/models/rs/score");
    expect([status, headers.get("allow")]).toEqual([405, "POST"]);
  });
});
