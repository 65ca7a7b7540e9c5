// A write from start to end: try doubtful values, send the update, read it back, and take it back if it does not show.
import { JsonApiError } from "../../jsonapi/error.ts";
import type { Bounds, Change } from "../contract.ts";
import { storeFailed } from "../failures.ts";
import { apply, comesToShow } from "./apply.ts";
import { expectationOf } from "./confirm.ts";
import type { Endpoint } from "./endpoint.ts";
import { notStorable, recover, showsNoWrites } from "./recover.ts";
import { doubtfulTerms, tryValues } from "./trial.ts";
import { isGround } from "./update.ts";

/** The store's `write`. */
export async function write(endpoint: Endpoint, change: Change, bounds: Bounds): Promise<void> {
  if (change.add.length + change.remove.length === 0) return;
  const toCompute = await tryFirst(endpoint, change, bounds);
  const survey = await apply(endpoint, change, toCompute, bounds);
  if (!endpoint.confirm) return;
  const expected = expectationOf(change, survey);
  try {
    endpoint.showsWrites = await comesToShow(endpoint, expected, bounds);
  } catch (error) {
    throw unconfirmed(error);
  }
  if (endpoint.showsWrites) return;
  const failure = await recover(endpoint, change, survey, expected).catch(unconfirmed);
  if (failure) throw failure;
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
