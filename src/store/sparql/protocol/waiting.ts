// How long a write waits: for a replica to catch up, and for its own cleaning up.
import type { Bounds } from "../../contract.ts";

/** The pauses between reads, in milliseconds. */
const PAUSES = [50, 150, 400];

/** Reads until the result is good, or for a little more than half a second. Gives the last result. */
export async function retryBriefly<Result>(
  read: () => Promise<Result>,
  isGood: (result: Result) => boolean,
  { signal }: Bounds,
): Promise<Result> {
  let result = await read();
  for (const pause of PAUSES) {
    if (isGood(result)) break;
    await new Promise((resolve) => setTimeout(resolve, pause));
    signal?.throwIfAborted();
    result = await read();
  }
  return result;
}

/** The bounds for taking something back. That goes on when the request has been aborted, but not for ever. */
export function cleanUpBounds(): Bounds {
  return { signal: AbortSignal.timeout(30_000) };
}
