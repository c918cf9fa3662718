import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { evaluate, readFolder, readRankings, type EvaluateOptions, type NamedDataset } from "../trainer/index.js";
import { MODELS, PAPER } from "./paper-tables.js";
import { dataFile, printTable, scratchFile } from "./support.js";

/* Rebuilds the tables of docs/results.md. Arguments choose among the parts and the data sets; by default, all. */

const ELECTIONS = ["dublin-north", "dublin-west", "meath"];
const COLLECTIONS = ["letor", "pref-soc", "pref-soi"];
const ALL = [...ELECTIONS, "nascar", ...COLLECTIONS];
const PARTS = ["paper", "elections", "auto"];

/** Six models on thousands of folds take hours with an inner search, so the small data sets get a fixed penalty. */
const FIXED_L2: Record<string, number> = { nascar: 10, letor: 1, "pref-soc": 1, "pref-soi": 1 };

/** Adds PCMC on letor, where it solves chains of up to 99 states for hours. */
const SLOW = "slow";

const args = process.argv.slice(2);
const unknown = args.find((name) => ![...ALL, ...PARTS, SLOW].includes(name));
if (unknown) throw new Error(`"${unknown}" is none of ${[...PARTS, ...ALL, SLOW].join(", ")}`);
const chosen = (names: string[]) =>
  names.some((name) => args.includes(name)) ? names.filter((name) => args.includes(name)) : names;

async function read(name: string): Promise<NamedDataset[]> {
  const isCollection = COLLECTIONS.includes(name);
  const path = dataFile(isCollection ? "collections.tar.gz" : `${name}.soi`) ?? process.exit(1);
  if (!isCollection) return [{ ...(await readRankings(path, { unlisted: "lost" })), name }];
  if (!existsSync(scratchFile(name))) execFileSync("tar", ["xzf", path, "-C", scratchFile("")]);
  return readFolder(scratchFile(name), { unlisted: "lost" });
}

/** The authors' copies of the elections and the races lack the last item of each list. */
function withoutLastItems(dataset: NamedDataset): NamedDataset {
  const longer = dataset.rankings.filter(({ orders }) => orders[0].length > 1);
  return {
    ...dataset,
    rankings: longer.map((ranking) => ({ ...ranking, orders: ranking.orders.map((order) => order.slice(0, -1)) })),
  };
}

async function figures(name: string, datasets: NamedDataset[], options: EvaluateOptions): Promise<string[]> {
  console.error(`Evaluating ${name}`);
  return (await evaluate(datasets, options)).results.slice(1).map(({ nll }) => nll.toFixed(nll > 50 ? 1 : 3));
}

async function paperTables(): Promise<void> {
  for (const [table, representation] of [
    [1, "rs"],
    [2, "re"],
  ] as const) {
    const rows = [];
    for (const name of chosen(ALL)) {
      const datasets = COLLECTIONS.includes(name) ? await read(name) : (await read(name)).map(withoutLastItems);
      const usable = datasets.filter(
        ({ rankings }) => representation === "rs" || rankings.some(({ orders }) => orders[0].length > 1),
      );
      const models = MODELS.filter((model) => model !== "pcmc" || name !== "letor" || args.includes(SLOW));
      const ours = await figures(name, usable, { models, representations: [representation], l2: FIXED_L2[name] });
      rows.push([
        name,
        ...MODELS.map(
          (model, index) => `${ours[models.indexOf(model)] ?? "not run"} (${PAPER[representation][name][index]})`,
        ),
      ]);
    }
    printTable(`Table ${table}, ${representation.toUpperCase()}: ours (the paper's)`, ["data", ...MODELS], rows);
  }
}

async function wholeBallots(): Promise<void> {
  const models = ["mallows", "mnl", "cdm:1", "cdm:4", "cdm:8", "cdm:full", "pcmc"];
  const rows = [];
  for (const representation of ["rs", "re"] as const) {
    for (const name of chosen(ALL).filter((one) => ELECTIONS.includes(one))) {
      const ours = await figures(name, await read(name), {
        models: representation === "rs" ? [...models, "sequence"] : models,
        representations: [representation],
      });
      rows.push([`${name}, ${representation.toUpperCase()}`, ...ours, ...(representation === "rs" ? [] : [""])]);
    }
  }
  printTable("The elections, with whole ballots", ["data", ...models, "sequence"], rows);
}

async function automaticChoice(): Promise<void> {
  const rows = [];
  for (const name of chosen(ALL).filter((one) => !ELECTIONS.includes(one)))
    rows.push([name, ...(await figures(name, await read(name), { models: ["auto"] }))]);
  printTable("With no flags", ["data", "auto"], rows);
}

const RUN: Record<string, () => Promise<void>> = { paper: paperTables, elections: wholeBallots, auto: automaticChoice };
for (const part of chosen(PARTS)) await RUN[part]();
