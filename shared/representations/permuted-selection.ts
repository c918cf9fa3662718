import { NextpickError } from "../errors.js";
import type { Items } from "../lists.js";
import { choicesOfRun, type Representation } from "./representation.js";

/**
 * Repeated selection that fills the positions of a complete ranking in the given order, counted from 0. The identity
 * gives RS and the reversal RE. Z = 1 for every order.
 */
export function permutedSelection(positions: Items): Representation {
  if (positions.toSorted((a, b) => a - b).some((position, index) => position !== index)) {
    throw new NextpickError("bad-usage", `positions must hold each of 0 to ${positions.length - 1} once.`);
  }
  return {
    choices(order, size) {
      if (order.length !== positions.length) {
        throw new NextpickError("bad-usage", `this permuted selection takes rankings of ${positions.length} items.`);
      }
      return choicesOfRun({ start: order, picks: positions.slice(0, -1).map((position) => order[position]) }, size);
    },
  };
}
