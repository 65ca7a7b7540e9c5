// Tells why a write does not show, once its values are known to be storable: has it failed, or has a later one replaced it?
import type { Quad } from "@rdfjs/types";
import { FIRST, tripleKey } from "../../../rdf/terms.ts";
import type { Bounds, Change } from "../../contract.ts";
import type { Endpoint } from "../protocol/endpoint.ts";
import { patternFinder } from "../update/assumed.ts";
import { type Guard, isMarked } from "../update/guard.ts";
import { bySlot, slotOf, slotsPattern } from "../update/slots.ts";
import { isFromBlank, type Survey } from "../update/survey.ts";
import { isGround } from "../update/update.ts";
import { type Expectation, leftValues, missingValues, readAnswers, showsChange } from "./confirm.ts";
import { possiblyMerged } from "./merging.ts";

/** A write whose update the endpoint has taken. */
export interface SentWrite {
  readonly change: Change;
  readonly guard: Guard | undefined;
  readonly survey: Survey;
  readonly expected: Expectation;
}

/** The slots where the change replaced one value by another, and a third one now stands alone: another writer's. */
export async function overtakenSlots(
  endpoint: Endpoint,
  expected: Expectation,
  shown: readonly Quad[],
  bounds: Bounds,
): Promise<Set<string>> {
  const added = bySlot(expected.added);
  const missing = bySlot(missingValues(expected, shown));
  const left = bySlot(leftValues(expected, shown));
  const vacated = [...bySlot(expected.removed)]
    .filter(([slot, old]) => old.length === 1 && !left.has(slot) && added.get(slot)?.length === 1 && missing.has(slot))
    .map(([slot]) => slot);
  const values = await readAnswers(endpoint, [[vacated, slotsPattern]], bounds);
  return new Set([...bySlot(values)].filter(([, { length }]) => length === 1).map(([slot]) => slot));
}

/** True if the assumptions speak of every place that a change touches. */
function isCovered({ remove, add }: Change, { assumed }: Guard): boolean {
  const patternsOf = patternFinder(assumed.patterns);
  return [...remove, ...add].every((each) => each.subject.termType === "BlankNode" || patternsOf(each).length > 0);
}

/**
 * Virtuoso may fail to remove a literal, which is no failure if the value that replaced it has gone as well. A blank node
 * keeps its label there, and no writer can bring a removed one back.
 */
function hasFailedToRemove({ change, expected }: SentWrite, shown: readonly Quad[]): boolean {
  const rewritten = bySlot(missingValues(expected, shown));
  const isStuck = (each: Quad): boolean => each.object.termType === "Literal" && !rewritten.has(slotOf(each));
  const keys = new Set(shown.map(tripleKey));
  const ofBlanks = change.remove.filter(
    (each) => !isGround(each) && (each.predicate.value === FIRST || isFromBlank(each)),
  );
  return leftValues(expected, shown).some(isStuck) || ofBlanks.some((each) => keys.has(tripleKey(each)));
}

/** True if a write was made, although the endpoint now shows something else. */
export async function wasOvertaken(
  endpoint: Endpoint,
  write: SentWrite,
  shown: readonly Quad[],
  bounds: Bounds,
): Promise<boolean> {
  const { change, guard, expected } = write;
  const wasChecked = guard !== undefined && isCovered(change, guard);
  if (isMarked(guard, "miscount", shown)) return false;
  if (wasChecked && guard.markers) return true;
  if (possiblyMerged(missingValues(expected, shown), shown).length > 0) return false;
  if (wasChecked) return !hasFailedToRemove(write, shown);
  // Nothing is known of what the update found, so only another writer's value is proof that it was made.
  const overtaken = await overtakenSlots(endpoint, expected, shown, bounds);
  return showsChange({ ...expected, added: expected.added.filter((each) => !overtaken.has(slotOf(each))) }, shown);
}
