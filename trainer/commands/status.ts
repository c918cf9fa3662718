import { qualityAnswer, type Quality } from "../../shared/feedback/quality.js";
import { Remote, type Target } from "../remote/remote.js";

/** How the live model, and any shadow, have done on the lists that the Worker was sent. */
export function status(target: Target): Promise<Quality> {
  return new Remote(target).json(qualityAnswer, "/quality");
}
