import type { Call } from "../env.js";

/** Adds the CORS headers of an answer. hono/cors would copy every response to do it. */
export function addCorsHeaders({ env, req }: Call, headers: Record<string, string>): void {
  const allowed = env.NEXTPICK_CORS_ORIGINS ?? "*";
  if (allowed === "*") headers["access-control-allow-origin"] = "*";
  else {
    headers.vary = "Origin";
    const origin = req.header("origin");
    const origins = allowed.split(",").map((one) => one.trim().replace(/\/$/, ""));
    if (!origin || !(origins.includes(origin) || origins.includes("*"))) return;
    headers["access-control-allow-origin"] = origin;
  }
  if (req.header("origin")) headers["access-control-expose-headers"] = "ETag, Retry-After";
}

export function preflight(call: Call): Response {
  const headers = {
    "access-control-allow-methods": "GET, POST, PUT, DELETE",
    "access-control-allow-headers": "Authorization, Content-Type, If-Match, If-None-Match, X-API-Key",
    "access-control-max-age": "86400",
    "cache-control": "no-store",
  };
  addCorsHeaders(call, headers);
  return new Response(null, { status: 204, headers });
}
