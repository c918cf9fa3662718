import { firstFew } from "../../shared/format.js";
import type { Result } from "./results.js";

const fixed = (value: number | null) => (value === null ? "n/a" : value.toFixed(3));

/** The results as a table of text, the best first, under a row of headings. */
export function resultRows(results: readonly Result[]): string[][] {
  const hasKeys = results.some(({ keystrokes }) => keystrokes !== undefined);
  const rows = results
    .toSorted((a, b) => a.nll - b.nll)
    .map((result, index) => [
      result.name ? `${result.model} (${result.name})` : result.model,
      result.representation,
      `${fixed(result.nll)} ± ${fixed(result.standardError)}`,
      index === 0 ? "best" : `+${fixed(result.difference)} ± ${fixed(result.differenceStandardError)}`,
      ...[result.hitAt1, result.hitAt10, result.ndcgAt10, result.mrr].map(fixed),
      ...(hasKeys ? [result.keystrokes?.toFixed(2) ?? "n/a"] : []),
    ]);
  return [
    ["model", "repr.", "nll", "from the best", "hit@1", "hit@10", "NDCG@10", "MRR", ...(hasKeys ? ["keystrokes"] : [])],
    ...rows,
  ];
}

export function resultNotes(results: readonly Result[]): string[] {
  const notes = results.flatMap(({ model, representation, note, chosen, converged }) => {
    const counts = Object.entries(chosen ?? {}).sort(([, a], [, b]) => b - a);
    return [
      note,
      chosen &&
        `auto (${representation}) chose, by folds: ${firstFew(
          counts.map(([spec, folds]) => `${spec} ${folds}`),
          8,
        )}.`,
      !converged && `${model} (${representation}) did not converge in some folds.`,
    ];
  });
  return [...new Set(notes.filter((note) => typeof note === "string"))];
}
