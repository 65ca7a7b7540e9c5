// How a store says that a change rests on a read that is out of date.
import { JsonApiError, problem } from "../jsonapi/error.ts";

/** The error for a change whose assumptions do not hold. Nothing has been changed. */
export function writeConflict(): JsonApiError {
  return new JsonApiError(
    problem("write-conflict", "Another writer has changed what this write had read. Send it again."),
  );
}

/** Tells that error from others. */
export function isWriteConflict(error: unknown): boolean {
  return error instanceof JsonApiError && error.errors[0]?.code === "write-conflict";
}
