import * as z from "zod";
import { NextpickError } from "../../shared/errors.js";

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

function fieldsOfType(request: z.ZodObject, type: typeof z.ZodArray | typeof z.ZodNumber): string[] {
  const bare = (field: unknown): unknown =>
    field instanceof z.ZodOptional || field instanceof z.ZodDefault ? bare(field.unwrap()) : field;
  return Object.keys(request.shape).filter((name) => bare(request.shape[name]) instanceof type);
}

/** Gives the body that a GET's parameters stand for, by the types of the request's fields. */
export function parameterReader(request: z.ZodObject): (url: string) => unknown {
  const [lists, numbers] = [z.ZodArray, z.ZodNumber].map((type) => fieldsOfType(request, type));
  return (url) => readParameters(url, lists, numbers);
}

function readParameters(url: string, lists: readonly string[], numbers: readonly string[]): unknown {
  let body: Record<string, string | number | string[]> = {};
  for (let start = url.indexOf("?") + 1, end; start > 0; start = end + 1) {
    end = url.indexOf("&", start);
    const pair = url.slice(start, end < 0 ? url.length : end);
    if (pair === "") continue;
    const equals = pair.indexOf("=");
    const name = decode(equals < 0 ? pair : pair.slice(0, equals));
    const value = equals < 0 ? "" : decode(pair.slice(equals + 1));
    if (lists.includes(name)) {
      const items = (body[name] ??= []) as string[];
      // No item has an empty name, so `among=` can stand for an empty list.
      if (value !== "") items.push(value);
    } else if (Object.hasOwn(body, name))
      throw new NextpickError("invalid-request", `Only ${lists.join(", ")} may be given more than once.`);
    else if (name === "__proto__") body = { ...body, [name]: value };
    else body[name] = numbers.includes(name) && /^-?\d+(\.\d+)?$/.test(value) ? Number(value) : value;
  }
  return body;
}
