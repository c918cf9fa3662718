/** 12345.678 as "12,345.68". */
export function formatNumber(value: number): string {
  const [whole, fraction] = String(Number(value.toFixed(2))).split(".");
  return whole.replace(/\B(?=(\d{3})+$)/g, ",") + (fraction ? `.${fraction}` : "");
}

export function plural(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** The first few of a list, and how many more there are. */
export function firstFew(texts: readonly string[], shown = 5): string {
  const more = texts.length > shown ? ` and ${formatNumber(texts.length - shown)} more` : "";
  return texts.slice(0, shown).join(", ") + more;
}

export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}

/** "a, b or c". */
export function listed(texts: readonly string[], conjunction: "and" | "or"): string {
  return texts.length > 1 ? `${texts.slice(0, -1).join(", ")} ${conjunction} ${texts.at(-1)}` : texts.join("");
}
