// Reading and writing an `rdf:List`, with no recursion.
import type { NamedNode } from "@rdfjs/types";
import type { Graph } from "./graph.ts";
import { FIRST, idOf, isNode, NIL, type Node, namedNode, REST, type Value } from "./terms.ts";

/** An `rdf:List`. */
export interface List {
  readonly head: Value;
  readonly items: Value[];
  /** The node that holds each item. */
  readonly cells: string[];
  /** It ends in `rdf:nil`, with no fork, gap or cycle on the way. */
  readonly wellFormed: boolean;
}

/** Tells whether a term starts a list, sound or not. */
export function startsList(graph: Graph, term: Value): boolean {
  if (!isNode(term)) return false;
  const node = idOf(term);
  return node === NIL || graph.valuesOf(node, FIRST).length > 0 || graph.valuesOf(node, REST).length > 0;
}

/** Follows a list from its head, as far as it is sound. */
export function readList(graph: Graph, head: Value): List {
  const items: Value[] = [];
  const cells = new Set<string>();
  let cell: Value = head;
  while (isNode(cell) && idOf(cell) !== NIL && !cells.has(idOf(cell))) {
    const [first, ...otherFirsts] = graph.valuesOf(idOf(cell), FIRST);
    const [rest, ...otherRests]: readonly Value[] = graph.valuesOf(idOf(cell), REST);
    cells.add(idOf(cell));
    if (!first || !rest || otherFirsts.length + otherRests.length > 0) break;
    items.push(first);
    cell = rest;
  }
  return { head, items, cells: [...cells], wellFormed: isNode(cell) && idOf(cell) === NIL };
}

const RDF_FIRST = namedNode(FIRST);
const RDF_REST = namedNode(REST);
const RDF_NIL = namedNode(NIL);

/** Hands over the triples of a list's cells, and gives its head. It ends in `tail`. */
export function writeList(
  items: readonly Value[],
  fresh: () => Node,
  add: (subject: Node, predicate: NamedNode, object: Value) => void,
  tail: Node = RDF_NIL,
): Node {
  const head = items.length > 0 ? fresh() : tail;
  let cell = head;
  for (const [index, item] of items.entries()) {
    const rest = index + 1 < items.length ? fresh() : tail;
    add(cell, RDF_FIRST, item);
    add(cell, RDF_REST, rest);
    cell = rest;
  }
  return head;
}
