// How writers that have met try again.

/** How often a write is tried while other writers get in its way. */
export const MAX_ATTEMPTS = 6;

/** Waits before the next attempt. A wait of random length keeps two writers from meeting again. */
export function backOff(attempt: number): Promise<void> {
  return new Promise((resume) => setTimeout(resume, Math.random() * 10 * 2 ** attempt));
}
