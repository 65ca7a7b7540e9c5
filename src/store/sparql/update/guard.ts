// Makes an update request check a change's assumptions. An update has no answer, so it leaves a marker triple to be read.
import type { Quad } from "@rdfjs/types";
import { namedNode, quad } from "../../../rdf/terms.ts";
import type { Assumption, Bounds, Change } from "../../contract.ts";
import { stillHolds } from "../confirm/recheck.ts";
import { cleanUp, deleteData, scratchIri } from "../confirm/trial.ts";
import { type Endpoint, followingLists, identifyEngine, solutions } from "../protocol/endpoint.ts";
import type { Scope } from "../syntax.ts";
import { type Assumed, afterChange, assumedBy } from "./assumed.ts";
import { isEntry } from "./chains.ts";
import { differencePattern } from "./difference.ts";
import { spellTriple } from "./slots.ts";
import { inGraph, isGround } from "./update.ts";

/** What a request inserts when something is wrong. A request that goes well inserts neither. */
export interface Markers {
  /** An assumption did not hold, so the change was not made. */
  readonly conflict: Quad;
  /** The change was tried, and left more or fewer triples than it should. */
  readonly miscount: Quad;
}

/** What stands between a change and the work of other writers. */
export interface Guard {
  readonly assumed: Assumed;
  /** Virtuoso does not isolate a request, so it gets no markers: a query before the update does as well there. */
  readonly markers: Markers | undefined;
}

/** Gives nothing for a change that assumes nothing, or if no marker could be read: a conflict would then go unseen. */
export async function guardOf(endpoint: Endpoint, change: Change, bounds: Bounds): Promise<Guard | undefined> {
  if (!endpoint.confirm || !change.assumes?.length) return undefined;
  await identifyEngine(endpoint, bounds);
  const subject = namedNode(scratchIri());
  const marker = (name: string): Quad => quad(subject, namedNode(`urn:metatype-jsonapi:${name}`), subject);
  return {
    assumed: await assumedBy(endpoint, change, bounds),
    markers: endpoint.isVirtuoso ? undefined : { conflict: marker("conflict"), miscount: marker("miscount") },
  };
}

/** The store's `holds`: the check of a guard, as a query. */
export async function holds(endpoint: Endpoint, assumes: readonly Assumption[], bounds: Bounds): Promise<boolean> {
  const guard = await guardOf(endpoint, { remove: [], add: [], assumes }, bounds);
  if (!guard || guard.assumed.patterns.length === 0) return true;
  if (endpoint.isVirtuoso) return stillHolds(endpoint, guard.assumed, bounds);
  const { rows } = await followingLists(endpoint, (scope) =>
    solutions(endpoint, `SELECT ?key WHERE { ${differencePattern(endpoint, guard.assumed, "terms", scope)} }`, bounds),
  );
  return rows.length === 0;
}

/** What should hold after a change, in the places that it touches. */
function touchedBy(change: Change, assumed: Assumed): Assumed {
  const { patterns, cells } = afterChange(assumed, change);
  const mayEditList = ![...change.remove, ...change.add].every(isGround);
  return {
    patterns: patterns.filter(
      (pattern, index) => pattern !== assumed.patterns[index] || (mayEditList && pattern.triples.some(isEntry)),
    ),
    cells,
  };
}

/**
 * Puts a change's operations between two checks. `operationsIf` writes them, with a filter in each `WHERE`.
 * The second check sees the change before any other writer can, so it tells a failure from a later write.
 */
export async function guardedUpdate(
  endpoint: Endpoint,
  change: Change,
  guard: Guard | undefined,
  scope: Scope,
  operationsIf: (filter: string) => Promise<string>,
): Promise<string> {
  if (!guard?.markers) return operationsIf("");
  const { assumed, markers } = guard;
  const spell = (marker: Quad): string => inGraph(endpoint, `${spellTriple(marker)} .`);
  const check = (marker: Quad, state: Assumed, compared: "terms" | "counts"): string[] =>
    state.patterns.length > 0
      ? [`INSERT { ${spell(marker)} } WHERE { ${differencePattern(endpoint, state, compared, scope)} }`]
      : [];
  return [
    ...check(markers.conflict, assumed, "terms"),
    await operationsIf(`FILTER NOT EXISTS { ${spell(markers.conflict)} }`),
    ...check(markers.miscount, touchedBy(change, assumed), "counts"),
  ].join(" ;\n");
}

/** The markers of a guard, if it has any. */
export function markersOf(guard: Guard | undefined): Quad[] {
  return guard?.markers ? [guard.markers.conflict, guard.markers.miscount] : [];
}

/** True if a marker is among some triples. */
export function isMarked(guard: Guard | undefined, name: keyof Markers, shown: readonly Quad[]): boolean {
  const marker = guard?.markers?.[name];
  return marker !== undefined && shown.some((each) => marker.equals(each));
}

/** Removes whichever markers the request has left. */
export async function removeMarkers(endpoint: Endpoint, guard: Guard | undefined): Promise<void> {
  if (guard?.markers) await cleanUp(endpoint, deleteData(endpoint, markersOf(guard)));
}
