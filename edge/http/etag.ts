import type { Call } from "../env.js";

/**
 * Two polynomial hashes. They stay within V8's small integers, so they are quick before the code is optimised too.
 * hono/etag reads the response back and awaits a digest, which costs two fifths of the throughput.
 */
function fingerprint(text: string): string {
  let first = 1;
  let second = 1;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    first = (first * 29 + code) & 0x1ffffff;
    second = (second * 27 + code) & 0x1ffffff;
  }
  return `${first}-${second}`;
}

/** An answer's tag begins with its model's version, so that it also serves in a publisher's If-Match. */
export function etagOf(text: string, version?: string): string {
  return version ? `"${version}-${fingerprint(text)}"` : `"${fingerprint(text)}"`;
}

export function clientHolds({ req }: Call, etag: string): boolean {
  const { method } = req;
  if (method !== "GET" && method !== "HEAD") return false;
  const held = req.header("if-none-match");
  return held !== undefined && (held === "*" || held.includes(etag));
}
