import { messageOf, NextpickError } from "../../shared/errors.js";
import { checkLimit, LIMITS } from "../../shared/limits.js";
import type { Call } from "../env.js";

function cutShort(): never {
  throw new NextpickError("malformed-request", "The body was cut short.");
}

/** The body, refused as soon as it is known to be past the limit. */
export async function readBytes({ req }: Call, what: string, limit: number): Promise<Uint8Array> {
  const check = (length: number) => checkLimit(what, length, limit, "", "too-large");
  const declared = req.header("content-length");
  if (declared !== undefined) {
    check(Number(declared));
    return new Uint8Array(await req.raw.arrayBuffer().catch(cutShort));
  }
  const chunks: Uint8Array[] = [];
  let length = 0;
  const reader = (req.raw.body as ReadableStream<Uint8Array> | null)?.getReader();
  try {
    for (
      let next = await reader?.read().catch(cutShort);
      next && !next.done;
      next = await reader?.read().catch(cutShort)
    ) {
      check((length += next.value.length));
      chunks.push(next.value);
    }
  } finally {
    reader?.releaseLock();
  }
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}

const decoder = new TextDecoder();

/** An empty body counts as {}. The content type is not looked at, so that plain `curl -d` works. */
export async function readJson(call: Call): Promise<unknown> {
  const isSmall = Number(call.req.header("content-length")) <= LIMITS.requestBytes;
  const text = isSmall
    ? await call.req.raw.text().catch(cutShort)
    : decoder.decode(await readBytes(call, "Bytes in a request body", LIMITS.requestBytes));
  try {
    return text === "" ? {} : JSON.parse(text);
  } catch (error) {
    throw new NextpickError("malformed-request", `The body is not JSON: ${messageOf(error).slice(0, 200)}`);
  }
}

const LISTS = new Set(["picked", "among", "offered"]);
const NUMBERS = new Set(["k", "limit", "seed"]);

/** The body that a GET's parameters stand for. */
export function readParameters({ req }: Call): unknown {
  const start = req.url.indexOf("?");
  if (start < 0) return {};
  const body = Object.create(null) as Record<string, string | number | string[]>;
  for (const [name, value] of new URLSearchParams(req.url.slice(start))) {
    if (LISTS.has(name)) {
      const list = (body[name] ??= []) as string[];
      // No item has an empty name, so `among=` can stand for an empty list.
      if (value !== "") list.push(value);
    } else if (name in body)
      throw new NextpickError("invalid-request", `Only ${[...LISTS].join(", ")} may be given more than once.`);
    else body[name] = NUMBERS.has(name) && /^-?\d+(\.\d+)?$/.test(value) ? Number(value) : value;
  }
  return body;
}

/** Past this, the sender is left to find the connection closed. */
const DRAINED_BYTES = 4 * LIMITS.modelBytes;

/** Discards what is left of a refused body. A client that is still sending would otherwise see a reset, not the refusal. */
export async function drain({ req }: Call): Promise<void> {
  const body = req.raw.body as ReadableStream<Uint8Array> | null;
  if (!body || body.locked || Number(req.header("content-length")) > DRAINED_BYTES) return;
  let length = 0;
  try {
    for await (const chunk of body) if ((length += chunk.length) > DRAINED_BYTES) return;
  } catch {
    // The client has gone.
  }
}
