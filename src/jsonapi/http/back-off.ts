// How writers that have met try again.
import { JsonApiError } from "../error.ts";

/** How often a write is tried while other writers get in its way. */
const MAX_ATTEMPTS = 6;

/** True for the error of a write that another writer has got ahead of. */
export function isWriteConflict(error: unknown): boolean {
  return error instanceof JsonApiError && error.errors[0]?.code === "write-conflict";
}

/** Runs a write again while it fails with a `write-conflict`. `attempt` is told whether it is being repeated. */
export async function retryOnConflict<Result>(attempt: (isRepeat: boolean) => Promise<Result>): Promise<Result> {
  for (let count = 1; ; count++) {
    try {
      return await attempt(count > 1);
    } catch (error) {
      if (!isWriteConflict(error) || count === MAX_ATTEMPTS) throw error;
    }
    // A wait of random length keeps two writers from meeting again.
    await new Promise((resume) => setTimeout(resume, Math.random() * 10 * 2 ** count));
  }
}
