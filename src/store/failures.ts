// The ways in which a store fails. What it says of itself goes in `cause`, which no response shows.
import { fail, JsonApiError, problem } from "../jsonapi/error.ts";
import type { Bounds } from "./contract.ts";

/** Ends a read that has been aborted, or that has grown past its bound. */
export function checkBounds({ signal, triples = Infinity }: Bounds, count: number): void {
  signal?.throwIfAborted();
  if (count > triples)
    fail("query-too-large", `The answer needs more than ${triples} triples. Ask for a smaller page, or include less.`, {
      parameter: "include",
    });
}

/** The error for a store that did not do what it was asked. */
export function storeFailed(detail: string, cause?: unknown): JsonApiError {
  return new JsonApiError(problem("store-failed", detail), { cause });
}

/** The error for a store that took too long. */
export function storeTimedOut(cause?: unknown): JsonApiError {
  return new JsonApiError(problem("store-timeout", "The store did not answer in time."), { cause });
}
