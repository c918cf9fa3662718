import { checkLimit, LIMITS } from "../limits.js";

/**
 * The work left to a request. It is a count, because a Worker's clock stands still while it computes.
 * Queries plan within their `allowance`, a fair share of what is left, and exceed it only for their cheapest plan.
 */
export class Budget {
  allowance: number;
  private spent = 0;

  constructor(private readonly total: number = LIMITS.work) {
    this.allowance = total;
  }

  get left(): number {
    return this.total - this.spent;
  }

  shareAmong(queries: number): void {
    this.allowance = this.left / queries;
  }

  /** Refuses work that is past the limit, before any of it is done. */
  check(operations: number, wayOut = "Send fewer queries in one batch."): void {
    checkLimit("Operations for this request", Math.ceil(this.spent + operations), this.total, wayOut, "work-budget");
  }

  /** Keeps work that is still to come out of the plans made before it. */
  reserve(operations: number, wayOut: string): void {
    this.check(operations, wayOut);
    this.allowance -= operations;
  }

  spend(operations: number, wayOut?: string): void {
    this.check(operations, wayOut);
    this.spent += operations;
    this.allowance -= operations;
  }
}
