// What happens when a write does not show: its cause is found, and if it has failed, it is taken back.

import type { Quad } from "@rdfjs/types";
import { JsonApiError } from "../../../jsonapi/error.ts";
import { isWriteConflict } from "../../../jsonapi/http/back-off.ts";
import { distinct, keyOf } from "../../../rdf/terms.ts";
import type { Bounds } from "../../contract.ts";
import { storeFailed, writeConflict } from "../../failures.ts";
import { type Endpoint, send } from "../protocol/endpoint.ts";
import { cleanUpBounds } from "../protocol/waiting.ts";
import { asValue } from "../syntax.ts";
import { apply, comesToShow } from "../update/apply.ts";
import { afterChange } from "../update/assumed.ts";
import { isMarked } from "../update/guard.ts";
import { isGround } from "../update/update.ts";
import { expectationOf, missingValues, readBack, showsChange } from "./confirm.ts";
import { mergingValue } from "./merging.ts";
import { overtakenSlots, type SentWrite, wasOvertaken } from "./overtaken.ts";
import { notHeldApart, notStorable } from "./refusals.ts";
import { defaultGraphIsUnion, deleteData, doubtfulTerms, tryValues } from "./trial.ts";
import { type Aftermath, assumedByUndoing, showsLaterWrite, undoingOf } from "./undo.ts";

const UNION = `The store took the update, but does not show it: its default graph is the union of its named graphs. Set the option "graph" to the one to write to.`;
const NO_EFFECT = `The update endpoint answered with success, but the store shows no change. It may have answered with a login page, or belong to another dataset. If reads lag behind writes, set the option "confirm" to false.`;
const NOT_SHOWN =
  "The store took the update, but does not show all of it. It may keep a value in another form or graph than it shows, or another writer may have changed the same values.";
const PARTLY_LEFT = "Some of the change may still be there.";

/** The error for an endpoint that takes updates and shows none of them. */
export async function showsNoWrites(endpoint: Endpoint, bounds: Bounds): Promise<JsonApiError> {
  return storeFailed((await defaultGraphIsUnion(endpoint, bounds)) ? UNION : NO_EFFECT);
}

/** Finds out why a write is not among the triples that were `firstShown`. Gives the error to report, if it has failed. */
export async function recover(
  endpoint: Endpoint,
  write: SentWrite,
  firstShown: readonly Quad[],
): Promise<JsonApiError | undefined> {
  const { change, guard, expected } = write;
  const bounds = cleanUpBounds();
  const terms = [...missingValues(expected, firstShown), ...change.add.filter((each) => !isGround(each))]
    .flatMap(({ subject, object }) => [object, subject])
    .filter(({ termType }) => termType !== "BlankNode");
  const { showsWrites, altered } = await tryValues(endpoint, distinct(terms, keyOf).map(asValue), bounds, true);
  endpoint.showsWrites = showsWrites;

  // A replica that shows the trial has also caught up with the write before it.
  const shown = await readBack(endpoint, expected, bounds, true);
  if (isMarked(guard, "conflict", shown)) return writeConflict();
  if (showsChange(expected, shown)) return undefined;
  if (!showsWrites) return undoUnseen(endpoint, write, bounds);
  if (altered.length === 0 && (await wasOvertaken(endpoint, write, shown, bounds))) return undefined;

  const merged = mergingValue(missingValues(expected, shown), shown);
  const refusal = altered[0] ? notStorable(altered[0].given) : merged && notHeldApart(merged);
  const overtaken = refusal || guard ? new Set<string>() : await overtakenSlots(endpoint, expected, shown, bounds);
  if (await undo(endpoint, { ...write, shown, altered, overtaken }, bounds))
    return refusal ?? storeFailed(`${NOT_SHOWN} The change was undone.`);
  return storeFailed(`${refusal?.message ?? NOT_SHOWN} ${PARTLY_LEFT}`);
}

/** Takes a write back, unless another writer has built on it. Tells whether all of it has gone. */
async function undo(endpoint: Endpoint, aftermath: Aftermath, bounds: Bounds): Promise<boolean> {
  if (aftermath.guard && showsLaterWrite(aftermath)) return false;
  const { undoing, isComplete } = undoingOf(aftermath);
  if (undoing.add.length + undoing.remove.length === 0) return isComplete;
  const guard = aftermath.guard && {
    ...aftermath.guard,
    assumed: assumedByUndoing(aftermath.guard.assumed, aftermath, undoing),
  };
  try {
    const { toCompute } = await tryValues(endpoint, doubtfulTerms(undoing.add, []), bounds, true);
    const survey = await apply(endpoint, undoing, guard, toCompute, bounds);
    const expected = expectationOf(undoing, survey, aftermath.expected.markers);
    return (await comesToShow(endpoint, expected, guard, bounds)) && isComplete;
  } catch (error) {
    if (error instanceof JsonApiError) return false;
    throw error;
  }
}

/** Takes back a write to an endpoint that shows no writes at all, and names the cause. */
async function undoUnseen(endpoint: Endpoint, { change, guard }: SentWrite, bounds: Bounds): Promise<JsonApiError> {
  if (await defaultGraphIsUnion(endpoint, bounds)) {
    const added = change.add.filter(isGround);
    if (added.length > 0) await send(endpoint, "update", deleteData(endpoint, added), bounds);
    return storeFailed(UNION);
  }
  // Blank nodes cannot be found blindly, and to take back only the rest would leave half of a change.
  if (![...change.add, ...change.remove].every(isGround)) return storeFailed(`${NO_EFFECT} ${PARTLY_LEFT}`);
  // The update may have reached a primary whose replica lags far behind. Its marker, if it left one, stops this one too.
  const undoGuard = guard && { ...guard, assumed: afterChange(guard.assumed, change) };
  try {
    await apply(endpoint, { remove: change.add, add: change.remove }, undoGuard, new Set(), bounds);
  } catch (error) {
    if (!isWriteConflict(error)) throw error;
  }
  // Nothing tells whether a guard has let that through.
  return storeFailed(guard ? `${NO_EFFECT} ${PARTLY_LEFT}` : NO_EFFECT);
}
