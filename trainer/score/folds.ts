import { randomBinomial } from "d3-random";
import { range, sumBy } from "../../shared/lists.js";
import { hashText, mix32, seededRandom } from "../../shared/random.js";
import { totalVoters, type Dataset, type Ranking } from "../../shared/rankings.js";
import { LARGE_CATALOGUE, type Split } from "../base/problem.js";

/** Larger counts are dealt by binomial draws, so that a billion voters cost no more than a few. */
const DEALT_ONE_BY_ONE = 40;

/** An order that depends on the lists' content alone, so that every format of one data set gives the same folds. */
function canonicalOrder({ items, rankings }: Dataset): Ranking[] {
  const codes = items.map((name) => hashText(name));
  const keys = rankings.map(({ orders, offered = [], picked }) =>
    (picked ? [...picked, ...orders[0]] : orders[0]).reduce(
      (key, item) => mix32(key + codes[item]),
      offered.reduce((key, item) => (key + codes[item]) >>> 0, orders.length),
    ),
  );
  return range(rankings.length)
    .sort((a, b) => keys[a] - keys[b])
    .map((index) => rankings[index]);
}

const part = (ranking: Ranking, voters: number): Ranking =>
  voters === ranking.voters ? ranking : { ...ranking, voters, weight: voters * (ranking.weight / ranking.voters) };

/**
 * Deals voters at random into `folds` parts of nearly equal size, and returns the splits for the first `wanted`.
 * Dealing each line's count out evenly would be simpler, but would make every test fold a copy of its training data.
 */
export function splitByVoter(dataset: Dataset, folds: number, seed: number, wanted = folds): Split[] {
  const random = seededRandom(seed);
  const binomial = randomBinomial.source(random);
  let left = totalVoters(dataset.rankings);
  const room = range(folds).map((fold) => Math.floor((left + folds - 1 - fold) / folds));
  const splits = range(wanted).map(() => ({ train: [] as Ranking[], test: [] as Ranking[] }));
  const dealt = new Float64Array(folds);

  for (const ranking of canonicalOrder(dataset)) {
    dealt.fill(0);
    if (ranking.voters <= DEALT_ONE_BY_ONE) {
      for (let voter = 0; voter < ranking.voters; voter++) {
        let fold = 0;
        for (let seat = random() * left; fold < folds - 1 && seat >= room[fold]; fold++) seat -= room[fold];
        dealt[fold]++;
        room[fold]--;
        left--;
      }
    } else {
      for (let fold = 0, voters = ranking.voters, seats = left; fold < folds && voters > 0; fold++) {
        const drawn = binomial(voters, Math.min(1, room[fold] / seats))();
        seats -= room[fold];
        dealt[fold] = Math.min(room[fold], Math.max(drawn, voters - seats));
        voters -= dealt[fold];
        room[fold] -= dealt[fold];
      }
      left -= ranking.voters;
    }
    splits.forEach(({ train, test }, fold) => {
      if (dealt[fold] > 0) test.push(part(ranking, dealt[fold]));
      if (dealt[fold] < ranking.voters) train.push(part(ranking, ranking.voters - dealt[fold]));
    });
  }
  return splits;
}

const INNER_FOLDS = 5;
/** With this many voters, one held-out fifth compares models as well as five folds do. */
const VOTERS_FOR_ONE_SPLIT = 5000;
/** What is enough to hold out of a large catalogue's data: this many choices, and this share of it all. */
const ENOUGH = { choices: 4000, share: 0.005 };

/** The splits on which penalties and models are chosen. `once` asks for a single one. */
export function validationSplits(dataset: Dataset, seed: number, once = false): Split[] {
  const voters = totalVoters(dataset.rankings);
  if (dataset.items.length > LARGE_CATALOGUE) {
    const choices = sumBy(dataset.rankings, ({ orders }) => orders[0].length);
    const parts = Math.round(Math.min(choices / ENOUGH.choices, 1 / ENOUGH.share));
    return splitByVoter(dataset, Math.min(voters, Math.max(INNER_FOLDS, parts)), seed, 1);
  }
  const folds = Math.min(INNER_FOLDS, voters);
  return splitByVoter(dataset, folds, seed, once || voters >= VOTERS_FOR_ONE_SPLIT ? 1 : folds);
}
