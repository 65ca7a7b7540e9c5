// Writes for an endpoint behind a proxy that sorts each triple into a graph, as mu's authorization services do.
// Such a proxy takes no blank node and no scratch triple, and may store a long text as an IRI. So an update here is one
// operation with no expression in it, and it removes a literal by its place and never by its text.
import type { Quad } from "@rdfjs/types";
import { fail } from "../../../jsonapi/error.ts";
import { distinct, tripleKey } from "../../../rdf/terms.ts";
import type { Bounds, Change } from "../../contract.ts";
import { storeFailed, writeConflict } from "../../failures.ts";
import { leftValues, missingValues, readAnswers } from "../confirm/confirm.ts";
import { stillHolds } from "../confirm/recheck.ts";
import { finder, readsTheSame } from "../confirm/same-value.ts";
import { type Endpoint, send } from "../protocol/endpoint.ts";
import { unaddressable, union } from "../syntax.ts";
import { assumedBy, patternFinder } from "./assumed.ts";
import { bySlot, slotOf, slotsPattern, spellTriple, triplesPattern } from "./slots.ts";
import { inGraph, isGround } from "./update.ts";

const isLink = ({ object }: Quad): boolean => object.termType === "NamedNode";
const spell = (triple: Quad): string => `${spellTriple(triple)} .`;

/** The store's `write`, with `updates: "plain"`. */
export async function writePlainly(endpoint: Endpoint, change: Change, bounds: Bounds): Promise<void> {
  if (change.add.length + change.remove.length === 0) return;
  if (!change.add.every(isGround) || change.remove.some(({ subject }) => subject.termType === "BlankNode"))
    unaddressable();
  const cleared = [...bySlot(change.remove.filter((each) => !isLink(each))).keys()];
  const staying = await stayingValues(endpoint, change, cleared, bounds);
  if (!staying.every(isGround)) unaddressable();
  const update = updateOf(endpoint, cleared, change.remove.filter(isLink), [...staying, ...change.add]);
  if (endpoint.confirm && !(await stillHolds(endpoint, await assumedBy(endpoint, change, bounds), bounds)))
    throw writeConflict();
  await send(endpoint, "update", update, bounds);
  if (endpoint.confirm) await confirm(endpoint, change, bounds);
}

function readSlots(endpoint: Endpoint, slots: readonly string[], bounds: Bounds): Promise<Quad[]> {
  return readAnswers(endpoint, [[slots, slotsPattern]], bounds);
}

/** The values that stand beside the removed literals. They go with them, and are written again. */
async function stayingValues(
  endpoint: Endpoint,
  change: Change,
  cleared: readonly string[],
  bounds: Bounds,
): Promise<Quad[]> {
  const patternsOf = patternFinder(change.assumes ?? []);
  const known = change.remove.flatMap(patternsOf).filter(({ subject, object }) => subject && !object);
  const held = bySlot([...new Set(known)].flatMap(({ triples }) => triples));
  const unread = await readSlots(
    endpoint,
    cleared.filter((slot) => !held.has(slot)),
    bounds,
  );
  const removed = new Set(change.remove.map(tripleKey));
  const all = [...cleared.flatMap((slot) => held.get(slot) ?? []), ...unread];
  return distinct(all, tripleKey).filter((each) => !removed.has(tripleKey(each)));
}

function updateOf(
  endpoint: Endpoint,
  cleared: readonly string[],
  links: readonly Quad[],
  added: readonly Quad[],
): string {
  const insertions = inGraph(endpoint, added.map(spell).join("\n"));
  const [firstLink] = links;
  if (cleared.length === 0 && !firstLink) return `INSERT DATA { ${insertions} }`;
  const patterns = cleared.map((slot, index) => `${slot} ?o${index} .`);
  const deletions = inGraph(endpoint, [...patterns, ...links.map(spell)].join("\n"));
  if (cleared.length === 0 && added.length === 0) return `DELETE DATA { ${deletions} }`;
  // The templates are filled in for each solution, so there must be one. A proxy needs it to have a variable too.
  const where = patterns.length > 0 || !firstLink ? union(patterns) : `${slotOf(firstLink)} ?o .`;
  const insert = added.length > 0 ? `INSERT { ${insertions} }\n` : "";
  return `DELETE { ${deletions} }\n${insert}WHERE { ${inGraph(endpoint, where)} }`;
}

/** A proxy may drop what a session may not write, and answer with success. */
async function confirm(endpoint: Endpoint, { add, remove }: Change, bounds: Bounds): Promise<void> {
  const isAddedAgain = finder(add, (gone, again) => readsTheSame(again, gone));
  const expected = { added: add, removed: remove.filter((each) => isGround(each) && !isAddedAgain(each)) };
  const all = [...expected.added, ...expected.removed];
  const links = all.filter(isLink).map(spellTriple);
  const shown = await Promise.all([
    readSlots(endpoint, [...bySlot(all.filter((each) => !isLink(each))).keys()], bounds),
    readAnswers(endpoint, [[links, triplesPattern]], bounds),
  ]).catch((error) =>
    Promise.reject(storeFailed("The store took the update, but could not be asked whether it shows.", error)),
  );
  const unmade = missingValues(expected, shown.flat()).length + leftValues(expected, shown.flat()).length;
  if (unmade > 0 && unmade === all.length)
    fail(
      "forbidden",
      "The store took the update, but shows none of it. This session may not be allowed to make it.",
      "",
    );
  if (unmade > 0)
    throw storeFailed("The store took the update, but does not show all of it. Read before you repeat it.");
}
