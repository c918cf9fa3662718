import { choicesOfRun, type RunRepresentation } from "./representation.js";

/**
 * RS: the i-th item is chosen from what is on offer, less the items ranked before it. (The paper's top-k definition
 * prints that index reversed.) Z = 1 for complete and top-k lists alike.
 */
export const repeatedSelection: RunRepresentation = {
  run: (order, offered, size) => ({
    start: offered,
    picks: order.length === (offered?.length ?? size) ? order.slice(0, -1) : order,
  }),
  choices: (order, size) => choicesOfRun(repeatedSelection.run(order, undefined, size), size),
  logNormaliser: () => 0,
};
