// Lists as an update sees them. A cell with an IRI can be named, so only the stretches of blank cells need finding.
import type { Quad, Term } from "@rdfjs/types";
import { ensure } from "../../../jsonapi/json.ts";
import { distinct, FIRST, NIL, REST, tripleKey } from "../../../rdf/terms.ts";

/** A blank cell of a list. A sound one has one triple of each kind. */
export interface Cell {
  readonly node: Term;
  readonly first: Quad[];
  readonly rest: Quad[];
}

/** The blank cells that follow a triple from a named node. A blank node that is no list gives a chain with no cells. */
export interface Chain {
  readonly entry: Quad;
  readonly cells: readonly Cell[];
  /** What the last cell leads to, unless it has no successor or several. */
  readonly end: Term | undefined;
  /** Each cell has one item and one successor, and the last leads to an IRI. */
  readonly isSound: boolean;
}

/** True if a triple gives a blank cell its item or its successor. */
export function isCellTriple({ subject, predicate }: Quad): boolean {
  return subject.termType === "BlankNode" && (predicate.value === FIRST || predicate.value === REST);
}

/** True if a triple leads from a named node to a blank one. */
export function isEntry({ subject, object }: Quad): boolean {
  return subject.termType === "NamedNode" && object.termType === "BlankNode";
}

/** Finds a chain for each entry among some triples. */
export function chainsOf(given: readonly Quad[]): Chain[] {
  const triples = distinct(
    given.filter((each) => isEntry(each) || isCellTriple(each)),
    tripleKey,
  );
  const cellsByLabel = new Map<string, Cell>();
  for (const each of triples.filter(isCellTriple)) {
    const cell = ensure(cellsByLabel, each.subject.value, () => ({ node: each.subject, first: [], rest: [] }));
    (each.predicate.value === FIRST ? cell.first : cell.rest).push(each);
  }
  return triples.filter(isEntry).map((entry) => {
    const cells = new Set<Cell>();
    let end: Term | undefined = entry.object;
    while (end?.termType === "BlankNode") {
      const cell: Cell | undefined = cellsByLabel.get(end.value);
      if (!cell || cells.has(cell)) break;
      cells.add(cell);
      end = cell.rest.length === 1 ? cell.rest[0]?.object : undefined;
    }
    const isSound = end?.termType === "NamedNode" && [...cells].every(({ first }) => first.length === 1);
    return { entry, cells: [...cells], end, isSound };
  });
}

/** True if a chain is sound, and is all that is left of its list. */
export function endsInNil({ isSound, end }: Chain): boolean {
  return isSound && end?.value === NIL;
}

/** A cell's item, unless it has none or several. */
export function itemOf(cell: Cell | undefined): Term | undefined {
  return cell?.first.length === 1 ? cell.first[0]?.object : undefined;
}

/** The triples of some cells. */
export function triplesOf(cells: readonly Cell[]): Quad[] {
  return cells.flatMap(({ first, rest }) => [...first, ...rest]);
}

/** True if two chains have the same end, and items that `isSame` accepts pair by pair. */
export function chainsMatch(a: Chain, b: Chain, isSame: (a: Term, b: Term) => boolean): boolean {
  const match = (x: Term | undefined, y: Term | undefined): boolean => (x && y ? isSame(x, y) : x === y);
  return (
    a.cells.length === b.cells.length &&
    match(a.end, b.end) &&
    a.cells.every((cell, index) => match(itemOf(cell), itemOf(b.cells[index])))
  );
}
