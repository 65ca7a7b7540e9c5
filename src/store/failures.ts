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

/** A store's failure on a value that it holds but cannot compare. The selection can still be run in the process. */
export class CannotCompare extends JsonApiError {
  constructor(cause: unknown) {
    super(problem("store-failed", "The store cannot compare one of its values."), { cause });
  }
}

/** The error for a store that took too long. */
export function storeTimedOut(cause?: unknown): JsonApiError {
  return new JsonApiError(problem("store-timeout", "The store did not answer in time."), { cause });
}

/** The error for a store that asks to be called later. `retryAfter` is its `Retry-After` header, if it sent one. */
export function storeBusy(retryAfter: string | undefined, cause?: unknown): JsonApiError {
  const headers = retryAfter === undefined ? undefined : { "retry-after": retryAfter };
  return new JsonApiError(problem("store-busy", "The store is busy. Try again later."), { cause, headers });
}

/** True if an error is one that `storeFailed` made. */
export function isStoreFailure(error: unknown): error is JsonApiError {
  return error instanceof JsonApiError && error.errors[0]?.code === "store-failed";
}

// How a store says that a change rests on a read that is out of date.

/** The error for a change whose assumptions do not hold. Nothing has been changed. */
export function writeConflict(): JsonApiError {
  return new JsonApiError(
    problem("write-conflict", "Another writer has changed what this write had read. Send it again."),
  );
}
