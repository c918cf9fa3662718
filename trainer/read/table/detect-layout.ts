import { quote } from "../../../shared/errors.js";
import { firstFew } from "../../../shared/format.js";
import type { Layout, TableOptions } from "../options.js";
import { namesItems, numericLayout, rankedItemGroups } from "./find-item-columns.js";
import { findLongPlan, looksLong } from "./find-long-columns.js";
import { itemsPlan } from "./items-layout.js";
import type { Plan } from "./layout.js";
import { listColumns, listPlan } from "./list-layout.js";
import { labelledRanks, rankLabelOf, ranksPlan, repeatsWithinRows, sharedVocabulary } from "./ranks-layout.js";
import { ambiguous, share, type Sample } from "./sample.js";
import {
  isDescriptiveLabel,
  isItemLabel,
  isListLabel,
  isPositionLabel,
  isWeightLabel,
  rankInCell,
} from "./vocabulary.js";

function noLayout(sample: Sample, layout?: Layout): never {
  const columns = firstFew(
    sample.columns.map((column) => sample.describe(column)),
    8,
  );
  const wayOut =
    layout === "long"
      ? "Name them with --list-column, --item-column and, unless the rows are in order, --position-column."
      : `Name them with --columns${layout ? "" : ", and their layout with --layout ranks|items|list|long"}.`;
  return ambiguous(`cannot tell which columns hold the rankings. ${wayOut} The columns are ${columns}.`);
}

/** Several columns that are known to hold one ranking. */
function widePlan(sample: Sample, columns: number[], layout?: Layout, isOpenEnded = false): Plan {
  const filled = columns.filter((column) => sample.filled(column).length > 0);
  const couldBeRanks =
    filled.length > 0 &&
    share(
      filled.flatMap((column) => sample.filled(column)),
      (cell) => cell === "-1" || rankInCell(cell) <= columns.length,
    ) >= 0.9;
  const saysRanks = columns.every((column) => rankLabelOf(sample, column)?.isCertain);
  if (
    !layout &&
    !couldBeRanks &&
    filled.length > 0 &&
    filled.every((column) => sample.isNumeric(column)) &&
    namesItems(sample, columns)
  ) {
    ambiguous(
      `the numbers in column ${sample.describe(columns[0])} and beside it could be ranks among more items than these, or items' ids. Use --layout items or --layout ranks.`,
    );
  }
  const chosen = layout ?? (couldBeRanks && !saysRanks ? numericLayout(sample, columns) : "ranks");
  return chosen === "items" ? itemsPlan(sample, columns) : ranksPlan(sample, columns, isOpenEnded);
}

/** Every question that the labels or the cells show to be a ranking. */
function questions(sample: Sample, among: number[], { layout, separator }: TableOptions): Plan[] {
  const labelled =
    layout === "list"
      ? []
      : labelledRanks(sample, among).filter(
          (group) => layout !== "items" || group.some((column) => sample.isNumeric(column)),
        );
  const rest = among.filter((column) => !labelled.flat().includes(column));
  const numeric =
    layout === "list" || (layout === "ranks" && sample.header.length === 0) ? [] : rankedItemGroups(sample, rest);
  const lists = layout && layout !== "list" ? [] : listColumns(sample, rest, separator);
  const groups = layout === "ranks" && labelled.length > 0 ? labelled : [...labelled, ...numeric];
  // Without a header, lines of numbers may end anywhere, so a group that leaves some out is not the whole of them.
  const isPartial = (group: number[]) =>
    sample.header.length === 0 &&
    layout !== "items" &&
    rest.some(
      (column) =>
        column > group[group.length - 1] &&
        sample.isNumeric(column) &&
        sample.filled(column).length < sample.rows.length,
    );
  return [
    ...groups
      .filter((group) => !isPartial(group))
      .map((group) =>
        widePlan(sample, group, layout, sample.header.length === 0 && group.includes(sample.columns.length - 1)),
      ),
    ...lists.map((column) => listPlan(sample, column, separator)),
  ];
}

function saysLong(sample: Sample): boolean {
  const has = (test: (label: string) => boolean) => sample.columns.some((column) => sample.hasLabel(column, test));
  return has(isItemLabel) && (has(isListLabel) || has(isPositionLabel));
}

/** Columns of items with nothing to label them as ranks. */
function unlabelledPlan(sample: Sample, among: number[], layout?: Layout): Plan | undefined {
  const isBare = sample.header.length === 0;
  const isRagged =
    share(sample.rows, (row) => row.cells.length < sample.columns.length) > 0.2 && !repeatsWithinRows(sample, among);
  const plain = among.filter(
    (column) => !sample.hasLabel(column, (label) => isWeightLabel(label) || isDescriptiveLabel(label)),
  );
  const isPlausible = layout !== undefined || (isBare && (isRagged || sample.rows.length < 4) && among.length > 1);
  const columns =
    (layout === "items" ? undefined : sharedVocabulary(sample, plain)) ??
    (isPlausible ? plain.filter((column) => layout !== "items" || sample.isNumeric(column)) : []);
  if (columns.length < (layout === "ranks" ? 1 : 2)) return undefined;
  if (!layout && !isRagged && columns.every((column) => sample.isNumeric(column)) && looksLong(sample, among)) {
    ambiguous(
      "each row of numbers could be a list of ids, or one item of a long table. Use --layout ranks, or --list-column and --item-column.",
    );
  }
  return widePlan(sample, columns, layout, isBare && columns.includes(sample.columns.length - 1));
}

/** The one way to read the table that the flags and the evidence leave. `among` leaves out a given weight column. */
export function choosePlan(sample: Sample, among: number[], options: TableOptions): Plan {
  const { layout, separator } = options;
  const chosen = options.columns && sample.findAll(options.columns);
  if (
    layout === "long" ||
    [options.listColumn, options.itemColumn, options.positionColumn, options.scoreColumn].some(Boolean)
  ) {
    return findLongPlan(sample, chosen ?? among, options) ?? noLayout(sample, "long");
  }
  const [only, second] = chosen ?? among;
  if (only !== undefined && second === undefined && (layout ?? "list") === "list")
    return listPlan(sample, only, separator);
  if (chosen && layout === "list")
    ambiguous(
      `--layout list reads one column, but --columns ${quote(options.columns?.join() ?? "")} gives ${chosen.length}.`,
    );
  if (chosen) return widePlan(sample, chosen, layout);

  const labelledLong =
    !layout && saysLong(sample) && labelledRanks(sample, among).length === 0
      ? findLongPlan(sample, among, options)
      : undefined;
  const plans = labelledLong ? [labelledLong] : questions(sample, among, options);
  if (plans.length > 1) {
    const choices = plans.map(
      (plan) => `${plan.flags} (from ${quote(sample.name(Object.values(plan.roles)[0][0]), 40)})`,
    );
    ambiguous(`it holds ${plans.length} ranking questions. Choose one with ${firstFew(choices, 8)}.`);
  }
  return (
    plans[0] ??
    (layout === "list" ? undefined : unlabelledPlan(sample, among, layout)) ??
    (layout ? undefined : findLongPlan(sample, among, options)) ??
    noLayout(sample, layout)
  );
}
