const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** As JSON.parse, but a whole number that float64 cannot hold, such as a 19-digit id, comes as the string of its digits. */
export function parseExactJson(text: string): unknown {
  // Parsed first in any case: on text with an open quote, the pattern would take quadratic time.
  const value: unknown = JSON.parse(text);
  if (!/(?<![\d."])\d{16}/.test(text)) return value;
  const isLong = (token: string) => /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token));
  return JSON.parse(text.replace(STRING_OR_NUMBER, (token) => (isLong(token) ? `"${token}"` : token)));
}
