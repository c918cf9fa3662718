import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { readRankings, train } from "../../trainer/index.js";
import { eventually, filled, firstOf, launchBrowser } from "../support/browser.js";
import { PIZZA } from "../support/files.js";
import { mnlWith } from "../support/models.js";
import { useWorker } from "../support/worker.js";

const HOSTILE = ["<script>window.hit=1</script>", "<img src=x onerror=window.hit=1>", "__proto__", "x".repeat(200)];
const models = {
  pizza: (await train(await readRankings(PIZZA), { model: "sequence", l2: 3 })).model,
  wild: mnlWith(Object.fromEntries(HOSTILE.map((name, index) => [name, 4 - index]))),
};

let browser;
beforeAll(async () => (browser = await launchBrowser()));
afterAll(() => browser?.close());

const namesIn = (page, list) => () =>
  page.locator(list === "suggestions" ? "[part=label]" : `#${list} .name`).allTextContents();
const firstIn = (page, list) => firstOf(namesIn(page, list));

describe("the playground", () => {
  const worker = useWorker(models);

  async function open(options = {}) {
    const page = await browser.newPage({ permissions: ["clipboard-read", "clipboard-write"], ...options });
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("request", (request) => request.url().startsWith(worker.url) || faults.push(request.url()));
    await page.goto(worker.url);
    await eventually(firstIn(page, "suggestions")).toBe("Pepperoni");
    return {
      page,
      faults,
      box: page.getByRole("combobox", { name: "What comes next?" }),
      picks: () => page.locator("[part=pick]").allTextContents(),
    };
  }

  it("suggests as one types, and changes with each pick and undo", async () => {
    const { page, faults, box, picks } = await open();
    await page.keyboard.type("jalapen");
    await eventually(namesIn(page, "suggestions")).toEqual(["Jalapeños"]);
    await box.fill("");
    await box.pressSequentially("ham");
    await box.press("Enter");
    await eventually(picks).toEqual(["Ham"]);
    for (const list of ["suggestions", "top-k"]) await eventually(firstIn(page, list)).toBe("Pineapple");
    await eventually(firstIn(page, "completions")).toMatch(/^Pineapple → \w/);

    await page.getByRole("option", { name: /^Pineapple/ }).click();
    await eventually(picks).toEqual(["Ham", "Pineapple"]);
    await eventually(filled(namesIn(page, "suggestions"))).not.toContain("Pineapple");
    await page.getByRole("button", { name: "Copy as curl" }).click();
    await eventually(() => page.evaluate(() => navigator.clipboard.readText())).toMatch(
      /^curl .*pizza\/next .*"picked":\["Ham","Pineapple"\]/,
    );

    await page.getByRole("button", { name: "Remove Pineapple" }).click();
    await box.press("Backspace");
    await eventually(firstIn(page, "suggestions")).toBe("Pepperoni");
    expect([await picks(), faults]).toEqual([[], []]);
  });

  it("is a combobox that the keyboard can work", async () => {
    const { page, box, picks } = await open();
    const second = (await namesIn(page, "suggestions")())[1];
    for (const key of ["ArrowDown", "ArrowDown", "ArrowDown", "ArrowUp"]) await box.press(key);
    const active = page.locator(`#${await box.getAttribute("aria-activedescendant")}`);
    expect([await active.getAttribute("aria-selected"), await active.locator("[part=label]").textContent()]).toEqual([
      "true",
      second,
    ]);
    await box.press("Enter");
    await eventually(picks).toEqual([second]);
    await eventually(filled(namesIn(page, "suggestions"))).not.toContain(second);
    await box.press("Escape");
    expect(await box.getAttribute("aria-expanded")).toBe("false");
  });

  it("keeps names as text, and fits a phone", async () => {
    const { page, faults, box, picks } = await open({ viewport: { width: 340, height: 700 } });
    await page.getByLabel("Model").selectOption("wild");
    await eventually(namesIn(page, "suggestions")).toEqual(HOSTILE);
    for (const key of ["ArrowDown", "Enter"]) await box.press(key);
    await eventually(picks).toEqual([HOSTILE[0]]);
    await eventually(firstIn(page, "completions")).toBe(HOSTILE.slice(1).join(" → "));
    expect(
      await page.evaluate(() => [
        window.hit,
        document.querySelectorAll("body script, img").length,
        document.documentElement.scrollWidth,
      ]),
    ).toEqual([undefined, 0, 340]);
    expect(faults).toEqual([]);
  });
});

describe("behind an API key", () => {
  const worker = useWorker(models, { lite: true, env: { NEXTPICK_API_KEY: "sesame" } });

  it("the playground asks for it, and keeps it out of the curl line", async () => {
    const page = await browser.newPage();
    await page.goto(worker.url);
    await page.getByLabel("API key").fill("sesame");
    await page.keyboard.press("Enter");
    await eventually(firstIn(page, "suggestions")).toBe("Pepperoni");
    expect(await page.locator("#curl").textContent()).toMatch(/Bearer \$NEXTPICK_API_KEY/);
  });
});
