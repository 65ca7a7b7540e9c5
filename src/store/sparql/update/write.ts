// A write from start to end: try doubtful values, send the guarded update, read it back, and take it back if it has failed.
import { JsonApiError } from "../../../jsonapi/error.ts";
import type { Bounds, Change } from "../../contract.ts";
import { storeFailed, writeConflict } from "../../failures.ts";
import { expectationOf, readBack, showsChange } from "../confirm/confirm.ts";
import type { SentWrite } from "../confirm/overtaken.ts";
import { recover, showsNoWrites } from "../confirm/recover.ts";
import { notStorable } from "../confirm/refusals.ts";
import { doubtfulTerms, tryValues } from "../confirm/trial.ts";
import type { Endpoint } from "../protocol/endpoint.ts";
import { apply } from "./apply.ts";
import { guardOf, isMarked, markersOf, removeMarkers } from "./guard.ts";
import { isGround } from "./update.ts";

/** The store's `write`. */
export async function write(endpoint: Endpoint, change: Change, bounds: Bounds): Promise<void> {
  if (change.add.length + change.remove.length === 0) return;
  const toCompute = await tryFirst(endpoint, change, bounds);
  const guard = await guardOf(endpoint, change, bounds);
  const survey = await apply(endpoint, change, guard, toCompute, bounds);
  if (!endpoint.confirm) return;
  const expected = expectationOf(change, survey, markersOf(guard));
  const failure = await confirm(endpoint, { change, guard, survey, expected }, bounds).catch(unconfirmed);
  if (failure) throw failure;
}

/** Reads a write back. Gives the error to report, if it was not made. */
async function confirm(endpoint: Endpoint, sent: SentWrite, bounds: Bounds): Promise<JsonApiError | undefined> {
  const { guard, expected } = sent;
  let mayHaveMarkers = true;
  try {
    const shown = await readBack(endpoint, expected, bounds);
    // Another writer may have made the very same change, so the marker counts for more than what shows.
    if (isMarked(guard, "conflict", shown)) return writeConflict();
    if (!showsChange(expected, shown)) return await recover(endpoint, sent, shown);
    endpoint.showsWrites = true;
    // An engine that keeps two spellings as one value miscounts, and has made the change all the same.
    mayHaveMarkers = isMarked(guard, "miscount", shown);
    return undefined;
  } finally {
    if (mayHaveMarkers) await removeMarkers(endpoint, guard);
  }
}

/** Once the update has been sent, no error may suggest that nothing has changed and that it is safe to try again. */
function unconfirmed(error: unknown): Error {
  if (error instanceof Error && (!(error instanceof JsonApiError) || error.status === 504)) return error;
  return storeFailed(
    "The store took the update, but could not be asked whether it shows. Read before you repeat it.",
    error,
  );
}

/** Refuses a change that the engine would not keep as it is. Gives the keys of the literals that must be computed. */
async function tryFirst(endpoint: Endpoint, change: Change, bounds: Bounds): Promise<ReadonlySet<string>> {
  const doubtful = doubtfulTerms(change.add, [...change.remove, ...(change.lists ?? [])]);
  // Blank nodes that went into a graph which no query sees could not be taken back.
  const mayGetLost =
    endpoint.confirm && !endpoint.showsWrites && endpoint.graph === undefined && !change.add.every(isGround);
  if (doubtful.length === 0 && !mayGetLost) return new Set();
  const trial = await tryValues(endpoint, doubtful, bounds);
  if (!trial.showsWrites) throw await showsNoWrites(endpoint, bounds);
  const [first] = trial.altered;
  if (first) throw notStorable(first.given);
  return trial.toCompute;
}
