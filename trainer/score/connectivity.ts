import { minBy, range, without, type Items } from "../../shared/lists.js";
import type { Problem } from "../base/problem.js";

/** A list, and the items that lost to all of it. Without those, every unlisted item did. */
interface Contest {
  order: Items;
  losers?: Items;
}

/** Everything reached from `start`, where `expand` reports the neighbours of an item. */
function closure(
  size: number,
  start: number,
  expand: (item: number, reach: (other: number) => void) => void,
): Uint8Array {
  const reached = new Uint8Array(size);
  const queue: number[] = [];
  const reach = (item: number) => {
    if (!reached[item]) queue.push(item);
    reached[item] = 1;
  };
  reach(start);
  for (const item of queue) expand(item, reach);
  return reached;
}

/**
 * The items outside the main strongly connected part of the graph of who beat whom. For them the likelihood has no
 * finite maximum. The edges to unlisted items are never written out, so this is linear in the picks.
 */
export function unconnectedItems({ rankings, size, representation }: Problem): number[] {
  const contests = rankings.flatMap(({ orders, offered }) =>
    orders.map((order): Contest => ({
      order,
      losers: representation === "re" ? [] : offered && without(offered, order),
    })),
  );
  /** For each item: a contest and its position there, in turn. A loser's position is the list's length. */
  const entries = range(size).map((): number[] => []);
  contests.forEach(({ order, losers }, contest) => {
    order.forEach((item, position) => entries[item].push(contest, position));
    for (const item of losers ?? []) entries[item].push(contest, order.length);
  });
  const eachEntry = (item: number, visit: (contest: Contest, position: number) => void) => {
    for (let at = 0; at < entries[item].length; at += 2) visit(contests[entries[item][at]], entries[item][at + 1]);
  };

  function connectedTo(start: number): number[] {
    let neverUnlisted = range(size);
    const beaten = closure(size, start, (item, reach) =>
      eachEntry(item, ({ order, losers }, position) => {
        if (position + 1 < order.length) reach(order[position + 1]);
        else if (position < order.length && losers) losers.forEach(reach);
        else if (position < order.length && neverUnlisted.length > 0) {
          const unlisted = without(neverUnlisted, order);
          unlisted.forEach(reach);
          if (unlisted.length > 0) neverUnlisted = without(neverUnlisted, unlisted);
        }
      }),
    );
    let open = contests.filter(({ losers }) => !losers);
    const beating = closure(size, start, (item, reach) => {
      eachEntry(item, ({ order }, position) => position > 0 && reach(order[position - 1]));
      open = open.filter(({ order }) => order.includes(item) || void reach(order[order.length - 1]));
    });
    return range(size).filter((item) => beaten[item] && beating[item]);
  }

  // An item that always wins is a part by itself, so the search starts from a few of the most seen.
  const starts = range(size)
    .sort((a, b) => entries[b].length - entries[a].length)
    .slice(0, 4);
  const parts: number[][] = [];
  for (const start of starts)
    if (!parts.some((part) => part.includes(start) || part.length > size / 2)) parts.push(connectedTo(start));
  const main = minBy(parts, (part) => -part.length);
  return without(range(size), main.length > 1 ? main : []);
}
