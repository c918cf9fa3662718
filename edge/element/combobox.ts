import { element } from "./render.js";

export interface ComboboxEvents {
  pick(index: number): void;
  /** Backspace in an empty box. */
  undo(): void;
  /** The list is wanted, and is empty. */
  retry(): void;
  /** There are options on screen. */
  opened(): void;
  /** Settles when the options are those for the typed text. */
  settled(): Promise<unknown>;
}

/** The ARIA combobox pattern: focus stays in the input, and the active option is named by `aria-activedescendant`. */
export class Combobox {
  readonly input = element("input", {
    part: "input",
    role: "combobox",
    "aria-autocomplete": "list",
    "aria-controls": "options",
    "aria-expanded": "false",
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: "false",
    maxlength: "200",
  });
  readonly list = element("ul", {
    part: "listbox",
    id: "options",
    role: "listbox",
    "aria-label": "Suggestions",
    hidden: "",
  });
  /** The list stays open without the focus. */
  isInline = false;
  private isWanted = false;
  private active = -1;

  constructor(private readonly events: ComboboxEvents) {
    const { input, list } = this;
    input.addEventListener("keydown", (event) => this.onKey(event));
    input.addEventListener("input", () => this.open(true));
    for (const name of ["focus", "click"]) input.addEventListener(name, () => this.reopen());
    input.addEventListener("blur", () => this.open(this.isInline));
    list.addEventListener("mousedown", (event) => event.preventDefault());
  }

  show(contents: readonly Node[][]): void {
    const options = contents.map((content, index) => {
      const option = element("li", { part: "option", role: "option", id: `option-${index}` }, ...content);
      option.addEventListener("click", () => this.events.pick(index));
      return option;
    });
    this.list.replaceChildren(...options);
    this.activate(-1);
    this.open(this.isWanted || this.isInline);
  }

  private reopen(): void {
    if (this.list.children.length === 0) this.events.retry();
    this.open(true);
  }

  private open(wanted: boolean): void {
    this.isWanted = wanted;
    this.list.hidden = !wanted || this.list.children.length === 0;
    this.input.setAttribute("aria-expanded", String(!this.list.hidden));
    if (!this.list.hidden) this.events.opened();
    if (!wanted) this.activate(-1);
  }

  private activate(index: number): void {
    this.active = index;
    [...this.list.children].forEach((option, at) => {
      option.setAttribute("aria-selected", String(at === index));
      option.part.toggle("active", at === index);
    });
    if (index < 0) return this.input.removeAttribute("aria-activedescendant");
    this.input.setAttribute("aria-activedescendant", `option-${index}`);
    this.list.children[index].scrollIntoView({ block: "nearest" });
  }

  private onKey(event: KeyboardEvent): void {
    // Safari ends a composition before the Enter that ended it arrives, and marks that key by this code alone.
    if (event.isComposing || event.keyCode === 229) return;
    const count = this.list.children.length;
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      event.preventDefault();
      this.reopen();
      if (count > 0 && !event.altKey)
        this.activate(
          event.key === "ArrowDown" ? (this.active + 1) % count : (Math.max(this.active, 0) + count - 1) % count,
        );
    } else if (event.key === "Enter") void this.pickActive();
    else if (event.key === "Escape" && !this.list.hidden) {
      event.preventDefault();
      this.open(false);
    } else if (event.key === "Backspace" && this.input.value === "" && !event.repeat) this.events.undo();
  }

  /** The active option, or else the best match for what was typed. */
  private async pickActive(): Promise<void> {
    if (this.active >= 0) return this.events.pick(this.active);
    const typed = this.input.value;
    await this.events.settled();
    if (typed.trim() && typed === this.input.value && !this.list.hidden) this.events.pick(0);
  }
}
