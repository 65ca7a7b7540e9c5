// What a change assumes, in the parts that SPARQL can check: patterns of IRIs, and the lists that start in them.
import type { Quad, Term } from "@rdfjs/types";
import { ensure } from "../../../jsonapi/json.ts";
import { distinct, FIRST, isIri, keyOf, NIL, REST, tripleKey } from "../../../rdf/terms.ts";
import type { Assumption, Bounds, Change } from "../../contract.ts";
import type { Endpoint } from "../protocol/endpoint.ts";
import { readTriples } from "../protocol/rows.ts";
import { batches, bindIris, iri, mayBeResolved } from "../syntax.ts";
import { type Cell, isEntry } from "./chains.ts";
import { bySlot } from "./slots.ts";

/** A part of the graph, as a writer believes it to be. */
export interface Assumed {
  /** The assumptions whose pattern has no blank node. */
  readonly patterns: readonly Assumption[];
  /** The nodes whose items and successors are all known, by their keys. */
  readonly cells: ReadonlyMap<string, Cell>;
}

/** The lists that start at the blank values of one slot. Each is the cells that follow from its head, the head first. */
export interface AssumedLists {
  readonly slot: string;
  readonly lists: readonly (readonly Cell[])[];
}

const isCellPart = ({ predicate }: Quad): boolean => predicate.value === FIRST || predicate.value === REST;

/** The IRIs that a pattern names, each with the variable for its place. */
function placesOf({ subject, predicate, object }: Assumption): [variable: string, iri: string][] {
  const places = Object.entries({ "?s": subject?.value, "?p": predicate, "?o": object?.value });
  return places.filter((place): place is [string, string] => place[1] !== undefined);
}

/** Groups patterns by the variables that they bind, since each group can share a `VALUES` block. */
export function byShape(patterns: readonly Assumption[]): Map<string, Assumption[]> {
  const shapes = new Map<string, Assumption[]>();
  for (const pattern of patterns) {
    const variables = placesOf(pattern).map(([variable]) => variable);
    ensure(shapes, variables.join(" "), () => []).push(pattern);
  }
  return shapes;
}

/** A pattern's row in such a block. */
export function valuesRowOf(pattern: Assumption): string {
  return placesOf(pattern)
    .map(([, value]) => iri(value))
    .join(" ");
}

/** Gives what can be checked of a change's assumptions. */
export async function assumedBy(endpoint: Endpoint, change: Change, bounds: Bounds): Promise<Assumed> {
  const irisOf = (pattern: Assumption): string[] => placesOf(pattern).map(([, value]) => value);
  const named = (change.assumes ?? []).filter(
    (each) => each.subject?.termType !== "BlankNode" && each.object?.termType !== "BlankNode",
  );
  const written = named.filter((each) => irisOf(each).every(isIri));
  const resolved = await resolvedIris(endpoint, [...new Set(written.flatMap(irisOf).filter(mayBeResolved))], bounds);
  const patterns = written.filter((each) => !irisOf(each).some((value) => resolved.has(value)));
  return { patterns, cells: knownCells(change) };
}

/** The IRIs that the engine takes for other nodes. No query finds their triples, and no write of ours changes them. */
async function resolvedIris(endpoint: Endpoint, doubtful: readonly string[], bounds: Bounds): Promise<Set<string>> {
  const resolved = new Set(doubtful);
  for (const some of batches(doubtful, 200)) {
    const echo = `${bindIris("?s", some)} BIND(${iri(NIL)} AS ?o)`;
    for (const { subject } of await readTriples(endpoint, () => echo, bounds)) resolved.delete(subject.value);
  }
  return resolved;
}

function cellOf(node: Term, triples: readonly Quad[]): Cell {
  const on = (predicate: string): Quad[] =>
    distinct(
      triples.filter((each) => each.predicate.value === predicate),
      tripleKey,
    );
  return { node, first: on(FIRST), rest: on(REST) };
}

function bySubject(triples: readonly Quad[]): Map<string, [Quad, ...Quad[]]> {
  const subjects = new Map<string, [Quad, ...Quad[]]>();
  for (const each of triples) {
    const others = subjects.get(keyOf(each.subject));
    if (others) others.push(each);
    else subjects.set(keyOf(each.subject), [each]);
  }
  return subjects;
}

function knownCells({ assumes = [], lists = [] }: Change): Map<string, Cell> {
  const cells = new Map<string, Cell>();
  for (const [key, triples] of bySubject(lists.filter(isCellPart))) cells.set(key, cellOf(triples[0].subject, triples));
  const successors = new Map<string, readonly Quad[]>();
  for (const { subject, predicate, object, triples } of assumes)
    if (subject && !object && predicate === REST) successors.set(keyOf(subject), triples);
  for (const { subject, predicate, object, triples } of assumes) {
    if (!subject || object) continue;
    const rest = predicate === FIRST ? successors.get(keyOf(subject)) : undefined;
    if (rest || predicate === undefined) cells.set(keyOf(subject), cellOf(subject, [...triples, ...(rest ?? [])]));
  }
  return cells;
}

/** Makes the function that gives the patterns which a triple matches. */
export function patternFinder(patterns: readonly Assumption[]): (triple: Quad) => Assumption[] {
  const index = new Map<string, Assumption[]>();
  for (const each of patterns)
    ensure(index, `${each.subject?.value ?? ""} ${each.predicate ?? ""} ${each.object?.value ?? ""}`, () => []).push(
      each,
    );
  const orAny = (term: Term): string[] => (term.termType === "NamedNode" ? [term.value, ""] : [""]);
  return ({ subject, predicate, object }) =>
    orAny(subject).flatMap((s) =>
      orAny(predicate).flatMap((p) => orAny(object).flatMap((o) => index.get(`${s} ${p} ${o}`) ?? [])),
    );
}

/** What the same part of the graph is after a change. A pattern that the change does not touch stays the same object. */
export function afterChange({ patterns, cells }: Assumed, { remove, add }: Change): Assumed {
  const removed = new Set(remove.map(tripleKey));
  const stays = (triple: Quad): boolean => !removed.has(tripleKey(triple));
  const patternsOf = patternFinder(patterns);
  const gains = new Map<Assumption, Quad[]>(remove.flatMap(patternsOf).map((pattern) => [pattern, []]));
  for (const each of add) for (const pattern of patternsOf(each)) ensure(gains, pattern, () => []).push(each);

  const newCells = new Map(cells);
  const added = bySubject(add.filter(isCellPart));
  for (const [key, [{ subject }]] of bySubject([...remove, ...add].filter(isCellPart))) {
    const { first = [], rest = [] } = cells.get(key) ?? {};
    if (cells.has(key) || subject.termType === "BlankNode")
      newCells.set(key, cellOf(subject, [...[...first, ...rest].filter(stays), ...(added.get(key) ?? [])]));
  }
  return {
    patterns: patterns.map((pattern) => {
      const gained = gains.get(pattern);
      return gained ? { ...pattern, triples: [...pattern.triples.filter(stays), ...gained] } : pattern;
    }),
    cells: newCells,
  };
}

/** The cells that follow from a head, or nothing if one of them is not known. */
function cellsFrom(head: Term, known: Assumed["cells"]): Cell[] | undefined {
  const cells: Cell[] = [];
  // A set's iterator also visits what is added on the way.
  const keys = new Set([keyOf(head)]);
  for (const key of keys) {
    const cell = known.get(key);
    if (!cell) return undefined;
    cells.push(cell);
    for (const { object } of cell.rest)
      if (object.termType !== "Literal" && object.value !== NIL) keys.add(keyOf(object));
  }
  return cells;
}

/** The slots whose lists are known to their ends. */
export function listsOf({ patterns, cells }: Assumed): AssumedLists[] {
  const entries = patterns.filter(({ object }) => !object).flatMap(({ triples }) => triples.filter(isEntry));
  const visited = new Set<Cell | undefined>();
  const found: AssumedLists[] = [];
  for (const [slot, triples] of bySlot(distinct(entries, tripleKey))) {
    // The rest of a named cell has been seen already if that cell is part of a longer list.
    if (triples.some(({ subject, predicate }) => predicate.value === REST && visited.has(cells.get(keyOf(subject)))))
      continue;
    const lists = triples.map(({ object }) => cellsFrom(object, cells));
    if (!lists.every((list) => list !== undefined)) continue;
    for (const cell of lists.flat()) visited.add(cell);
    found.push({ slot, lists });
  }
  return found;
}
