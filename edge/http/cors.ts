import type { Call, Env } from "../env.js";

export const allowsEveryOrigin = (env: Env) => (env.NEXTPICK_CORS_ORIGINS ?? "*") === "*";

/** The CORS headers of an answer. hono/cors copies every response to add them, which costs a sixth of the throughput. */
export function corsHeaders({ env, req }: Call): Record<string, string> {
  const allowing = (origin: string) => ({
    "access-control-allow-origin": origin,
    "access-control-expose-headers": "ETag, Retry-After",
  });
  if (allowsEveryOrigin(env)) return allowing("*");
  const origin = req.header("origin");
  const origins = env.NEXTPICK_CORS_ORIGINS?.split(",").map((one) => one.trim().replace(/\/$/, "")) ?? [];
  return { vary: "Origin", ...(origin && (origins.includes(origin) || origins.includes("*")) && allowing(origin)) };
}

export function preflight(call: Call): Response {
  const headers = {
    "access-control-allow-methods": "GET, POST, PUT, PATCH, DELETE",
    "access-control-allow-headers": "Authorization, Content-Type, If-Match, If-None-Match, X-API-Key",
    "access-control-max-age": "86400",
    "cache-control": "no-store",
    ...corsHeaders(call),
  };
  return new Response(null, { status: 204, headers });
}
