import { firstFew } from "../../../shared/format.js";
import { caseKey } from "../../../shared/items/names.js";
import type { Ordering } from "../long-rows.js";
import type { TableOptions } from "../options.js";
import type { Plan } from "./layout.js";
import { longPlan } from "./long-layout.js";
import { ambiguous, share, type Sample } from "./sample.js";
import { isTime } from "./times.js";
import * as words from "./vocabulary.js";

/** The sample's rows, grouped by a column's value. */
function groupsBy(sample: Sample, column: number): number[][] {
  const groups = new Map<string, number[]>();
  sample.cells(column).forEach((cell, row) => groups.get(cell)?.push(row) ?? groups.set(cell, [row]));
  return [...groups.values()];
}

function distinctWithin(sample: Sample, groups: number[][], column: number): boolean {
  const cells = sample.cells(column).map(caseKey);
  const distinct = groups.reduce((total, rows) => total + new Set(rows.map((row) => cells[row])).size, 0);
  return distinct >= 0.95 * cells.length;
}

/** Each group's values count 1, 2, 3 or 0, 1, 2. */
function holdsPositions(sample: Sample, groups: number[][], column: number): boolean {
  const cells = sample.cells(column);
  const counts = (rows: number[]) => {
    const ranks = rows
      .map((row) => words.rankInCell(cells[row]))
      .filter((rank) => rank >= 0)
      .sort((a, b) => a - b);
    return ranks[0] <= 1 && ranks.every((rank, index) => rank === ranks[0] + index);
  };
  return share(groups, counts) >= 0.9;
}

const areRuns = (groups: number[][]) =>
  share(groups, (group) => group[group.length - 1] - group[0] < group.length) >= 0.9;

/** Some column comes in runs, within which another never repeats, as a long table's list and item do. */
export function looksLong(sample: Sample, among: readonly number[]): boolean {
  return among.some((column) => {
    const groups = groupsBy(sample, column);
    const isList = groups.length >= 4 && groups.length <= 0.6 * sample.rows.length && areRuns(groups);
    return isList && among.some((other) => other !== column && distinctWithin(sample, groups, other));
  });
}

function only(sample: Sample, candidates: number[], role: string, flag: string): number | undefined {
  if (candidates.length <= 1) return candidates[0];
  return ambiguous(
    `this looks like a long table, but the ${role} could be in column ${firstFew(candidates.map((column) => sample.describe(column)))}. Choose with ${flag}.`,
  );
}

/** Those with a fitting label, if there are any. */
function preferLabelled(sample: Sample, columns: number[], test: (label: string) => boolean): number[] {
  const labelled = columns.filter((column) => sample.hasLabel(column, test));
  return labelled.length > 0 ? labelled : columns;
}

function findListColumn(sample: Sample, among: number[]): number | undefined {
  const rows = sample.rows.length;
  const grouped = among
    .map((column) => ({ column, groups: groupsBy(sample, column) }))
    .filter(({ column, groups }) => groups.length < rows && sample.filled(column).length > 0.9 * rows);
  // "Order" may name a list or a position.
  const isPosition = (column: number) =>
    sample.hasLabel(column, words.isPositionLabel) &&
    grouped.some(({ groups }) => holdsPositions(sample, groups, column));
  const labelled = grouped.filter(({ column }) => sample.hasLabel(column, words.isListLabel) && !isPosition(column));
  const inRuns = grouped.filter(({ groups }) => groups.length > 1 && groups.length <= 0.7 * rows && areRuns(groups));
  const withPositions = grouped.filter(
    ({ column, groups }) =>
      groups.length <= 0.7 * rows && among.some((other) => other !== column && holdsPositions(sample, groups, other)),
  );
  // Of a user and a session, the session is the list: the finer grouping.
  const candidates = [labelled, inRuns, withPositions].find((some) => some.length > 0) ?? [];
  const most = Math.max(...candidates.map(({ groups }) => groups.length));
  const finest = candidates.filter(({ groups }) => groups.length === most);
  const areOneGrouping = finest.every(({ groups }) => groups.join(";") === finest[0].groups.join(";"));
  return only(
    sample,
    finest.slice(0, areOneGrouping ? 1 : undefined).map(({ column }) => column),
    "list",
    "--list-column",
  );
}

function findItemColumn(sample: Sample, groups: number[][], among: number[]): number | undefined {
  const labelled = among.filter((column) => sample.hasLabel(column, words.isItemLabel));
  if (labelled.length === 1) return labelled[0];
  const fitting = among.filter(
    (column) =>
      distinctWithin(sample, groups, column) &&
      (groups.length === 1 || !sample.isUnique(column)) &&
      !sample.filled(column).every(isTime),
  );
  const text = fitting.filter((column) => !sample.isNumeric(column));
  const candidates = preferLabelled(sample, text.length > 0 ? text : fitting, words.isItemLabel);
  return only(sample, candidates, "items", "--item-column");
}

function labelledOrder(sample: Sample, among: number[]): number | undefined {
  for (const test of [words.isPositionLabel, words.isScoreLabel, words.isTimeLabel]) {
    const found = only(
      sample,
      among.filter((column) => sample.hasLabel(column, test)),
      "order",
      "--position-column",
    );
    if (found !== undefined) return found;
  }
  return undefined;
}

/** A column that plainly counts positions. One that may or may not give the order stops the reading, unless the user has
 * picked the item from among many columns. */
function unlabelledOrder(
  sample: Sample,
  groups: number[][],
  among: number[],
  stopsOnDoubt: boolean,
): number | undefined {
  const counting = among.filter((column) => holdsPositions(sample, groups, column));
  if (counting.length > 0) return only(sample, counting, "order", "--position-column");
  const times = among.filter(
    (column) => share(sample.cells(column), isTime) === 1 && distinctWithin(sample, groups, column),
  );
  if (times.length > 0) return only(sample, times, "order", "--position-column");
  const doubtful = among.find(
    (column) =>
      sample.isNumeric(column) &&
      distinctWithin(sample, groups, column) &&
      !sample.hasLabel(column, words.isDescriptiveLabel) &&
      !risesByRow(sample, groups, column),
  );
  if (doubtful === undefined || !(stopsOnDoubt || among.length === 1)) return undefined;
  return ambiguous(
    `column ${sample.describe(doubtful)} could order the lists. Use --position-column ${doubtful + 1} if the lowest comes first, --score-column ${doubtful + 1} if the highest does, or --position-column none for the order of the rows.`,
  );
}

function risesByRow(sample: Sample, groups: number[][], column: number): boolean {
  const values = sample.cells(column).map(Number);
  const ordered = (sign: number) =>
    groups.every((rows) =>
      rows.every((row, index) => index === 0 || sign * (values[row] - values[rows[index - 1]]) > 0),
    );
  return ordered(1) || ordered(-1);
}

/** Nothing, if the table has no columns for a list and an item. */
export function findLongPlan(sample: Sample, among: readonly number[], options: TableOptions): Plan | undefined {
  const given = (name: string | undefined, flag: string) =>
    name === undefined || name === "none" ? undefined : sample.find(name, flag);
  const score = given(options.scoreColumn, "--score-column");
  let list = given(options.listColumn, "--list-column");
  let item = given(options.itemColumn, "--item-column");
  let order = score ?? given(options.positionColumn, "--position-column");
  const free = () =>
    among.filter((column) => ![list, item, order].includes(column) && !sample.hasLabel(column, words.isWeightLabel));
  const findsOrder = options.positionColumn === undefined && score === undefined;

  list ??= findListColumn(sample, free());
  if (list === undefined) return undefined;
  const groups = groupsBy(sample, list);
  if (findsOrder) order = labelledOrder(sample, free());
  item ??= findItemColumn(sample, groups, free());
  if (item === undefined) return undefined;
  if (findsOrder) order ??= unlabelledOrder(sample, groups, free(), options.itemColumn === undefined);
  if (new Set([list, item, order]).size < 3)
    ambiguous("the list, the item and the position must be three different columns.");
  return longPlan(sample, list, item, order, orderingOf(sample, order, score !== undefined));
}

function orderingOf(sample: Sample, order: number | undefined, isScore: boolean): Ordering {
  if (order === undefined) return "row";
  if (isScore || sample.hasLabel(order, words.isScoreLabel)) return "score";
  const isRank = (cell: string) => words.isUnranked(cell) || words.rankInCell(cell) >= 0;
  return !sample.hasLabel(order, words.isTimeLabel) && share(sample.cells(order), isRank) > 0.5 ? "rank" : "time";
}
