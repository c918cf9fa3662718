import { plural } from "../../shared/format.js";
import { BEST_SELLERS } from "../../shared/models/index.js";
import type { Dataset } from "../../shared/rankings.js";
import { strengthsIfAny } from "../models/index.js";
import type { Strength } from "../models/trainer.js";
import { resultNotes, resultRows } from "../score/result-rows.js";
import type { Evaluation } from "../score/results.js";
import { fitModel, modelOf, problemOf, type TrainOptions } from "../select/fit-model.js";
import { contextEffects } from "./context-effects.js";

export interface ReportOptions extends Pick<TrainOptions, "l2" | "seed" | "onProgress" | "onNote"> {
  title?: string;
}

const SHOWN_STRENGTHS = 30;

const STYLE = `
body { max-width: 50rem; margin: 2rem auto; padding: 0 1rem; font: 16px/1.5 system-ui, sans-serif; color: #1c1e21; background: #fff; }
h1 { font-size: 1.6rem; overflow-wrap: anywhere; } h2 { margin-top: 2.5rem; font-size: 1.2rem; }
p { color: #4a4f57; } figure { margin: 0; } .scroll { overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; white-space: nowrap; }
th, td { padding: 0.25rem 0.8rem; border-bottom: 1px solid #ddd; text-align: right; } th:first-child, td:first-child { text-align: left; }`;

const escape = (text: string) => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
const tagged = (tag: string, text: string) => `<${tag}>${escape(text)}</${tag}>`;
const section = (title: string, text: string, ...markup: string[]) =>
  [tagged("h2", title), tagged("p", text), ...markup].join("\n");

function table([head, ...rows]: string[][]): string {
  const line = (cells: string[], tag: string) => `<tr>${cells.map((cell) => tagged(tag, cell)).join("")}</tr>`;
  return `<div class="scroll"><table>${line(head, "th")}${rows.map((row) => line(row, "td")).join("")}</table></div>`;
}

/** For each position, the weight of the lists that reach it. */
function reaching(datasets: readonly Dataset[]): number[] {
  const weights: number[] = [];
  for (const { orders, weight } of datasets.flatMap(({ rankings }) => rankings)) {
    orders[0].forEach((_, position) => (weights[position] = (weights[position] ?? 0) + weight));
  }
  return weights;
}

async function itemStrengths(dataset: Dataset, options: TrainOptions): Promise<Strength[]> {
  const settings = { ...options, model: BEST_SELLERS.spec, engine: undefined };
  const model = modelOf(dataset, problemOf(dataset, settings), await fitModel(dataset, settings), 0);
  return (await strengthsIfAny(model, dataset)) ?? [];
}

/** One page that needs no network and runs no script. With one data set, it also fits models to all of it, to show its items. */
export async function report(
  evaluation: Evaluation,
  data: Dataset | readonly Dataset[],
  options: ReportOptions = {},
): Promise<string> {
  const charts = await import("./charts.js");
  const { results, rankings, folds } = evaluation;
  const datasets = [data].flat();
  const title = options.title ?? "Ranking models compared";
  const method = folds === null ? "on a test set" : `by ${folds}-fold cross-validation`;
  const sections = [
    section(
      "Which model predicts best?",
      `${plural(rankings, "ranking")} scored ${method}, with unlisted items ${datasets[0].unlisted}. Lower is better. The bars reach two standard errors; the paired differences in the table are the sharper test.`,
      charts.modelsChart(results),
      table(resultRows(results)),
      ...resultNotes(results).map((note) => tagged("p", note)),
    ),
    section(
      "Where in the list?",
      "The log-likelihood of the choice at each position, with its standard error. Higher is better.",
      charts.positionCharts(results, reaching(datasets)),
    ),
  ];
  if (results.some(({ calibration }) => calibration)) {
    sections.push(
      section(
        "Can the probabilities be believed?",
        "A calibrated model lies on the diagonal. A dot's area is its number of choices.",
        charts.calibrationChart(results),
      ),
    );
  }
  if (datasets.length === 1) {
    const effects = await contextEffects(datasets[0], options);
    sections.push(
      section(
        "Picking A lifts B",
        `How many times likelier B is to come next once A is picked first than if context did not matter, for the most listed items. From ${effects.spec}, fitted to all the lists.`,
        charts.effectsChart(effects),
      ),
      section(
        "Item strengths",
        "The strongest items under MNL (Plackett-Luce), with two standard errors.",
        charts.strengthsChart((await itemStrengths(datasets[0], options)).slice(0, SHOWN_STRENGTHS)),
      ),
    );
  }
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
${tagged("title", title)}
<style>${STYLE}</style>
${tagged("h1", title)}
${sections.join("\n")}
</html>
`;
}
