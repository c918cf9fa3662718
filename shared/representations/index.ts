import { repeatedElimination } from "./repeated-elimination.js";
import { repeatedSelection } from "./repeated-selection.js";

export const REPRESENTATION_NAMES = ["rs", "re"] as const;
export type RepresentationName = (typeof REPRESENTATION_NAMES)[number];

export const REPRESENTATIONS = { rs: repeatedSelection, re: repeatedElimination } as const;
