import type { Items } from "../../lists.js";

/** Adds to a CDM's summed context. */
export type Terms = (hidden: Float64Array, before: Items) => void;
