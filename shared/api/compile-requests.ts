import * as z from "zod";
import { QUERIES } from "./queries/index.js";

/**
 * Swaps each query's schema for one that zod has turned into code, which accepts and refuses the same requests sooner.
 * A Worker may make code only while it starts; where it may not, zod leaves the schemas as they are.
 */
export function compileRequests(): void {
  for (const query of Object.values(QUERIES)) Object.assign(query, { request: z.compile(query.request) });
}
