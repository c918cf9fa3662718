const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** A number as a program writes it, or NaN. */
export function plainNumber(text: string): number {
  return text.length < 64 && PLAIN.test(text) ? Number(text) : NaN;
}

export type Decimal = "." | ",";

/** 1,234 or 1.234: a thousand and more, or one and a bit. */
export function isAmbiguousNumber(text: string): boolean {
  return /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/.test(text);
}

/** A number as a person or a spreadsheet writes it, or NaN. */
export function localNumber(text: string, decimal: Decimal): number {
  if (text.length > 64) return NaN;
  const grouped =
    decimal === "." ? /^[+-]?[1-9]\d{0,2}([,'’\s]\d{3})+(\.\d*)?$/ : /^[+-]?[1-9]\d{0,2}([.'’\s]\d{3})+(,\d*)?$/;
  const signed = text.normalize("NFKC").replace("−", "-");
  const bare = grouped.test(signed) ? signed.replace(decimal === "." ? /[,'’\s]/g : /[.'’\s]/g, "") : signed;
  return plainNumber(bare.replace(",", "."));
}

export function isNumber(text: string): boolean {
  return !Number.isNaN(localNumber(text, ".")) || !Number.isNaN(localNumber(text, ","));
}

/** The decimal mark that a column's cells prove, if they do. */
export function provenDecimal(cells: readonly string[]): Decimal | undefined {
  for (const cell of cells) {
    if (isAmbiguousNumber(cell) || !isNumber(cell)) continue;
    const marks = cell.match(/[.,]/g) ?? [];
    const last = marks.at(-1) as Decimal | undefined;
    if (last) return marks.length > 1 && marks[0] === last ? (last === "." ? "," : ".") : last;
  }
  return undefined;
}
