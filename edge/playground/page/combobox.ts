import type { ItemProbability } from "../../client/index.js";
import { barRow } from "./elements.js";

export interface ComboboxEvents {
  pick(item: string): void;
  undo(): void;
  /** Settles when the suggestions are those for the typed text. */
  settled(): Promise<unknown>;
}

/** The ARIA combobox pattern: focus stays in the input, and the active option is named by `aria-activedescendant`. */
export class Combobox {
  private items: string[] = [];
  private active = -1;

  constructor(
    private readonly input: HTMLInputElement,
    private readonly list: HTMLElement,
    private readonly events: ComboboxEvents,
  ) {
    input.addEventListener("keydown", (event) => this.onKey(event));
    input.addEventListener("input", () => this.activate(-1));
    input.addEventListener("click", () => this.open(true));
    list.addEventListener("mousedown", (event) => event.preventDefault());
  }

  show(suggestions: readonly ItemProbability[]): void {
    this.items = suggestions.map(({ item }) => item);
    const options = suggestions.map(({ item, probability, standardError }, index) => {
      const option = Object.assign(barRow(item, probability, standardError), { id: `option-${index}` });
      option.setAttribute("role", "option");
      option.addEventListener("click", () => this.events.pick(item));
      return option;
    });
    this.list.replaceChildren(...options);
    this.open(true);
    this.activate(-1);
  }

  private open(wanted: boolean): void {
    this.list.hidden = !wanted || this.items.length === 0;
    this.input.setAttribute("aria-expanded", String(!this.list.hidden));
  }

  private activate(index: number): void {
    this.active = index;
    [...this.list.children].forEach((option, at) => option.setAttribute("aria-selected", String(at === index)));
    if (index < 0) return this.input.removeAttribute("aria-activedescendant");
    this.input.setAttribute("aria-activedescendant", `option-${index}`);
    this.list.children[index].scrollIntoView({ block: "nearest" });
  }

  private onKey(event: KeyboardEvent): void {
    if (event.isComposing) return;
    const count = this.items.length;
    if ((event.key === "ArrowDown" || event.key === "ArrowUp") && count > 0) {
      event.preventDefault();
      this.open(true);
      this.activate(
        event.key === "ArrowDown" ? (this.active + 1) % count : (Math.max(this.active, 0) + count - 1) % count,
      );
    } else if (event.key === "Enter") void this.pickActive();
    else if (event.key === "Escape") {
      this.open(false);
      this.activate(-1);
    } else if (event.key === "Backspace" && this.input.value === "" && !event.repeat) this.events.undo();
  }

  /** The active option, or else the best match for what was typed. */
  private async pickActive(): Promise<void> {
    if (this.active < 0) await this.events.settled();
    const item = this.items.at(Math.max(this.active, 0));
    if (item !== undefined && !this.list.hidden) this.events.pick(item);
  }
}
