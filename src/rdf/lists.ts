// Reading and writing an `rdf:List`, with no recursion.
import type { NamedNode } from "@rdfjs/types";
import type { Graph } from "./graph.ts";
import { FIRST, idOf, isNode, NIL, type Node, namedNode, REST, type Value } from "./terms.ts";

/** An `rdf:List`. */
export interface List {
  readonly items: Value[];
  /** The node that holds each item. */
  readonly cells: string[];
  /** It ends in `rdf:nil`, with no fork, gap or cycle on the way. */
  readonly wellFormed: boolean;
}

/** Tells whether a term starts a list, sound or not. */
export function startsList(graph: Graph, term: Value): boolean {
  if (!isNode(term)) return false;
  const statements = graph.about(idOf(term));
  return idOf(term) === NIL || statements?.has(FIRST) === true || statements?.has(REST) === true;
}

/** Follows a list from its head, as far as it is sound. */
export function readList(graph: Graph, head: Value): List {
  const items: Value[] = [];
  const cells = new Set<string>();
  let cell: Value = head;
  while (isNode(cell) && idOf(cell) !== NIL && !cells.has(idOf(cell))) {
    const statements = graph.about(idOf(cell));
    const [first, ...otherFirsts] = statements?.get(FIRST) ?? [];
    const [rest, ...otherRests]: readonly Value[] = statements?.get(REST) ?? [];
    cells.add(idOf(cell));
    if (!first || !rest || otherFirsts.length + otherRests.length > 0) break;
    items.push(first);
    cell = rest;
  }
  return { items, cells: [...cells], wellFormed: isNode(cell) && idOf(cell) === NIL };
}

const [RDF_FIRST, RDF_REST, RDF_NIL] = [namedNode(FIRST), namedNode(REST), namedNode(NIL)];

/** Hands over the triples of a list's cells, and gives its head. */
export function writeList(
  items: readonly Value[],
  fresh: () => Node,
  add: (subject: Node, predicate: NamedNode, object: Value) => void,
): Node {
  const head = items.length > 0 ? fresh() : RDF_NIL;
  let cell = head;
  for (const [index, item] of items.entries()) {
    const rest = index + 1 < items.length ? fresh() : RDF_NIL;
    add(cell, RDF_FIRST, item);
    add(cell, RDF_REST, rest);
    cell = rest;
  }
  return head;
}
