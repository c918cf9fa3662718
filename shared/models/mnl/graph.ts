import type { Graph } from "../../file/graph.js";
import { maskedSoftmax } from "../masked-softmax.js";

export function mnlGraph(graph: Graph): string {
  return maskedSoftmax(graph, "base");
}
