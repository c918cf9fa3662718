import * as z from "zod";
import { NextpickError, quote } from "../../shared/errors.js";
import { tryJson } from "../../shared/try-json.js";

/**
 * As URLSearchParams does it. In workerd that class costs a sixth of the throughput, so it gets only malformed escapes.
 * Hono's own parser is nearly as quick as this, but leaves those undecoded.
 */
function decode(text: string): string {
  const spaced = text.includes("+") ? text.replaceAll("+", " ") : text;
  try {
    return spaced.includes("%") ? decodeURIComponent(spaced) : spaced;
  } catch {
    return new URLSearchParams(`=${text}`).get("") ?? "";
  }
}

/** How a parameter is read: as one of a list, as a number, as JSON if it is that, or as it stands. */
type Reading = "list" | "number" | "json" | "text";

function readingOf(field: unknown): Reading {
  if (field instanceof z.ZodOptional || field instanceof z.ZodDefault) return readingOf(field.unwrap());
  if (field instanceof z.ZodArray) return field.element instanceof z.ZodObject ? "json" : "list";
  return field instanceof z.ZodNumber
    ? "number"
    : field instanceof z.ZodString || field instanceof z.ZodEnum
      ? "text"
      : "json";
}

function valueOf(text: string, reading?: Reading): unknown {
  if (reading === "number") return /^-?\d+(\.\d+)?$/.test(text) ? Number(text) : text;
  return reading === "json" ? (tryJson(text) ?? text) : text;
}

/** Gives the body that a GET's parameters stand for, by the types of the request's fields. */
export function parameterReader(request: z.ZodObject): (url: string) => unknown {
  const readings = new Map(Object.entries(request.shape).map(([name, field]) => [name, readingOf(field)]));
  return (url) => readParameters(url, readings);
}

function readParameters(url: string, readings: ReadonlyMap<string, Reading>): unknown {
  let body: Record<string, unknown> = {};
  for (let start = url.indexOf("?") + 1, end; start > 0; start = end + 1) {
    end = url.indexOf("&", start);
    const pair = url.slice(start, end < 0 ? url.length : end);
    if (pair === "") continue;
    const equals = pair.indexOf("=");
    const name = decode(equals < 0 ? pair : pair.slice(0, equals));
    const value = equals < 0 ? "" : decode(pair.slice(equals + 1));
    if (readings.get(name) === "list") {
      const items = (body[name] ??= []) as string[];
      // No item has an empty name, so `among=` can stand for an empty list.
      if (value !== "") items.push(value);
    } else if (Object.hasOwn(body, name))
      throw new NextpickError(
        "invalid-request",
        `${quote(name)} is not a list, so it may not be given more than once.`,
      );
    else if (name === "__proto__") body = { ...body, [name]: value };
    else body[name] = valueOf(value, readings.get(name));
  }
  return body;
}
