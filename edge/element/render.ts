import type { ItemProbability } from "../../shared/api/answers.js";

/* An item's text only ever reaches the page as text nodes and attribute values. */

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

export const labelOf = ({ item, label }: { item: string; label?: string }) => label ?? item;

/** The address, if it is a web one. A relative one is the page's own. */
export function webAddress(value: unknown): string | undefined {
  try {
    const url = typeof value === "string" && value.trim() ? new URL(value, document.baseURI) : undefined;
    return url && /^https?:$/.test(url.protocol) ? url.href : undefined;
  } catch {
    return undefined;
  }
}

export function percent(probability: number): string {
  return probability < 0.001 ? "<0.1%" : `${(100 * probability).toFixed(probability < 0.1 ? 1 : 0)}%`;
}

function highlighted(suggestion: ItemProbability): (Node | string)[] {
  const label = labelOf(suggestion);
  let from = 0;
  const parts = (suggestion.match ?? []).flatMap(([start, end]) => [
    label.slice(from, start),
    element("mark", { part: "match" }, label.slice(start, (from = end))),
  ]);
  return [...parts, label.slice(from)];
}

function priceText(price: string | number, currency: string | null): string {
  if (typeof price === "string") return price;
  const style = /^[A-Z]{3}$/i.test(currency ?? "")
    ? { style: "currency" as const, currency: currency ?? "" }
    : { minimumFractionDigits: 2 };
  return price.toLocaleString(undefined, style);
}

/** What a suggestion shows. */
export function contentOf(suggestion: ItemProbability, currency: string | null, showsChance: boolean): Node[] {
  const { image, price } = suggestion.fields ?? {};
  // A picture may also be in the table itself. In an img, no picture can run a script.
  const src = typeof image === "string" && /^data:image\//.test(image) ? image : webAddress(image);
  const [reason] = suggestion.because ?? [];
  const note = suggestion.new ? "New" : reason && `Goes with ${labelOf(reason)}`;
  return [
    src && element("img", { part: "image", src, alt: "", loading: "lazy" }),
    element(
      "span",
      { part: "text" },
      element("span", { part: "label" }, ...highlighted(suggestion)),
      " ",
      ...(note ? [element("span", { part: "note" }, note)] : []),
    ),
    (typeof price === "string" || typeof price === "number") &&
      element("span", { part: "price" }, priceText(price, currency)),
    showsChance && element("span", { part: "chance" }, percent(suggestion.probability)),
  ].filter((node) => node instanceof Node);
}

/** A suggestion in a row of "goes well with". */
export function card(suggestion: ItemProbability, content: Node[], onPick: () => void): HTMLElement {
  const button = element("button", { part: "option", type: "button" }, ...content);
  const href = webAddress(suggestion.fields?.url);
  button.addEventListener("click", onPick);
  return element(
    "li",
    { part: "card" },
    button,
    ...(href ? [element("a", { part: "link", href, "aria-label": `View ${labelOf(suggestion)}` }, "View")] : []),
  );
}

export function chip(label: string, onRemove: () => void): HTMLElement {
  const button = element("button", { part: "remove", type: "button", "aria-label": `Remove ${label}` });
  button.addEventListener("click", onRemove);
  return element("li", { part: "pick" }, label, button);
}
