// What happens when a write does not show: its cause is found, and it is taken back.
import type { Quad } from "@rdfjs/types";
import { JsonApiError, problem } from "../../jsonapi/error.ts";
import { show } from "../../jsonapi/json.ts";
import { distinct, keyOf, type Value } from "../../rdf/terms.ts";
import type { Bounds, Change } from "../contract.ts";
import { storeFailed } from "../failures.ts";
import { apply, comesToShow } from "./apply.ts";
import { type Expectation, expectationOf, readBack, showsChange } from "./confirm.ts";
import { type Endpoint, send } from "./endpoint.ts";
import { asValue, clashesOf } from "./literals.ts";
import { readTriples } from "./rows.ts";
import { finder, isText } from "./same-value.ts";
import { bySlot } from "./slots.ts";
import type { Survey } from "./survey.ts";
import { batches, valuesBlock } from "./syntax.ts";
import { defaultGraphIsUnion, deleteData, doubtfulTerms, tryValues } from "./trial.ts";
import { undoingOf, vacatedSlots } from "./undo.ts";
import { isGround } from "./update.ts";
import { cleanUpBounds } from "./waiting.ts";

const UNION = `The store took the update, but does not show it: its default graph is the union of its named graphs. Set the option "graph" to the one to write to.`;
const NO_EFFECT = `The update endpoint answered with success, but the store shows no change. It may have answered with a login page, or belong to another dataset. If reads lag behind writes, set the option "confirm" to false.`;
const NOT_SHOWN =
  "The store took the update, but does not show all of it. It may keep a value in another form or graph than it shows, or another writer may have changed the same values.";
const PARTLY_LEFT = "Some of the change may still be there.";

/** The error for a value that the engine does not keep. */
export function notStorable(value: Value, how = "would not keep"): JsonApiError {
  const datatype = value.termType === "Literal" && !isText(value) ? ` of the datatype <${value.datatype.value}>` : "";
  const detail = `The store ${how} the ${value.termType === "Literal" ? "value" : "IRI"} ${show(value.value)}${datatype}.`;
  return new JsonApiError(problem("not-storable", detail, ""));
}

/** The error for an endpoint that takes updates and shows none of them. */
export async function showsNoWrites(endpoint: Endpoint, bounds: Bounds): Promise<JsonApiError> {
  return storeFailed((await defaultGraphIsUnion(endpoint, bounds)) ? UNION : NO_EFFECT);
}

/** Finds out why a write does not show, and takes it back. Gives the error to report, or nothing if it shows by now. */
export async function recover(
  endpoint: Endpoint,
  change: Change,
  survey: Survey,
  expected: Expectation,
): Promise<JsonApiError | undefined> {
  const bounds = cleanUpBounds();
  const find = finder((await readBack(endpoint, expected, bounds)).filter(isGround));
  const missing = change.add.filter((each) => !isGround(each) || !find(each));
  const terms = missing
    .flatMap(({ subject, object }) => [object, subject])
    .filter(({ termType }) => termType !== "BlankNode");
  const { showsWrites, altered } = await tryValues(endpoint, distinct(terms, keyOf).map(asValue), bounds, true);
  if (!showsWrites) return undoUnseen(endpoint, change, bounds);

  // A replica that shows the trial has also caught up with the write before it.
  const shown = await readBack(endpoint, expected, bounds, true);
  if (showsChange(expected, shown)) return undefined;
  const merged = altered.length === 0 ? mergedValue(expected, shown) : undefined;
  const refusal = altered[0]
    ? notStorable(altered[0].given)
    : merged && notStorable(merged, "cannot tell an equal number of another datatype from");
  const overtaken = refusal ? new Set<string>() : await overtakenSlots(endpoint, vacatedSlots(expected, shown), bounds);
  const { undoing, isComplete } = undoingOf({ change, survey, expected, shown, altered, overtaken });
  const isUndone = (await undo(endpoint, undoing, bounds)) && isComplete;
  if (isUndone) return refusal ?? storeFailed(`${NOT_SHOWN} The change was undone.`);
  return storeFailed(`${refusal?.message ?? NOT_SHOWN} ${PARTLY_LEFT}`);
}

/** Virtuoso holds only one of `1`, `1.0E0` and `true` in a slot. Gives an added value that was lost in that way. */
function mergedValue({ added }: Expectation, shown: readonly Quad[]): Value | undefined {
  const present = bySlot(shown);
  const find = finder(shown.filter(isGround));
  for (const [slot, missing] of bySlot(added.filter((each) => !find(each)))) {
    const clashing = new Set(
      clashesOf([...missing, ...(present.get(slot) ?? [])])
        .flat()
        .map(keyOf),
    );
    const lost = missing.find(({ object }) => clashing.has(keyOf(object)));
    if (lost) return asValue(lost.object);
  }
  return undefined;
}

/** Of slots that hold neither their old value nor their new one, those that hold exactly one other: another writer's. */
async function overtakenSlots(endpoint: Endpoint, slots: readonly string[], bounds: Bounds): Promise<Set<string>> {
  const values: Quad[][] = [];
  for (const some of batches(slots, 1000))
    values.push(await readTriples(endpoint, () => `${valuesBlock("?s ?p", some)} ?s ?p ?o .`, bounds));
  return new Set([...bySlot(values.flat())].filter(([, { length }]) => length === 1).map(([slot]) => slot));
}

/** Makes the change that takes a write back, and tells whether that shows. */
async function undo(endpoint: Endpoint, undoing: Change, bounds: Bounds): Promise<boolean> {
  if (undoing.add.length + undoing.remove.length === 0) return true;
  try {
    const { toCompute } = await tryValues(endpoint, doubtfulTerms(undoing.add, []), bounds, true);
    const expected = expectationOf(undoing, await apply(endpoint, undoing, toCompute, bounds));
    return await comesToShow(endpoint, expected, bounds);
  } catch (error) {
    if (error instanceof JsonApiError) return false;
    throw error;
  }
}

/** Takes back a write to an endpoint that shows no writes at all, and names the cause. */
async function undoUnseen(endpoint: Endpoint, change: Change, bounds: Bounds): Promise<JsonApiError> {
  const isUnion = await defaultGraphIsUnion(endpoint, bounds);
  const cause = isUnion ? UNION : NO_EFFECT;
  // Blank nodes cannot be found blindly, and to take back only the rest would leave half of a change.
  if (!isUnion && ![...change.add, ...change.remove].every(isGround)) return storeFailed(`${cause} ${PARTLY_LEFT}`);
  const added = change.add.filter(isGround);
  if (isUnion && added.length > 0) await send(endpoint, "update", deleteData(endpoint, added), bounds);
  // The update may have reached a primary whose replica lags far behind.
  if (!isUnion) await apply(endpoint, { remove: change.add, add: change.remove }, new Set(), bounds);
  return storeFailed(cause);
}
