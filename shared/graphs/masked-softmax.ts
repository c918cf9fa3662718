import { FLOAT, type Graph } from "./graph.js";

/** 1 for an item outside the choice set, else 0. */
export function absentMask(graph: Graph): string {
  return graph.op("Sub", [graph.constant(FLOAT, 1), "available"]);
}

/** Softmax within the choice set. A finite penalty gives exact zeros outside it, and is faster than Where. */
export function maskedSoftmax(graph: Graph, utilities: string, absent = absentMask(graph)): string {
  const penalty = graph.op("Mul", [absent, graph.constant(FLOAT, -1e30)]);
  return graph.op("Softmax", [graph.op("Add", [utilities, penalty])], { axis: 1 });
}
