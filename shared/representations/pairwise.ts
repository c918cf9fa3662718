import type { Representation } from "./representation.js";

/** PW: each item is chosen over each one ranked below it. Z depends on the model, so nothing is trained on it. */
export const pairwise: Representation = {
  choices: (order) =>
    order.flatMap((chosen, position) =>
      order.slice(position + 1).map((loser) => ({ chosen, set: [chosen, loser], before: [] })),
    ),
};
