import { Command } from "commander";
import { expect, it } from "vitest";
import { withReadingFlags } from "../../../trainer/cli/flags.js";
import { inspect, readRankings } from "../../../trainer/index.js";
import { csv, LINES } from "../../support/logs.js";
import { upTo } from "../../support/models.js";

const read = (content, options = {}) => readRankings({ name: "data", content }, options);
const words = (line) => line.match(/'[^']*'|\S+/g).map((word) => word.replace(/^'|'$/g, ""));
const optionsOf = (flags) =>
  withReadingFlags(new Command().exitOverride()).parse(words(flags), { from: "user" }).opts();
const many = (count, row) => upTo(count).map(row);

/** Every refusal and warning of a table that suggests flags. */
const DOUBTS = {
  "ranks or items": "1,2,3\n2,3,1\n3,1,2\n",
  "ranks among more items": "tea,ale\n1,3\n3,4\n4,1\n",
  "two questions": "A rank 1,A rank 2,B rank 1,B rank 2\na,b,x,y\nb,a,y,x\n",
  "a second question": "id,liked,q1,q2\n1,a;b,x,y\n2,b;a,y,x\n",
  "an id or a weight": "x,rank1,rank2\n17,a,b\n4,b,a\n9,c,a\n",
  "numbers that may be weights": "x,rank1,rank2\n17,a,b\n4,a,b\n9,b,a\n",
  "a decimal mark": 'rank1,rank2,count\na,b,"1,250"\nb,a,3\n',
  "a position or a score": "user,item,x\nu,a,30\nu,b,10\nu,c,20\nv,a,5\nv,b,7\n",
  "two positions": "user,item,rank,step\nu,a,2,1\nu,b,1,2\nv,a,1,2\nv,b,2,1\n".replace("rank", "seq"),
  "a rating and a time": csv(
    "user,movie,rating,time",
    LINES.map((l) => [l.order, l.id, l.step, l.time]),
  ),
  "lists or a long table": "1,2,1\n1,3,2\n2,5,1\n2,4,2\n3,4,1\n3,1,2\n4,5,1\n4,2,2\n",
  "two columns of items": csv(
    "",
    LINES.map((l) => [l.order, l.id, l.step + 11, l.time]),
    "::",
  ),
  "an item passed over": csv(
    "order_id,product_id,variant_id",
    LINES.map((l) => [l.order, l.id, `${l.id}-${l.quantity}`]),
  ),
  "kinds of event": csv(
    "session,event type,item",
    LINES.map((l) => [l.order, l.step ? "add to cart" : "view", l.id]),
  ),
  "a member's dates": csv(
    "member,date,item",
    LINES.map((l) => [l.customer, `2025-01-${10 + (l.order % 3)}`, l.id]),
  ),
  "days or months": "user,time,item\nu,01/02/2026,a\nu,02/01/2026,b\n",
  "a bad time far down": csv("user,item,time", [
    ...many(1200, (row) => [row >> 1, row % 7, 1.7e9 + row]),
    [9, 1, "soon"],
  ]),
  "weights that differ": "user,item,count\nu,a,1\nu,b,2\nv,b,1\nv,a,1\n",
  "a cell past the header": "rank1,rank2\na,b\nb,a,c\n",
  "a column apart": csv(
    "",
    many(30, (row) => [["x", "y"][row % 2], ...(row % 3 ? ["a", "b"] : ["b", "a"])]),
  ),
  "an unknown separator": "picks\ntea / jam\njam / tea\n",
  "a huge log of three lists": csv(
    "group,item,who",
    many(6000, (row) => [row % 3, (row * 7) % 41, `w${(row * 13) % 450}`]),
  ),
  "measurements as items": csv(
    "rank1,rank2",
    many(9, (row) => [1.01 + row, 20.52 + row]),
  ),
  "a title": "Spring survey\na,b\nb,a\na,b,c\nc,a\n",
};

it.each(Object.keys(DOUBTS))("advice on %s works, and shows the first list that it gives", async (name) => {
  const message = await read(DOUBTS[name]).then(
    ({ warnings }) => warnings.filter((text) => text.startsWith("data:")).join(" "),
    (error) => error.message,
  );
  const ways = [...message.matchAll(/With (--.*?) (?:the first list|it) is ((?:"[^"]*"(?: > )?)+)/g)];
  expect(ways.length, message).toBeGreaterThan(0);
  for (const [, flags, shown] of ways) {
    const { first } = inspect(await read(DOUBTS[name], optionsOf(flags)));
    // A list may go on below the rows on which the advice was tried.
    const isSampled = DOUBTS[name].split("\n").length > 1000;
    expect(
      first
        .slice(0, isSampled ? shown.match(/"[^"]*"/g).length : 6)
        .map((item) => `"${item}"`)
        .join(" > "),
      flags,
    ).toBe(shown.replace(/ > $/, ""));
  }
  // No flag is named that was not tried.
  for (const flag of message.match(/--[a-z-]+/g)) expect(ways.map(([, flags]) => flags).join()).toContain(flag);
});

it("suggests no flag where none would work", () =>
  expect(read("name,age,city\nAnn,31,Oslo\nBo,45,Rome\nCy,27,Lima\n")).rejects.toThrow(
    /^(?!.*--).*cannot tell which columns/,
  ));

it("does not take times for items", async () => {
  const laps = csv(
    "",
    many(24, (row) => [
      row + 1,
      7 + (row >> 2),
      (row * 3) % 5,
      1 + (row % 4),
      `1:2${row % 3}.50${row % 2}`,
      `1:2${row % 4}.501`,
    ]),
  );
  const outcome = await read(laps).then(
    ({ items }) => items.join(),
    (error) => error.message.replace(/as in "[^"]*"/g, ""),
  );
  expect(outcome).not.toMatch(/1:2\d/);
});
