// Works out how to take back a write that did not show as it should, without harming what another writer has done.
import type { Quad, Term } from "@rdfjs/types";
import { distinct, FIRST, keyOf, literal, quad, tripleKey } from "../../../rdf/terms.ts";
import type { Change } from "../../contract.ts";
import { asValue } from "../syntax.ts";
import { type Assumed, afterChange } from "../update/assumed.ts";
import { knownChains, withNewCells } from "../update/blanks.ts";
import { type Chain, chainsOf, isCellTriple, isEntry, itemOf, triplesOf } from "../update/chains.ts";
import { isMarked } from "../update/guard.ts";
import { slotOf } from "../update/slots.ts";
import { chainsBySlot } from "../update/survey.ts";
import { isGround } from "../update/update.ts";
import { missingValues, takeMatch } from "./confirm.ts";
import { possiblyMerged } from "./merging.ts";
import type { SentWrite } from "./overtaken.ts";
import { finder, readsTheSame } from "./same-value.ts";
import type { Alteration } from "./trial.ts";

/** What is known about a write that has gone wrong. */
export interface Aftermath extends SentWrite {
  /** What the store shows now in the slots that the change touched. */
  readonly shown: readonly Quad[];
  readonly altered: readonly Alteration[];
  /** For a write with no guard: the slots where another writer has been since. They are left as they are. */
  readonly overtaken: ReadonlySet<string>;
}

/** What the engine has made of each value that it alters. */
function storedFormsOf({ altered }: Aftermath): Map<string, Term | undefined> {
  return new Map(altered.map(({ given, shown }) => [keyOf(given), shown]));
}

function sameItemTest(storedForms: ReadonlyMap<string, Term | undefined>): (given: Term, kept: Term) => boolean {
  return (given, kept) => readsTheSame(given, kept) || kept.equals(storedForms.get(keyOf(given)));
}

/** True if a value or a list of a guarded write has gone for no fault of the engine: another writer took it. */
export function showsLaterWrite(aftermath: Aftermath): boolean {
  const { guard, expected, shown } = aftermath;
  if (isMarked(guard, "miscount", shown)) return false;
  const storedForms = storedFormsOf(aftermath);
  const find = finder(shown.filter(isGround));
  const missing = missingValues(expected, shown);
  const merged = new Set(possiblyMerged(missing, shown));
  const isExplained = (each: Quad): boolean => {
    const form = storedForms.get(keyOf(each.object));
    if (form) return find(quad(each.subject, each.predicate, asValue(form))) !== undefined;
    return storedForms.has(keyOf(each.object)) || merged.has(each);
  };
  const present = chainsBySlot(chainsOf(shown));
  const isSame = sameItemTest(storedForms);
  return !missing.every(isExplained) || !expected.chains.every((chain) => takeMatch(present, chain, isSame));
}

/** What an undo assumes: that all which the write had assumed is as the write has left it. */
export function assumedByUndoing(before: Assumed, { change, expected, shown }: Aftermath, undoing: Change): Assumed {
  // The lists are taken as they have been read back, and that does not tell which other cells hold their items.
  const patterns = before.patterns.filter(({ subject, predicate }) => subject || predicate !== FIRST);
  const intended = afterChange({ ...before, patterns }, change);
  const listSlots = new Set([...expected.mostBlanks.keys(), ...expected.chains.map(({ entry }) => slotOf(entry))]);
  const isReadBack = (each: Quad): boolean => isEntry(each) && listSlots.has(slotOf(each));
  const own = new Set([...undoing.remove, ...change.remove].filter(isGround).map(tripleKey));
  const cells = new Map(intended.cells);
  for (const { subject } of shown.filter(isCellTriple)) cells.delete(keyOf(subject));
  return afterChange(
    { ...intended, cells },
    {
      remove: [...expected.added, ...intended.patterns.flatMap(({ triples }) => triples.filter(isReadBack))],
      add: shown.filter((each) => own.has(tripleKey(each)) || isReadBack(each) || isCellTriple(each)),
    },
  );
}

/** The change that takes a write back, and whether it takes back all of it. */
export function undoingOf(aftermath: Aftermath): { undoing: Change; isComplete: boolean } {
  const { change, expected, shown, overtaken } = aftermath;
  const storedForms = storedFormsOf(aftermath);
  const ground = shown.filter(isGround);
  const find = finder(ground);
  const isOurs = (each: Quad): boolean => !overtaken.has(slotOf(each));

  // Only a value that this write added is removed, in the form that the trial has seen the engine give it.
  const remove = expected.added.flatMap((each) => {
    const form = storedForms.get(keyOf(each.object));
    const found = find(each) ?? (form && find(quad(each.subject, each.predicate, asValue(form))));
    if (!found || each.object.termType !== "Literal" || each.object.language) return found ?? [];
    // A store may show a value with another datatype than it keeps, so it is also removed under the one it was given.
    return [found, quad(each.subject, each.predicate, literal(found.object.value, each.object.datatype))];
  });
  const removing = new Set(remove.map(tripleKey));
  const staying = new Set(ground.map(tripleKey).filter((key) => !removing.has(key)));
  const add = change.remove.filter((each) => isGround(each) && isOurs(each) && !staying.has(tripleKey(each)));

  const lists = undoLists(aftermath, sameItemTest(storedForms));
  const isOtherBlank = (each: Quad): boolean => each.subject.termType === "BlankNode" && !isCellTriple(each);
  return {
    undoing: { remove: [...distinct(remove, tripleKey), ...lists.remove], add: [...add, ...lists.add] },
    isComplete: lists.isComplete && overtaken.size === 0 && ![...change.add, ...change.remove].some(isOtherBlank),
  };
}

/** Removes each list that this write made, and writes each that it removed or edited again, with new cells. */
function undoLists(
  { change, survey, expected, shown }: Aftermath,
  isSame: (given: Term, shown: Term) => boolean,
): { remove: Quad[]; add: Quad[]; isComplete: boolean } {
  const present = chainsBySlot(chainsOf(shown));
  const allTriples = (chain: Chain): Quad[] => [chain.entry, ...triplesOf(chain.cells)];
  const removedKeys = new Set(change.remove.map(tripleKey));
  const touched = knownChains(change).filter((chain) =>
    allTriples(chain).some((each) => removedKeys.has(tripleKey(each))),
  );
  const lost = touched.filter((chain) => !takeMatch(present, chain, readsTheSame));
  const made = expected.chains.flatMap((chain) => (chain.cells.length > 0 && takeMatch(present, chain, isSame)) || []);

  const touchedBySlot = chainsBySlot(touched);
  const canBeRestored = (chain: Chain): boolean => {
    const slot = slotOf(chain.entry);
    const untouched = (survey.chains.get(slot)?.length ?? 0) - (touchedBySlot.get(slot)?.length ?? 0);
    // A list that is neither ours nor was there before is another writer's, and it has taken this one's place.
    const hasStranger = (present.get(slot)?.length ?? 0) > Math.max(untouched, 0);
    return chain.isSound && !hasStranger && chain.cells.every((cell) => itemOf(cell)?.termType !== "BlankNode");
  };
  // Where the old list cannot come back, the new one is better than none.
  const stuck = new Set(lost.filter((chain) => !canBeRestored(chain)).map(({ entry }) => slotOf(entry)));
  const isFree = ({ entry }: Chain): boolean => !stuck.has(slotOf(entry));
  return {
    remove: made.filter(isFree).flatMap(allTriples),
    add: lost.filter(isFree).flatMap((chain) => withNewCells(chain.cells, allTriples(chain))),
    isComplete: stuck.size === 0,
  };
}
