// Writing beside other writers: under a lock that they share, if there is one, and again after a conflict.

import { fail } from "../jsonapi/error.ts";
import { retryOnConflict } from "../jsonapi/http/back-off.ts";

/** Runs a task while no other holder of the name does. It has the shape of `navigator.locks.request`. */
export type SharedLock = (name: string, run: () => Promise<void>) => unknown;

/** A write may touch any resource, so all writes take the one lock. Writers of other releases take it by this name too. */
const LOCK_NAME = "metatype-jsonapi:write";

/** How to run a write. */
export interface Attempts {
  readonly lock?: SharedLock | undefined;
  /** Hears of a lock that fails once the write has been made. */
  readonly onLateFailure?: ((error: unknown) => void) | undefined;
}

/** Runs a write, from its first read to its commit. `attempt` is told whether it is being repeated. */
export function withRetries<Result>(how: Attempts, attempt: (isRepeat: boolean) => Promise<Result>): Promise<Result> {
  return retryOnConflict((isRepeat) => underLock(how, () => attempt(isRepeat)));
}

/** The task's outcome is taken from the task, since a lock need not pass it on. */
async function underLock<Result>({ lock, onLateFailure }: Attempts, task: () => Promise<Result>): Promise<Result> {
  if (!lock) return task();
  let running: Promise<Result> | undefined;
  try {
    await lock(LOCK_NAME, async () => {
      running ??= task();
      await running.catch(() => {});
    });
  } catch (error) {
    if (!running) throw error;
    onLateFailure?.(error);
  }
  return running ?? fail("invalid-option", "The lock ended without running its task.", { parameter: "lock" });
}
