export function byId<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind {
  const element = document.getElementById(id);
  if (element instanceof kind) return element;
  throw new Error(`The page has no #${id}`);
}

/** Names only ever reach the page through `textContent`. */
export function textElement(tag: "li" | "span", text: string, className = ""): HTMLElement {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function percent(probability: number): string {
  return probability > 0 && probability < 0.0005 ? "<0.1%" : `${(100 * probability).toFixed(1)}%`;
}

/** A name and its probability, over a bar of that length. */
export function barRow(name: string, probability: number, standardError?: number): HTMLElement {
  const row = document.createElement("li");
  const value = percent(probability) + (standardError ? ` ± ${(100 * standardError).toFixed(1)}` : "");
  row.append(textElement("span", name, "name"), " ", textElement("span", value, "value"));
  row.style.setProperty("--share", `${100 * probability}%`);
  return row;
}
