import { range, without, type Items } from "../../../shared/lists.js";
import { choiceProbabilities } from "../../../shared/models/choice-model.js";
import { CHANCE } from "../../../shared/models/index.js";
import { Urn } from "../../../shared/queries/urn.js";
import { shuffleInPlace, type Random } from "../../../shared/random.js";
import type { Ranking } from "../../../shared/rankings.js";
import { REPRESENTATIONS } from "../../../shared/representations/index.js";
import { Moments } from "../../score/statistics.js";
import { plainStepper, rankingLosses } from "../../score/steps.js";
import type { Judged } from "./common-ground.js";

/** How much pattern a model finds in lists, in nats a listed item. */
export class Pattern {
  /** Its gain over the uniform model. */
  readonly overall = new Moments();
  /** How much likelier it finds the lists than the same lists shuffled. */
  readonly order = new Moments();

  add({ choices, representation }: Judged, rankings: readonly Ranking[], random: Random): this {
    const { size } = choices;
    const losses = (model: typeof choices, some: readonly Ranking[]) =>
      rankingLosses(plainStepper(model), REPRESENTATIONS[representation], size, some);
    const shuffled = rankings.map((ranking) => ({
      ...ranking,
      orders: [shuffleInPlace([...ranking.orders[0]], random)],
    }));
    const [own, ofShuffled, ofUniform] = [
      losses(choices, rankings),
      losses(choices, shuffled),
      losses(CHANCE.bind({}, size), rankings),
    ];
    rankings.forEach(({ orders, weight, voters }, index) => {
      this.overall.add((ofUniform[index] - own[index]) / orders[0].length, weight, voters);
      this.order.add((ofShuffled[index] - own[index]) / orders[0].length, weight, voters);
    });
    return this;
  }
}

/** A list of the given length as the model would give it, from a random offered set of the given size. */
export function drawLike(
  { choices, representation }: Judged,
  length: number,
  offeredCount: number | undefined,
  random: Random,
): Ranking {
  const subset = (count: number) => shuffleInPlace(range(choices.size), random).slice(0, count);
  const offered = offeredCount === undefined ? undefined : subset(offeredCount);
  let left: Items =
    representation === "rs" ? (offered ?? range(choices.size)) : (offered?.slice(0, length) ?? subset(length));
  const drawn: number[] = [];
  while (drawn.length < length && left.length > 0) {
    const urn = new Urn(range(left.length));
    urn.fill(choiceProbabilities(choices, left, drawn), []);
    drawn.push(left[urn.find(random())]);
    left = without(left, drawn.slice(-1));
  }
  return { orders: [representation === "rs" ? drawn : drawn.reverse()], offered, weight: 1, voters: 1 };
}
