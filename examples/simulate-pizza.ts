import { sumBy } from "../shared/lists.js";
import { seededRandom, type Random } from "../shared/random.js";

/** Prints pizza-simulated.csv. Each simulated customer has one taste, so an early pick hints at the later ones. */

const ORDERS = 4000;
const MOST_TOPPINGS = 6;

const TASTES: { share: number; likes: Record<string, number> }[] = [
  {
    share: 0.32,
    likes: { Pepperoni: 40, Sausage: 18, Bacon: 12, Ham: 6, "Extra cheese": 10, "Red onion": 3, Mushrooms: 4 },
  },
  {
    share: 0.24,
    likes: { Mushrooms: 26, "Bell peppers": 18, "Red onion": 14, "Black olives": 12, Spinach: 9, Tomatoes: 6 },
  },
  { share: 0.16, likes: { Ham: 30, Pineapple: 34, Bacon: 8, "Extra cheese": 7, Jalapeños: 4 } },
  { share: 0.16, likes: { Basil: 26, Tomatoes: 26, Garlic: 12, Feta: 9, "Black olives": 7, Anchovies: 5 } },
  { share: 0.12, likes: { Jalapeños: 30, "Chilli flakes": 22, Pepperoni: 14, Chicken: 14, "Red onion": 6 } },
];

/** Toppings that one pick brings to mind for the very next. */
const FOLLOWS: Record<string, string> = {
  Spinach: "Feta",
  Chicken: "Bacon",
  Tomatoes: "Basil",
  Anchovies: "Black olives",
};

const TOPPINGS = [...new Set(TASTES.flatMap(({ likes }) => Object.keys(likes)))];

function draw<T>(options: readonly T[], weightOf: (option: T) => number, random: Random): T {
  let mass = random() * sumBy(options, weightOf);
  return options.find((option) => (mass -= weightOf(option)) < 0) ?? options[0];
}

function order(random: Random): string[] {
  const { likes } = draw(TASTES, ({ share }) => share, random);
  const picks: string[] = [];
  do {
    const left = TOPPINGS.filter((topping) => !picks.includes(topping));
    picks.push(
      draw(left, (topping) => (likes[topping] ?? 0.5) + (FOLLOWS[picks.at(-1) ?? ""] === topping ? 25 : 0), random),
    );
  } while (picks.length < MOST_TOPPINGS && (picks.length < 2 || random() < 0.6));
  return picks;
}

const random = seededRandom(2026);
const line = (cell: (index: number) => string) =>
  Array.from({ length: MOST_TOPPINGS }, (_, index) => cell(index)).join(",");
console.log(line((index) => `pick${index + 1}`));
for (let count = 0; count < ORDERS; count++) {
  const picks = order(random);
  console.log(line((index) => picks[index] ?? ""));
}
