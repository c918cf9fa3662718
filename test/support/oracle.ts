import { isOrdered, total, upTo } from "./models.js";

/* The models' definitions and enumeration, written plainly and apart from the code under test. */

export function permutations(items, length = items.length) {
  if (length === 0) return [[]];
  return items.flatMap((first) =>
    permutations(
      items.filter((item) => item !== first),
      length - 1,
    ).map((rest) => [first, ...rest]),
  );
}

export const subsets = (items) => items.reduce((all, item) => [...all, ...all.map((set) => [...set, item])], [[]]);
export const binomial = (n, k) => (k === 0 ? 1 : (binomial(n - 1, k - 1) * n) / k);
const normalised = (weights) => weights.map((weight) => weight / total(weights));

/** The Markov chain tree theorem: π[root] ∝ the sum, over spanning trees that lead to it, of the product of their rates. */
function stationaryByTrees(set, rate) {
  return normalised(
    set.map((root) => {
      const others = set.filter((state) => state !== root);
      const extend = (index, parents) => {
        if (index === others.length) return 1;
        const state = others[index];
        const closesLoop = (next) => next === state || (parents.has(next) && closesLoop(parents.get(next)));
        return total(
          set
            .filter((next) => !closesLoop(next))
            .map((next) => rate(state, next) * extend(index + 1, new Map(parents).set(state, next))),
        );
      };
      return extend(0, new Map());
    }),
  );
}

/** Gives each item's utility under blend, as docs/models.md defines it. */
function blendUtility(p, before) {
  if (before.length === 0) return (item) => p.first[item];
  const dimensions = upTo(p.gain.length);
  const rank = dimensions.length;
  const recent = before.toReversed().slice(0, 32);
  const vector = (item, d) => p.scales[item] * p.codes[item * rank + d];
  const summed = dimensions.map((d) => total(recent.map((pick, age) => vector(pick, d) * p.ages[age * rank + d])));
  const scaled = summed.map((value) => value / Math.sqrt(total(summed.map((one) => one ** 2)) / rank + 1e-6));
  const times = (row, table, column) => total(dimensions.map((d) => row[d] * table[d * rank + column]));
  const units = dimensions.map((unit) => Math.max(0, times(scaled, p.inner, unit)));
  const hidden = dimensions.map((d) => scaled[d] * p.gain[d] + p.bias[d] + times(units, p.outer, d));
  const count = (pick, item, which) =>
    total(
      upTo(p.starts[pick + 1] - p.starts[pick])
        .map((at) => p.starts[pick] + at)
        .map((pair) => (p.neighbours[pair] === item ? p.levels[256 * which + p.counts[3 * pair + which]] : 0)),
    );
  const channel = (item, profile, which) =>
    total(recent.map((pick, age) => p.profiles[3 * age + profile] * count(pick, item, which)));
  const summedUtility = (item) =>
    p.base[item] +
    total(dimensions.map((d) => hidden[d] * vector(item, d))) +
    total(upTo(9).map((at) => p.weights[at] * Math.log1p(channel(item, Math.floor(at / 3), at % 3))));
  const [knee, slope] = p.bend ?? [Infinity, 1];
  const bent = (utility) => (utility > knee ? knee + slope * (utility - knee) : utility);
  return (item) => bent(summedUtility(item));
}

/** p(·, set), where `before` holds the earlier picks. */
export function choice({ metadata, parameters: p }, set, before = []) {
  const size = metadata.items.length;
  const [family, rankText] = metadata.model.split(":");
  const rank = Number(rankText);
  if (family === "pcmc") return stationaryByTrees(set, (from, to) => Math.exp(p.logRates[from * size + to]));
  const effect = (table, row, item) =>
    rank ? total(upTo(rank).map((d) => table[row * rank + d] * p.target[item * rank + d])) : table[row * size + item];
  const context = (item) =>
    p.base[item] +
    total(
      upTo(size)
        .filter((other) => !set.includes(other))
        .map((other) => effect(p.context, other, item)),
    );
  const ends = (item) =>
    before.length > 0 ? effect(p.last, before.at(-1), item) + effect(p.first, before[0], item) : 0;
  const utility = {
    uniform: () => 0,
    mnl: (item) => p.base[item],
    mallows: (item) => -p.theta[0] * set.filter((other) => p.place[other] < p.place[item]).length,
    blend: family === "blend" && blendUtility(p, before),
    cdm: context,
    sequence: (item) => context(item) + ends(item) + effect(p.position, Math.min(before.length, 31), item),
  }[family];
  return normalised(set.map((item) => Math.exp(utility(item))));
}

const memos = new WeakMap();

function chance(model, item, set, before) {
  if (!memos.has(model)) memos.set(model, new Map());
  const sorted = set.toSorted((a, b) => a - b);
  const key = `${sorted}|${isOrdered(model.metadata.model) ? before : ""}`;
  if (!memos.get(model).has(key)) memos.get(model).set(key, choice(model, sorted, before));
  return memos.get(model).get(key)[sorted.indexOf(item)];
}

/** The paper's probability of a list whose unlisted items of `offered` lost. */
export function listProbability(model, order, offered = upTo(model.metadata.items.length)) {
  const product = (step) => order.reduce((partial, item, index) => partial * step(item, order.slice(0, index)), 1);
  if (model.metadata.representation === "rs") {
    return product((item, before) =>
      chance(
        model,
        item,
        offered.filter((other) => !before.includes(other)),
        before,
      ),
    );
  }
  return product((item, above) => chance(model, item, [...above, item], [])) / binomial(offered.length, order.length);
}

/** Every complete ranking that begins with `picked`, with its probability given that. */
export function completions(model, picked = [], offered = upTo(model.metadata.items.length)) {
  const orders = permutations(offered.filter((item) => !picked.includes(item))).map((rest) => [...picked, ...rest]);
  const weights = orders.map((order) => listProbability(model, order, offered));
  const sum = total(weights);
  return orders.map((order, index) => ({ order, probability: weights[index] / sum }));
}

/** Sums probabilities by each key that `keysOf` gives for a ranking. */
export function marginal(rankings, keysOf) {
  const sums = new Map();
  for (const { order, probability } of rankings)
    for (const key of keysOf(order)) sums.set(key, (sums.get(key) ?? 0) + probability);
  return sums;
}

export const inversions = (order, place) =>
  total(order.map((item, index) => order.slice(index + 1).filter((later) => place[later] < place[item]).length));

/** The probability of every item after a prefix: 0 outside the choice set. */
export function denseRow(model, offered, prefix) {
  const set = offered.filter((item) => !prefix.includes(item));
  const probabilities = choice(model, set, prefix);
  return model.metadata.items.map((_, item) => probabilities[set.indexOf(item)] ?? 0);
}
