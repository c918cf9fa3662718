import { FLOAT, Graph } from "../file/graph.js";

/*
 * Short graphs for serving models with tables of effects or vectors, which no file holds. They keep the products and the softmax of a
 * file's graph, and take as inputs what its other nodes work out, since a small model's time goes by its nodes.
 */

function withTable(values: ArrayLike<number>, size: number): [graph: Graph, width: number] {
  const [graph, width] = [new Graph("serving"), values.length / size];
  graph.initializers.push({ name: "table", type: FLOAT, shape: [size, width], values });
  return [graph, width];
}

/** `offsets` holds the rest of each item's utility, or ABSENT_UTILITY for one outside the choice set. */
function endInSoftmax(graph: Graph, input: string, size: number, transB: number): Graph {
  const utilities = graph.op("Gemm", [input, "table", graph.input("offsets", FLOAT, ["batch", size])], { transB });
  graph.output(graph.op("Softmax", [utilities], { axis: 1 }), "probabilities", FLOAT, ["batch", size]);
  return graph;
}

/** At full rank: softmax(absent × context + offsets). */
export function fullRankGraph(context: ArrayLike<number>, size: number): Graph {
  const [graph] = withTable(context, size);
  return endInSoftmax(graph, graph.input("absent", FLOAT, ["batch", size]), size, 0);
}

/** The first half at low rank: hidden = absent × context. */
export function contextGraph(context: ArrayLike<number>, size: number): Graph {
  const [graph, rank] = withTable(context, size);
  const absent = graph.input("absent", FLOAT, ["batch", size]);
  graph.output(graph.op("MatMul", [absent, "table"]), "hidden", FLOAT, ["batch", rank]);
  return graph;
}

/** The second half: softmax(hidden × targetᵀ + offsets). */
export function targetGraph(target: ArrayLike<number>, size: number): Graph {
  const [graph, rank] = withTable(target, size);
  return endInSoftmax(graph, graph.input("hidden", FLOAT, ["batch", rank]), size, 1);
}
