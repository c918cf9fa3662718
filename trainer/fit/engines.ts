export const ENGINES = ["lbfgs", "tfjs"] as const;
export type EngineName = (typeof ENGINES)[number];
