import { messageOf, NextpickError, type ErrorCode } from "../../shared/errors.js";
import type { Env } from "../env.js";
import { log } from "../log.js";
import { withDeadline } from "../store/deadline.js";
import type { Order } from "./feedback-store.js";

const DEADLINE_MS = 20_000;

export function feedbackBinding({ FEEDBACK }: Env): NonNullable<Env["FEEDBACK"]> {
  if (FEEDBACK) return FEEDBACK;
  throw new NextpickError(
    "feedback-disabled",
    'This Worker has no Durable Object bound as FEEDBACK. To turn feedback on, export FeedbackStore beside the Worker, and give wrangler.toml that binding, its new_sqlite_classes migration and NEXTPICK_FEEDBACK = "open". docs/feedback.md has the lines.',
  );
}

/** Has a model's store carry out an order, and gives the text of its answer. */
export async function sendOrder(env: Env, name: string, order: Order): Promise<string> {
  const binding = feedbackBinding(env);
  async function exchange(): Promise<{ ok: boolean; text: string }> {
    const store = binding.get(binding.idFromName(name));
    const response = await store.fetch("https://feedback.invalid/", { method: "POST", body: JSON.stringify(order) });
    if (response.status >= 500) throw new Error(`status ${response.status}`);
    return { ok: response.ok, text: await response.text() };
  }
  const { ok, text } = await withDeadline(exchange(), DEADLINE_MS, "The store of lists").catch((error: unknown) => {
    log("error", "feedback-failed", { model: name, message: messageOf(error) });
    throw new NextpickError("unavailable", "The store of lists did not answer. Try again: a list may be sent twice.");
  });
  if (ok) return text;
  const { code, message } = JSON.parse(text) as { code: ErrorCode; message: string };
  throw new NextpickError(code, message);
}
