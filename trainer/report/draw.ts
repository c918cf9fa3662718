import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";

export const WIDTH = 700;

/** Draws a chart to static markup. Names reach it only as text nodes. */
export function draw(options: Plot.PlotOptions): string {
  const { document } = parseHTML("<!doctype html><html><body></body></html>");
  return Plot.plot({ width: WIDTH, style: { fontSize: "12px" }, marginBottom: 40, marginTop: 28, ...options, document })
    .outerHTML;
}
