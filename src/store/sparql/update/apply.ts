// Sends a change, and tells whether the endpoint then shows it.
import type { Quad } from "@rdfjs/types";
import type { Bounds, Change } from "../../contract.ts";
import { writeConflict } from "../../failures.ts";
import { type Expectation, readBack, showsChange } from "../confirm/confirm.ts";
import { mergingValue } from "../confirm/merging.ts";
import { stillHolds } from "../confirm/recheck.ts";
import { notHeldApart } from "../confirm/refusals.ts";
import { type Endpoint, followingLists, isRefusal, send } from "../protocol/endpoint.ts";
import { retryBriefly } from "../protocol/waiting.ts";
import type { Assumed } from "./assumed.ts";
import { knownChains } from "./blanks.ts";
import { type Guard, guardedUpdate, isMarked } from "./guard.ts";
import { type Survey, surveyBlanks } from "./survey.ts";
import { updateOf } from "./update.ts";

/** No engine overflows its stack on a list with fewer cells. */
const LONG_LIST = 500;

/** Sends the update for a change. Gives the blank nodes that were around it before. */
export async function apply(
  endpoint: Endpoint,
  change: Change,
  guard: Guard | undefined,
  toCompute: ReadonlySet<string>,
  bounds: Bounds,
): Promise<Survey> {
  const survey = await surveyBlanks(endpoint, change, bounds);
  if (guard && !guard.markers) await checkOnVirtuoso(endpoint, change, guard.assumed, bounds);
  // A guard also follows the lists that were only read, and those that the change makes.
  const hasLongList = (): boolean =>
    knownChains(change).some(({ cells }) => cells.length > LONG_LIST) ||
    (guard !== undefined && guard.assumed.cells.size + change.add.length > LONG_LIST);
  // An update is repeated only if the engine itself has given up on it, and a long list may be the reason.
  const mayRepeat = (error: unknown): boolean => isRefusal(error, /^The endpoint answered 500/) && hasLongList();
  await followingLists(
    endpoint,
    async (scope) => {
      const update = await guardedUpdate(endpoint, change, guard, scope, (filter) =>
        updateOf(endpoint, change, { survey, toCompute, filter }, scope, bounds),
      );
      await send(endpoint, "update", update, bounds);
    },
    mayRepeat,
  );
  return survey;
}

/** Refuses a change whose assumptions do not hold, or that adds a value which would be lost to one that is there. */
async function checkOnVirtuoso(endpoint: Endpoint, change: Change, assumed: Assumed, bounds: Bounds): Promise<void> {
  if (!(await stillHolds(endpoint, assumed, bounds))) throw writeConflict();
  // One that the change removes counts too, since Virtuoso leaves alone what one operation both deletes and inserts.
  const held = assumed.patterns.flatMap(({ triples }) => triples);
  const merging = mergingValue(change.add, held);
  if (merging) throw notHeldApart(merging);
}

/** True if the endpoint shows a change as made, now or after a brief wait. */
export async function comesToShow(
  endpoint: Endpoint,
  expected: Expectation,
  guard: Guard | undefined,
  bounds: Bounds,
): Promise<boolean> {
  const isSettled = (shown: readonly Quad[]): boolean =>
    isMarked(guard, "conflict", shown) || showsChange(expected, shown);
  const shown = await retryBriefly(() => readBack(endpoint, expected, bounds), isSettled, bounds);
  return !isMarked(guard, "conflict", shown) && showsChange(expected, shown);
}
