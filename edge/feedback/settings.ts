import { NextpickError, quote } from "../../shared/errors.js";
import { setting, type Env } from "../env.js";

export const DAY_MS = 86_400_000;

export const retentionMs = (env: Env) => DAY_MS * (setting(env.NEXTPICK_FEEDBACK_DAYS, 0) || 90);
export const mostKept = (env: Env) => Math.floor(setting(env.NEXTPICK_FEEDBACK_LISTS, 0)) || 1_000_000;
export const mostInADay = (env: Env) => setting(env.NEXTPICK_FEEDBACK_DAILY, 100_000);

/** Who may send lists. */
export function feedbackMode({ NEXTPICK_FEEDBACK: mode = "off" }: Env): "open" | "token" {
  if (mode === "open" || mode === "token") return mode;
  throw new NextpickError(
    "feedback-disabled",
    `This Worker keeps no lists, since NEXTPICK_FEEDBACK is ${quote(String(mode))}. Set it to "open" or "token" under [vars] in wrangler.toml.`,
  );
}
