import writeExcelFile from "write-excel-file/node";

/* One data set, written in every format and layout. Its first ranking is not its own inverse. */

const ITEMS = ["007", "Brie", "Café", "Dill"];
const COUNTED = [
  [3, ["Brie", "Café", "Dill", "007"]],
  [2, ["Brie", "007"]],
  [4, ["Café", "007", "Brie"]],
  [1, ["Dill"]],
  [2, ["007", "Dill", "Café", "Brie"]],
];
const LISTS = COUNTED.flatMap(([count, list]) => Array(count).fill(list));

export const EXPECTED = COUNTED.map(([count, list]) => `${count} × ${list.join(">")}`).sort();

const idsOf = (list) => list.map((name) => ITEMS.indexOf(name) + 1);
const lines = (...parts) => `${parts.flat().join("\n")}\n`;
const padded = (list) => ITEMS.map((_, index) => list[index] ?? "");

export const TABLES = {
  ranks: [["Rank 1", "Rank 2", "Rank 3", "Rank 4"], ...LISTS.map(padded)],
  "counted ranks": [
    ["count", "choice1", "choice2", "choice3", "choice4"],
    ...COUNTED.map(([count, list]) => [String(count), ...padded(list)]),
  ],
  items: [ITEMS, ...LISTS.map((list) => ITEMS.map((name) => String(list.indexOf(name) + 1 || "")))],
  list: [["Respondent", "Your favourites"], ...LISTS.map((list, index) => [`r${index}`, `${list.join(";")};`])],
  long: [
    ["voter", "item", "position"],
    ...LISTS.flatMap((list, index) =>
      list.map((name, position) => [`v${index}`, name, String(position + 1)]).reverse(),
    ),
  ],
};

export const SAMPLES = {
  preflib: lines(
    "# DATA TYPE: soi",
    ITEMS.map((name, index) => `# ALTERNATIVE NAME ${index + 1}: ${name}`),
    COUNTED.map(([count, list]) => `${count}: ${idsOf(list)}`),
  ),
  "preflib (legacy)": lines(
    "4",
    ITEMS.map((name, index) => `${index + 1},${name} `),
    "12,12,5",
    COUNTED.map(([count, list]) => `${count},${idsOf(list)}`),
  ),
  blt: lines(
    "4 1",
    COUNTED.map(([count, list]) => `${count} ${idsOf(list).join(" ")} 0`),
    "0",
    ITEMS.map((name) => `"${name}"`),
    '"Title"',
  ),
  abif: lines(
    '{title: "Test"}',
    ITEMS.map((name, index) => `=c${index + 1}:[${name}]`),
    COUNTED.map(([count, list]) => `${count}:c${idsOf(list).join(">c")}`),
  ),
  trec: lines(
    LISTS.flatMap((list, index) =>
      list.map((name, position) => `${index} Q0 ${name} 0 ${9.5 - position} run`).reverse(),
    ),
  ),
  json: JSON.stringify(LISTS, null, 1),
  "json (one line)": JSON.stringify(COUNTED.map(([weight, ranking]) => ({ ranking, weight }))),
  jsonl: lines(LISTS.map((list) => JSON.stringify(list))),
  "csv (bare lines)": lines(LISTS.map(String)),
  ...Object.fromEntries(
    Object.entries(TABLES).flatMap(([layout, rows]) => [
      [`csv (${layout})`, lines(rows.map(String))],
      [`tsv (${layout})`, lines(rows.map((cells) => cells.join("\t")))],
    ]),
  ),
};

/** An xlsx file with a sheet for each entry. Plain numbers are stored as numbers. */
export function workbook(sheets) {
  const cellOf = (text) => (text === "" ? null : { value: /^[1-9]\d*$/.test(text) ? Number(text) : text });
  return writeExcelFile(
    Object.entries(sheets).map(([sheet, rows]) => ({ sheet, data: rows.map((cells) => cells.map(cellOf)) })),
  ).toBuffer();
}
