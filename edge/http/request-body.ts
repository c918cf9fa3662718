import { messageOf, NextpickError } from "../../shared/errors.js";
import { parseExactJson } from "../../shared/exact-json.js";
import { checkLimit, LIMITS } from "../../shared/limits.js";
import { joinedBytes } from "../../shared/lists.js";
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
  return joinedBytes(chunks);
}

const decoder = new TextDecoder();

/** The content type is not looked at, so that plain `curl -d` works. */
export function readText(call: Call): Promise<string> {
  return Number(call.req.header("content-length")) <= LIMITS.requestBytes
    ? call.req.raw.text().catch(cutShort)
    : readBytes(call, "Bytes in a request body", LIMITS.requestBytes).then((bytes) => decoder.decode(bytes));
}

/** An empty body counts as {}. */
export function parseBody(text: string): unknown {
  try {
    return text === "" ? {} : parseExactJson(text);
  } catch (error) {
    throw new NextpickError("malformed-request", `The body is not JSON: ${messageOf(error).slice(0, 200)}`);
  }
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
