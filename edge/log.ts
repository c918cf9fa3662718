/** One line of JSON, which keeps users' text as text. Callers pass no header, query string or body. */
export function log(
  level: "info" | "error",
  event: string,
  fields: Record<string, string | number | null | undefined>,
): void {
  console[level === "error" ? "error" : "log"](JSON.stringify({ level, event, ...fields }));
}
