import iconv from "iconv-lite";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { inspect, predict, readRankings, train } from "../../../trainer/index.js";
import { spelled } from "../../support/data.js";
import { expectItems } from "../../support/expect.js";
import { EXPECTED, SAMPLES, TABLES, workbook } from "../../support/samples.js";

const read = (content, options = {}) => readRankings({ name: "data", content }, options);

describe("one data set", () => {
  it.each(Object.keys(SAMPLES))("as %s is detected, and gives the same lists and probabilities", async (name) => {
    const reading = await read(SAMPLES[name]);
    expect(spelled(reading)).toEqual(EXPECTED);
    expect(inspect(reading).format).toBe(name.split(" ")[0]);
    // With no penalty, a model this rich gives back the counts: after Brie, Café came 3 times and 007 twice.
    const { model } = await train(reading, { model: "sequence", l2: 0 });
    expectItems(
      (await predict(model, { picked: ["Brie"] })).items,
      new Map([
        ["Café", 0.6],
        ["007", 0.4],
        ["Dill", 0],
      ]),
      2e-3,
    );
  });

  it.each(Object.keys(TABLES))("as an xlsx of %s gives the same lists", async (layout) => {
    expect(
      spelled(await read(await workbook({ Notes: [["Exported for the spring survey"]], Answers: TABLES[layout] }))),
    ).toEqual(EXPECTED);
  });

  it("gives the same automatic choice from every format", async () => {
    const fits = [];
    for (const content of Object.values(SAMPLES)) fits.push(await train(await read(content)));
    expect(new Set(fits.map(({ model, nll }) => `${model.metadata.model} ${nll.toFixed(4)}`)).size).toBe(1);
  });
});

const RESAVED = {
  "a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16LE": (text) => iconv.encode(text, "utf-16le", { addBOM: true }),
  "UTF-16BE": (text) => iconv.encode(text, "utf-16be", { addBOM: true }),
  "UTF-16 with no mark": (text) => iconv.encode(text, "utf-16le"),
  "Windows-1252": (text) => iconv.encode(text, "windows-1252"),
  "decomposed accents": (text) => text.normalize("NFD"),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "no last line end": (text) => text.trimEnd(),
  "empty lines": (text) => `\n${text.replaceAll("\n", "\n\n")}`,
  "spaces at line ends": (text) => text.replaceAll("\n", "  \n"),
  "a code fence": (text) => `\`\`\`text\n${text}\n\`\`\`\n`,
  "a comment above": (text) => `// exported today\n${text}`,
  gzip: (text) => gzipSync(text),
};

it.each(Object.keys(RESAVED))("every format reads the same with %s", async (change) => {
  for (const [name, text] of Object.entries(SAMPLES))
    expect(spelled(await read(RESAVED[change](text))), name).toEqual(EXPECTED);
});

const RETYPED = {
  semicolons: (rows) => rows.map((cells) => cells.map((cell) => (cell.includes(";") ? `"${cell}"` : cell)).join(";")),
  "a sep= line": (rows) => ["sep=|", ...rows.map((cells) => cells.join("|"))],
  "quotes everywhere": (rows) => rows.map((cells) => cells.map((cell) => `"${cell}"`).join()),
  "stray spaces": (rows) => rows.map((cells) => ` ${cells.join(" , ")} `),
  "a title": (rows) => ["Spring survey", "", ...rows.map(String)],
  "a padded title with a comma": (rows) => [
    '"Survey, spring",,,,',
    "Exported,2026-01-31,,,",
    ",,,,",
    ...rows.map(String),
  ],
  "rows of empty cells": (rows) => rows.flatMap((cells) => [String(cells), ",,,"]),
  "trailing commas": (rows) => rows.map((cells) => `${cells},,`),
  "an id column": (rows) => rows.map((cells, index) => `${index === 0 ? "ID" : 100 + index},${cells}`),
  "the header again": (rows) => [...rows.slice(0, 4), rows[0], ...rows.slice(4)].map(String),
  "a second header row": (rows) => [rows[0].map((_, index) => `V${index}`), ...rows].map(String),
};

it.each(Object.keys(RETYPED))("every table layout reads the same with %s", async (change) => {
  for (const [layout, rows] of Object.entries(TABLES))
    expect(spelled(await read(RETYPED[change](rows).join("\n"))), layout).toEqual(EXPECTED);
});

describe("the corners of formats", () => {
  it.each([
    ["legacy PrefLib", "3\n0,A, Jr.\n1,B\n2,B\n9,9,9\n2,0,{},1,\n1,0,1,0\n1,2\n", ["1 × B (2)", "3 × A, Jr.>B"]],
    ["a colon in a PrefLib name", "# ALTERNATIVE NAME 1: a: b\n# ALTERNATIVE NAME 2: c\n2: 2 , 1\n", ["2 × c>a: b"]],
    [
      "a last tie of all the rest",
      "# NUMBER ALTERNATIVES: 4\n1: 2,{1,3,4}\n2: 1,{2,3}\n",
      ["1 × 1>2>3", "1 × 1>3>2", "1 × 2"],
    ],
    [
      "BLT",
      '4 1\n-4\n(a1) 2 1 - 4 2 0\n1.5 2=3 1 0\n0\n"A ""Ace"" Smith" "Reds"\nB\n"C"\n"D"\n"Title"\n',
      ['0.75 × B>C>A "Ace" Smith', '0.75 × C>B>A "Ace" Smith', '2 × A "Ace" Smith>B'],
    ],
    ["BLT names on one line", '2 1\n1 2 1 0\n0\n"A" "B" "Title"\n', ["1 × B>A"]],
    ["ABIF ratings and brackets", "2:[A > 1]/5>B/3 # note\n1:B/1, [A > 1]/0, C/4\n", ["1 × C>B>A > 1", "2 × A > 1>B"]],
    [
      "JSON with offered sets",
      '{"ranking":["b"],"offered":["a","b"]}\n{"ranking":[7,"a"],"weight":0.5}\n',
      ["0.5 × 7>a", "1 × b of a,b"],
    ],
    ["JSON under a key", '{"rankings": [["a","b"], ["b"]]}', ["1 × a>b", "1 × b"]],
    ["indented objects", '{\n "ranking": ["a","b"]\n}\n{\n "ranking": ["b"]\n}\n', ["1 × a>b", "1 × b"]],
    ["ranks in words, out of order", "2nd Choice,First choice\na,b\nb,a\na,c\n", ["1 × a>b", "1 × b>a", "1 × c>a"]],
    ["Choice 1 of 2", "Choice 1 of 2,Choice 2 of 2\na,b\nb,\n", ["1 × a>b", "1 × b"]],
    [
      "Google Forms",
      "Timestamp,Rank [Tea],Rank [Milk],Rank [Ale]\n2026/01/01,2nd,First choice,-99\n2026/01/02,1,,2\n",
      ["1 × Milk>Tea", "1 × Tea>Ale"],
    ],
    [
      "a rating beside the ranks",
      "tea,milk,ale,mood\n2,3,1,2\n1,2,3,2\n3,1,2,1\n1,2,3,4\n2,3,1,3\n",
      ["1 × milk>ale>tea", "2 × ale>tea>milk", "2 × tea>milk>ale"],
    ],
    ["ranks from 0", "tea,milk,ale\n1,2,0\n0,1,2\n", ["1 × ale>tea>milk", "1 × tea>milk>ale"]],
    ["0 for unranked", "tea,milk,ale\n0,0,1\n2,1,0\n", ["1 × ale", "1 × milk>tea"]],
    ["numeric ids under rank headers", "rank1,rank2,rank3\n2,3,1\n1,2,3\n", ["1 × 1>2>3", "1 × 2>3>1"]],
    ["bare ids", "10,20,30\n30,10\n20\n20,30,10\n", ["1 × 10>20>30", "1 × 20", "1 × 20>30>10", "1 × 30>10"]],
    ["lines with >", "a > b = c > d\nb > a\n", ["0.5 × a>b>c>d", "0.5 × a>c>b>d", "1 × b>a"]],
    ["arrays in cells", 'user,picks\n1,"[""a"", ""b""]"\n2,"[\'b\', \'a\']"\n', ["1 × a>b", "1 × b>a"]],
    [
      "an event log",
      "timestamp,session_id,product\n2026-01-01 10:02,s1,b\n2026-01-01 10:00,s2,b\n2026-01-01 10:01,s1,a\n2026-01-01 10:03,s2,c\n",
      ["1 × a>b", "1 × b>c"],
    ],
    [
      "times with the day first",
      "user,time,item\nu,02/03/2026 9:00,b\nu,13/02/2026 9:00,a\nv,1/1/2026 1:00 PM,a\nv,1/1/2026 11:00 AM,b\n",
      ["1 × a>b", "1 × b>a"],
    ],
    [
      "times with zones",
      "user,time,item\nu,2026-01-01T10:00+02:00,a\nu,2026-01-01T09:00Z,b\nv,3 Feb 2026,a\nv,9 Jan 2026,b\n",
      ["1 × a>b", "1 × b>a"],
    ],
    ["scores with decimal commas", "judge;film;score\nx;a;7,5\nx;b;9,25\ny;a;3\ny;b;-1\n", ["1 × a>b", "1 × b>a"]],
    [
      "a long table with no header",
      "u1,a,1\nu1,b,0\nu2,c,0\nu2,a,1\nu3,b,0\nu3,c,1\n",
      ["1 × b>a", "1 × b>c", "1 × c>a"],
    ],
    ["weights with decimal commas", "Rank 1;Rank 2;WEIGHT\na;b;0,5\nb;a;1.234,5\n", ["0.5 × a>b", "1234.5 × b>a"]],
    ["a row of totals", "rank1,rank2,count\na,b,2\nb,a,3\nTotal,,5\n", ["2 × a>b", "3 × b>a"]],
  ])("%s", async (_, content, expected) => expect(spelled(await read(content))).toEqual(expected));

  it("joins files by item name, whatever its case", async () => {
    const reading = await readRankings([
      { name: "a", content: '["Tea","Ale"]' },
      { name: "b", content: "2:TEA>Ale\n1:Milk>ale\n" },
    ]);
    expect(spelled(reading)).toEqual(["1 × Milk>Ale", "3 × Tea>Ale"]);
  });

  it("reads characters that straddle chunks, and Windows-1252 that shows late", async () => {
    expect(spelled(await read('["€😀","é"]\r\n'.repeat(30_000)))).toEqual(["30000 × €😀>é"]);
    expect(spelled(await read(iconv.encode(`${"a,b\nb,a\n".repeat(40_000)}é,a\n`, "windows-1252")))).toContain(
      "1 × é>a",
    );
  });
});
