import type { Problem } from "../../shared/api/answers.js";
import type { ErrorCode } from "../../shared/errors.js";

/** The server's codes, and two for when it gave no answer of its own. */
export type ApiErrorCode = ErrorCode | "network" | "bad-response";

export class NextpickApiError extends Error {
  override readonly name = "NextpickApiError";

  constructor(
    readonly code: ApiErrorCode,
    message: string,
    /** The HTTP status, or 0 if there was no response. */
    readonly status: number,
    /** For an unknown item, it holds `item` and `nearest`. */
    readonly problem?: Problem,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** Tells a problem from an answer, as among the results of a batch. */
export function isProblem(value: unknown): value is Problem {
  return (
    typeof value === "object" &&
    value !== null &&
    "type" in value &&
    "detail" in value &&
    typeof value.type === "string"
  );
}

export function errorOf(problem: Problem): NextpickApiError {
  return new NextpickApiError(problem.type.split(":").at(-1) as ErrorCode, problem.detail, problem.status, problem);
}
