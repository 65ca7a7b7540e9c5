// Sends a change, and tells whether the endpoint then shows it.
import type { Bounds, Change } from "../contract.ts";
import { knownChains } from "./blanks.ts";
import { type Expectation, readBack, showsChange } from "./confirm.ts";
import { type Endpoint, followingLists, isRefusal, send } from "./endpoint.ts";
import { type Survey, surveyBlanks } from "./survey.ts";
import { updateOf } from "./update.ts";
import { retryBriefly } from "./waiting.ts";

/** No engine overflows its stack on a list with fewer cells. */
const LONG_LIST = 500;

/** Sends the update for a change. Gives the blank nodes that were around it before. */
export async function apply(
  endpoint: Endpoint,
  change: Change,
  toCompute: ReadonlySet<string>,
  bounds: Bounds,
): Promise<Survey> {
  const survey = await surveyBlanks(endpoint, change, bounds);
  // An update is repeated only if the engine itself has given up on it, and a long list may be the reason.
  const mayRepeat = (error: unknown): boolean =>
    isRefusal(error, /^The endpoint answered 500/) && knownChains(change).some(({ cells }) => cells.length > LONG_LIST);
  await followingLists(
    endpoint,
    async (scope) =>
      send(endpoint, "update", await updateOf(endpoint, change, survey, toCompute, scope, bounds), bounds),
    mayRepeat,
  );
  return survey;
}

/** Tells whether the endpoint shows a change, now or after a brief wait. */
export function comesToShow(endpoint: Endpoint, expected: Expectation, bounds: Bounds): Promise<boolean> {
  return retryBriefly(async () => showsChange(expected, await readBack(endpoint, expected, bounds)), Boolean, bounds);
}
