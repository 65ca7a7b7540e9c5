// A pattern that matches only if the graph differs from what is assumed.
//
// Each stored triple that an assumption is about gives a key, which is a text, and counts 1. Each listed triple gives
// the same key, and counts -1. A key whose sum is not 0 is a difference. That takes one pass over each side, compares
// no typed value, and counts the blank nodes, which all share one key.
import type { Quad, Term } from "@rdfjs/types";
import { ensure } from "../../../jsonapi/json.ts";
import { isWellFormed, keyOf, NIL, tripleKey } from "../../../rdf/terms.ts";
import type { Assumption } from "../../contract.ts";
import type { Endpoint } from "../protocol/endpoint.ts";
import { storedText } from "../protocol/results.ts";
import { cellsPattern, iri, RDF_FIRST, RDF_REST, type Scope, string, union, valuesBlock } from "../syntax.ts";
import { type Assumed, type AssumedLists, byShape, listsOf, valuesRowOf } from "./assumed.ts";
import { type Cell, itemOf, triplesOf } from "./chains.ts";
import { inGraph } from "./update.ts";

/** Finding each cell's position takes time in the square of a list's length. */
const MAX_POSITIONS = 100;

/** A term's part of a key. Some endpoints show a double as a decimal, so those two are not told apart. */
export function termKey(term: Term): string {
  if (term.termType === "BlankNode") return "_";
  if (term.termType !== "Literal") return `<${term.value}`;
  return `${term.language.toLowerCase() || term.datatype.value.replace(/#double$/, "#decimal")} ${storedText(term)}`;
}

/** The expression that gives the same. */
function termKeyOf(variable: string): string {
  const datatype = `REPLACE(STR(DATATYPE(${variable})), "#double$", "#decimal")`;
  const literal = `CONCAT(IF(LANG(${variable}) = "", ${datatype}, LCASE(LANG(${variable}))), " ", STR(${variable}))`;
  return `IF(isBlank(${variable}), "_", IF(isIRI(${variable}), CONCAT("<", STR(${variable})), ${literal}))`;
}

/** What the checks of one pattern share. */
interface CheckState {
  readonly endpoint: Pick<Endpoint, "graph">;
  readonly scope: Scope;
  /** Gives the start of the keys of one more assumption. */
  readonly nextId: () => string;
  /** Notes that a key is expected once for each `holder` that it is given with. */
  readonly expect: (key: string, holder: string) => void;
}

/** Binds `?key` once for each different row of the `holders`. */
function keysPattern({ endpoint }: CheckState, where: string, parts: readonly string[], holders: string): string {
  const key = `CONCAT(${["?id", ...parts].join(', " ", ')})`;
  return `SELECT DISTINCT (${key} AS ?key) ${holders} WHERE { ${inGraph(endpoint, where)} }`;
}

/** The check of some patterns that bind the same `variables`: of their triples if it is `exact`, or else of their counts. */
function triplesCheck(tally: CheckState, variables: string, patterns: readonly Assumption[], exact: boolean): string {
  const isOpen = (_: string, index: number): boolean => exact && !variables.includes(`?${"spo"[index]}`);
  const blankKey = (term: Term): string => (term.termType === "BlankNode" ? term.value : "");
  const rows = patterns.map((pattern) => {
    const id = tally.nextId();
    for (const each of pattern.triples) {
      const parts = [each.subject, each.predicate, each.object].map(termKey).filter(isOpen);
      const holder = exact ? `${blankKey(each.subject)} ${blankKey(each.object)}` : tripleKey(each);
      tally.expect([id, ...parts].join(" "), holder);
    }
    return `${string(id)} ${valuesRowOf(pattern)}`;
  });
  // A triple term is never read, so no assumption lists one.
  const isRead = "FILTER((isIRI(?s) || isBlank(?s)) && (isIRI(?o) || isBlank(?o) || isLiteral(?o)))";
  const where = `${valuesBlock(`?id ${variables}`, rows)} ?s ?p ?o . ${isRead}`;
  const holders = exact ? "(IF(isBlank(?s), ?s, 0) AS ?from) (IF(isBlank(?o), ?o, 0) AS ?to)" : "?s ?p ?o";
  return keysPattern(tally, where, ["?s", "?p", "?o"].map(termKeyOf).filter(isOpen), holders);
}

/** Binds `?head` to the blank values of some slots. Each row is an id and a slot. */
function headsPattern(rows: readonly string[]): string {
  return `${valuesBlock("?id ?owner ?predicate", rows)} ?owner ?predicate ?head . FILTER(isBlank(?head))`;
}

/** The keys of a cell, less the id: whether it is a head, its item, and the next item or what the list ends in. */
function cellKeys(cell: Cell, isHead: boolean, cells: Assumed["cells"]): string[] {
  const following = cell.rest.flatMap(({ object: next }) => {
    if (next.termType !== "BlankNode") return `end ${termKey(next)}`;
    const items = cells.get(keyOf(next))?.first ?? [];
    return items.length > 0 ? items.map(({ object }) => termKey(object)) : "none";
  });
  return cell.first.flatMap(({ object }) => following.map((next) => `${isHead} ${termKey(object)} ${next}`));
}

/** The check of some lists: of each pair of neighbours if it is `exact`, or else of the number of cells. */
function listsCheck(
  tally: CheckState,
  slots: readonly AssumedLists[],
  cells: Assumed["cells"],
  exact: boolean,
): string {
  const rows = slots.map(({ slot, lists }) => {
    const id = tally.nextId();
    for (const list of lists)
      for (const [index, cell] of list.entries())
        for (const key of cellKeys(cell, index === 0, cells))
          tally.expect(exact ? `${id} ${key}` : id, keyOf(cell.node));
    return `${string(id)} ${slot}`;
  });
  // As an OPTIONAL, each step is taken from the cell. An engine cannot start from all cells of the graph.
  const where = [
    `${headsPattern(rows)} ${cellsPattern("?head", "?cell", tally.scope)}`,
    `OPTIONAL { ?cell ${RDF_FIRST} ?item } OPTIONAL { ?cell ${RDF_REST} ?next OPTIONAL { ?next ${RDF_FIRST} ?following } }`,
    `FILTER(BOUND(?item) && BOUND(?next) && ?cell != ${iri(NIL)})`,
  ];
  const following = `IF(BOUND(?following), ${termKeyOf("?following")}, "none")`;
  const parts = [
    'IF(sameTerm(?cell, ?head), "true", "false")',
    termKeyOf("?item"),
    `IF(isBlank(?next), ${following}, CONCAT("end ", ${termKeyOf("?next")}))`,
  ];
  return keysPattern(tally, where.join(" "), exact ? parts : [], "?cell");
}

/** Where items repeat, two orders may have the same pairs of neighbours. */
function needsPositions({ lists: [list = [], ...others] }: AssumedLists): boolean {
  const isSound = list.every(({ first, rest }) => first.length === 1 && rest.length === 1);
  if (others.length > 0 || list.length > MAX_POSITIONS || !isSound) return false;
  const items = new Set(list.map((cell) => termKey(itemOf(cell) ?? cell.node)));
  return list.at(-1)?.rest[0]?.object.value === NIL && items.size < list.length - 1;
}

/** The check of each item's position, which is the number of cells up to its own. */
function positionsCheck(tally: CheckState, slots: readonly AssumedLists[]): string {
  const { endpoint, scope } = tally;
  const rows = slots.map(({ slot, lists }) => {
    const id = tally.nextId();
    for (const [index, cell] of lists.flat().entries())
      tally.expect(`${id} ${index + 1} ${termKey(itemOf(cell) ?? cell.node)}`, "");
    return `${string(id)} ${slot}`;
  });
  const pairs = `${headsPattern(rows)} ${cellsPattern("?head", "?earlier", scope)} ${cellsPattern("?earlier", "?cell", scope)}`;
  const where = `${pairs} OPTIONAL { ?cell ${RDF_FIRST} ?item } FILTER(BOUND(?item) && ?cell != ${iri(NIL)})`;
  const counted = `SELECT ?id ?item (COUNT(DISTINCT ?earlier) AS ?position) WHERE { ${inGraph(endpoint, where)} } GROUP BY ?id ?cell ?item`;
  return `SELECT (CONCAT(?id, " ", STR(?position), " ", ${termKeyOf("?item")}) AS ?key) WHERE { { ${counted} } }`;
}

/** A stored text that no update can hold is only counted. */
function canBeWritten(triples: readonly Quad[]): boolean {
  const isText = ({ value }: Term): boolean => isWellFormed(value) && !value.includes("\0");
  return triples.every(({ subject, predicate, object }) => [subject, predicate, object].every(isText));
}

/** The pattern that has one solution if the graph differs from what is assumed, and none otherwise. */
export function differencePattern(
  endpoint: Pick<Endpoint, "graph">,
  assumed: Assumed,
  compared: "terms" | "counts",
  scope: Scope,
): string {
  const expected = new Map<string, Set<string>>();
  let ids = 0;
  const tally: CheckState = {
    endpoint,
    scope,
    nextId: () => String(ids++),
    expect: (key, holder) => ensure(expected, key, () => new Set()).add(holder),
  };
  const isExact = (triples: readonly Quad[]): boolean => compared === "terms" && canBeWritten(triples);
  const allSlots = listsOf(assumed);
  const checks = [true, false].flatMap((exact) => {
    const patterns = assumed.patterns.filter(({ triples }) => isExact(triples) === exact);
    const slots = allSlots.filter(({ lists }) => isExact(triplesOf(lists.flat())) === exact);
    const repeating = exact ? slots.filter(needsPositions) : [];
    return [
      ...Array.from(byShape(patterns), ([variables, some]) => triplesCheck(tally, variables, some, exact)),
      ...(slots.length > 0 ? [listsCheck(tally, slots, assumed.cells, exact)] : []),
      ...(repeating.length > 0 ? [positionsCheck(tally, repeating)] : []),
    ];
  });
  const rows = Array.from(expected, ([key, { size }]) => `${string(key)} -${size}`);
  const sides = [...checks, ...(rows.length > 0 ? [valuesBlock("?key ?weight", rows)] : [])];
  const both = union(sides.map((side) => `{ ${side} }`));
  return `{ SELECT ?key WHERE {\n${both}\n} GROUP BY ?key HAVING (SUM(COALESCE(?weight, 1)) != 0) LIMIT 1 }`;
}
