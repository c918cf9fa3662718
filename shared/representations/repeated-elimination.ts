import { choicesOfRun, type RunRepresentation } from "./representation.js";

/**
 * RE: the last item is chosen, to go, from the ranked items, and so on upwards. Unlisted items take no part, so each
 * of the C(n, k) sets of k items holds a total mass of 1, and Z = C(n, k).
 */
export const repeatedElimination: RunRepresentation = {
  run: (order) => ({ start: order, picks: order.slice(1).reverse() }),
  choices: (order, size) => choicesOfRun(repeatedElimination.run(order, undefined, size), size),
  logNormaliser(length, offered) {
    let total = 0;
    for (let i = 0; i < Math.min(length, offered - length); i++) total += Math.log((offered - i) / (i + 1));
    return total;
  },
};
