// Reads back the places that a change has touched, and tells whether the endpoint shows the change there.

import type { Quad, Term } from "@rdfjs/types";
import { distinct, keyOf, tripleKey } from "../../../rdf/terms.ts";
import { typeName } from "../../../rdf/values.ts";
import type { Bounds, Change } from "../../contract.ts";
import type { Endpoint } from "../protocol/endpoint.ts";
import { storedText } from "../protocol/results.ts";
import { readTriples } from "../protocol/rows.ts";
import { asValue, batches, iri, type Scope, string, term, union, valuesBlock } from "../syntax.ts";
import { type Chain, chainsMatch, chainsOf, isEntry, triplesOf } from "../update/chains.ts";
import {
  blankSubjectsPattern,
  blankValuesPattern,
  bySlot,
  inverseSlotOf,
  listsPattern,
  slotOf,
  spellTriple,
  triplesPattern,
} from "../update/slots.ts";
import { chainsBySlot, isFromBlank, type Survey } from "../update/survey.ts";
import { isGround } from "../update/update.ts";
import { finder, isTextLiteral, readsTheSame } from "./same-value.ts";

/** Up to so many literals are asked for one by one. For more, it is cheaper to read all literals of their slots. */
const FEW_LITERALS = 50;

/** How many rows of `VALUES` one query holds. */
const BATCH = 1000;

/** What the store should show after a change. */
export interface Expectation {
  /** Triples with no blank node. */
  readonly added: readonly Quad[];
  readonly removed: readonly Quad[];
  /** The new and the edited lists, and the new blank values. */
  readonly chains: readonly Chain[];
  /** The most blank values that may be left, in each slot that lost some. */
  readonly mostBlanks: ReadonlyMap<string, number>;
  /** The inverse slots where no blank node may be left. */
  readonly inverseSlots: readonly string[];
  /** For a change that only adds blank nodes which no IRI links to: one triple that stands for the rest. */
  readonly sample: Quad | undefined;
  /** The triples by which the update tells that something has gone wrong. They are asked for too. */
  readonly markers: readonly Quad[];
}

/** Works out what a change should leave behind. */
export function expectationOf(
  { add, remove, lists = [] }: Change,
  survey: Survey,
  markers: readonly Quad[],
): Expectation {
  const addedKeys = new Set(add.map(tripleKey));
  const removedKeys = new Set(remove.map(tripleKey));
  const chains = chainsOf([...lists.filter((each) => !removedKeys.has(tripleKey(each))), ...add]).filter(
    ({ entry, cells }) => [entry, ...triplesOf(cells)].some((each) => addedKeys.has(tripleKey(each))),
  );
  const addedEntries = bySlot(add.filter(isEntry));
  const mostBlanks = new Map<string, number>();
  for (const [slot, { length }] of bySlot(distinct(remove.filter(isEntry), tripleKey))) {
    const left = Math.max(0, (survey.chains.get(slot)?.length ?? 0) - length);
    mostBlanks.set(slot, left + (addedEntries.get(slot)?.length ?? 0));
  }
  const refilled = new Set(add.filter(isFromBlank).map(inverseSlotOf));
  const inverseSlots = [...new Set(remove.filter(isFromBlank).map(inverseSlotOf))].filter(
    (slot) => !refilled.has(slot),
  );
  const added = add.filter(isGround);
  // A value that is replaced by another spelling of itself may well look as it did before.
  const isAddedAgain = finder(added, (removed, again) => readsTheSame(again, removed));
  const removed = remove.filter((each) => isGround(each) && !isAddedAgain(each));
  const sample = added.length + chains.length === 0 ? (add.find(isFromBlank) ?? add[0]) : undefined;
  return { added, removed, chains, mostBlanks, inverseSlots, sample, markers };
}

/** Some rows for a `VALUES` block, and the pattern to put them in. */
export type ValuesQuery = readonly [
  rows: readonly string[],
  pattern: (rows: readonly string[], scope: Scope) => string,
];

/** True if every engine gives a literal back with this very text, and takes that text in `VALUES`. */
function hasOneSpelling(value: Term): boolean {
  if (value.termType !== "Literal" || value.value.length > 1000) return false;
  return isTextLiteral(value) || (typeName(value) === "integer" && /^(?:0|-?[1-9]\d{0,14})$/.test(value.value));
}

/** The questions for some literals. None asks an index, which would miss a value that is stored in another form. */
function literalQuestions(triples: readonly Quad[], wholeSlots: boolean): ValuesQuery[] {
  const texts: string[] = [];
  const slots: Set<string> = new Set();
  for (const each of triples) {
    if (!wholeSlots && hasOneSpelling(each.object)) texts.push(`${slotOf(each)} ${string(each.object.value)}`);
    else slots.add(slotOf(each));
  }
  const filtered = (variables: string, test: string) => (rows: readonly string[]) =>
    `${valuesBlock(variables, rows)} ?s ?p ?o . FILTER(isLiteral(?o) ${test})`;
  return [
    [texts, filtered("?s ?p ?wanted", "&& STR(?o) = ?wanted")],
    [[...slots], filtered("?s ?p", "")],
  ];
}

/** Reads what the store shows where the change was made. `wholeSlots` also gives the literals and lists beside its own. */
export async function readBack(
  endpoint: Endpoint,
  expected: Expectation,
  bounds: Bounds,
  wholeSlots = false,
): Promise<Quad[]> {
  const ground = [...expected.added, ...expected.removed];
  const literals = ground.filter(({ object }) => object.termType === "Literal");
  const links = [...ground, ...expected.markers].filter(({ object }) => object.termType !== "Literal");
  const blankSlots = new Set([...expected.mostBlanks.keys(), ...expected.chains.map(({ entry }) => slotOf(entry))]);
  const newLists = expected.chains.filter(({ cells }) => cells.length > 0);
  const listSlots = wholeSlots ? blankSlots : new Set(newLists.map(({ entry }) => slotOf(entry)));
  const questions: ValuesQuery[] = [
    [links.map(spellTriple), triplesPattern],
    ...literalQuestions(literals, wholeSlots || literals.length > FEW_LITERALS),
    [[...blankSlots].filter((slot) => !listSlots.has(slot)), blankValuesPattern],
    [[...listSlots], (slots, scope) => union([blankValuesPattern(slots), listsPattern(slots, scope)])],
    [expected.inverseSlots, blankSubjectsPattern],
    [expected.sample ? [samplePattern(expected.sample)] : [], union],
  ];
  return readAnswers(endpoint, questions, bounds);
}

/** Reads the triples that answer some questions: in one query, unless they have too many rows. */
export async function readAnswers(
  endpoint: Endpoint,
  questions: readonly ValuesQuery[],
  bounds: Bounds,
): Promise<Quad[]> {
  const parts = questions.flatMap(([rows, pattern]) =>
    batches(rows, BATCH).map((some): ValuesQuery => [some, pattern]),
  );
  const size = parts.reduce((sum, [rows]) => sum + rows.length, 0);
  const found: Quad[][] = [];
  for (const group of batches(parts, size <= BATCH ? questions.length : 1))
    found.push(
      await readTriples(endpoint, (scope) => union(group.map(([rows, pattern]) => pattern(rows, scope))), bounds),
    );
  return found.flat();
}

function samplePattern({ predicate, object }: Quad): string {
  const value = object.termType === "NamedNode" ? `VALUES ?o { ${term(asValue(object))} }` : "";
  return `SELECT ?s ?p ?o WHERE { VALUES ?p { ${iri(predicate.value)} } ${value} ?s ?p ?o . FILTER(isBlank(?s)) } LIMIT 1`;
}

/** The added triples that do not show. */
export function missingValues({ added }: Pick<Expectation, "added">, shown: readonly Quad[]): Quad[] {
  const find = finder(shown.filter(isGround));
  return added.filter((each) => !find(each));
}

/**
 * The removed triples that still show. They are known by the text that the removal went by, since the last digit of one
 * of Virtuoso's doubles is worked out anew in each result.
 */
export function leftValues({ added, removed }: Pick<Expectation, "added" | "removed">, shown: readonly Quad[]): Quad[] {
  const key = ({ subject, predicate, object }: Quad): string => {
    const value =
      object.termType === "Literal"
        ? `${object.language} ${object.datatype.value} ${storedText(object)}`
        : keyOf(object);
    return `${subject.value} ${predicate.value} ${value}`;
  };
  const ground = shown.filter(isGround);
  const isAdded = finder(added, (kept, given) => readsTheSame(given, kept));
  const keys = new Set(ground.filter((each) => !isAdded(each)).map(key));
  const exactKeys = new Set(ground.map(tripleKey));
  return removed.filter((each) => exactKeys.has(tripleKey(each)) || keys.has(key(each)));
}

/** True if what was read back shows the whole change. */
export function showsChange(expected: Expectation, shown: readonly Quad[]): boolean {
  if (missingValues(expected, shown).length > 0 || leftValues(expected, shown).length > 0) return false;
  const linked = new Set(shown.filter(isFromBlank).map(inverseSlotOf));
  if (expected.inverseSlots.some((slot) => linked.has(slot))) return false;
  const { sample } = expected;
  if (
    sample &&
    !shown.some(({ subject, predicate }) => subject.termType === "BlankNode" && predicate.equals(sample.predicate))
  )
    return false;

  const present = chainsBySlot(chainsOf(shown));
  for (const [slot, most] of expected.mostBlanks) if ((present.get(slot)?.length ?? 0) > most) return false;
  return expected.chains.every((chain) => takeMatch(present, chain, readsTheSame));
}

/** Takes one chain that matches another out of those that are present in its slot. */
export function takeMatch(
  present: ReadonlyMap<string, Chain[]>,
  chain: Chain,
  isSame: (given: Term, shown: Term) => boolean,
): Chain | undefined {
  const candidates = present.get(slotOf(chain.entry)) ?? [];
  const index = candidates.findLastIndex((other) => chainsMatch(chain, other, isSame));
  return index < 0 ? undefined : candidates.splice(index, 1)[0];
}
