import type { QueryRequest } from "../../shared/api/queries/index.js";
import { loadModel, stemOf } from "../base/model-files.js";
import { predict } from "../commands/predict.js";
import { print, printJson, printNote } from "./messages.js";
import { textTable } from "./text-table.js";

export async function run(
  path: string,
  { json, ...request }: QueryRequest<"next"> & { json?: boolean },
): Promise<void> {
  const answer = await predict(await loadModel(path), request, { name: stemOf(path) });
  if (json) return printJson(answer);
  if (answer.items.length === 0) return printNote("No item is left to suggest.");
  const rows = answer.items.map(({ item, probability, standardError }) => [
    item,
    probability.toFixed(4) + (standardError === undefined ? "" : ` ± ${standardError.toFixed(4)}`),
  ]);
  print(...textTable([["item", "probability"], ...rows]));
  if (!answer.exact) printNote(`These are estimates (${answer.method}).`);
}
