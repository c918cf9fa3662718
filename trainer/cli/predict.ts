import type { QueryRequest } from "../../shared/api/queries/index.js";
import { loadModel, stemOf } from "../base/model-files.js";
import { predict } from "../commands/predict.js";
import { print, printJson, printNote } from "./messages.js";
import { readItemsFlag } from "./reading.js";
import { textTable } from "./text-table.js";

type Flags = QueryRequest<"next"> & { json?: boolean; items?: string };

export async function run(path: string, { json, items: table, ...request }: Flags): Promise<void> {
  const model = await loadModel(path);
  const answer = await predict(model, request, {
    name: stemOf(path),
    items: await readItemsFlag(table, model.metadata.items),
  });
  if (json) return printJson(answer);
  if (answer.items.length === 0) return printNote(request.query ? "Nothing matches." : "No item is left to suggest.");
  const hasLabels = answer.items.some(({ label }) => label);
  const rows = answer.items.map(({ item, label = "", probability, standardError, because, new: isNew }) => [
    isNew ? `${item} (new)` : item,
    ...(hasLabels ? [label] : []),
    ...(because ? [because.map((pick) => `${pick.label ?? pick.item} ×${pick.lift.toFixed(1)}`).join(", ")] : []),
    probability.toFixed(4) + (standardError === undefined ? "" : ` ± ${standardError.toFixed(4)}`),
  ]);
  const head = ["item", ...(hasLabels ? ["label"] : []), ...(request.explain ? ["because"] : []), "probability"];
  print(...textTable([head, ...rows], head.length - 1));
  if (!answer.exact) printNote(`These are estimates (${answer.method}).`);
}
