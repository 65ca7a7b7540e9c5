// An `rdf:List`, read and written with no recursion. It may be broken, and other nodes may share it or its tail.

import type { EditableGraph, Graph } from "../graph.ts";
import { FIRST, idOf, isNode, NIL, type Node, namedNode, nodeOf, REST, type Triple, type Value } from "../terms.ts";
import type { Binding, List, TripleSink } from "./binding.ts";
import { directBinding } from "./direct.ts";

const RDF_FIRST = namedNode(FIRST);
const RDF_REST = namedNode(REST);
const RDF_NIL = namedNode(NIL);

/** One triple from the node to a list of the values. Values that stand on the predicate with no list count too. */
export function listBinding(predicate: string): Binding {
  const direct = directBinding(predicate);
  const listAt = (graph: Graph, term: Value): List | undefined =>
    startsList(graph, term) ? readList(graph, term) : undefined;
  return {
    ...direct,
    edges: [{ predicate, inverse: false, list: true }],
    holdersOf(graph, value) {
      const hasIt = (head: Value): boolean =>
        listAt(graph, head)?.items.some((item) => item.equals(nodeOf(value))) ?? false;
      const owners = graph.listOwners(predicate, value).filter((owner) => graph.valuesOf(owner, predicate).some(hasIt));
      return [...new Set([...direct.holdersOf(graph, value), ...owners])];
    },
    write: (node, values, sink) => direct.write(node, [writeList(values, sink)], sink),
    listAt,
    setItems: (graph, node, list, items) => setItems(graph, node, predicate, list, items),
  };
}

/** True if a term starts a list, sound or not. */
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

/** Writes the cells of a list that ends in `tail`, and gives its head. */
export function writeList(items: readonly Value[], sink: TripleSink, tail: Node = RDF_NIL): Node {
  const head = items.length > 0 ? sink.fresh() : tail;
  let cell = head;
  for (const [index, item] of items.entries()) {
    const rest = index + 1 < items.length ? sink.fresh() : tail;
    sink.add(cell, RDF_FIRST, item);
    sink.add(cell, RDF_REST, rest);
    cell = rest;
  }
  return head;
}

/** Changes the stretch of a list that differs. A list that others hold too is left to them, and the owner gets a new one. */
function setItems(
  graph: EditableGraph,
  owner: Node,
  predicate: string,
  list: List | undefined,
  items: readonly Value[],
): void {
  const sink: TripleSink = {
    fresh: graph.newCell,
    add: (subject, { value }, object) => graph.add({ subject, predicate: value, object }),
  };
  if (!list || !graph.editsLists || items.length === 0 || !isPrivate(graph, list)) {
    if (list) dropList(graph, { subject: owner, predicate, object: list.head });
    if (items.length > 0) graph.add({ subject: owner, predicate, object: writeList(items, sink) });
    return;
  }

  const { cells, items: old } = list;
  const shorter = Math.min(old.length, items.length);
  let start = 0;
  while (start < shorter && old[start]?.equals(items[start])) start++;
  let end = 0;
  while (start + end < shorter && old.at(-1 - end)?.equals(items.at(-1 - end))) end++;

  const previous = cells[start - 1];
  const link = previous === undefined ? { subject: owner, predicate } : { subject: nodeOf(previous), predicate: REST };
  graph.remove({ ...link, object: nodeOf(cells[start] ?? NIL) });
  for (const cell of cells.slice(start, old.length - end)) removeCell(graph, cell);
  const tail = nodeOf(cells[old.length - end] ?? NIL);
  graph.add({ ...link, object: writeList(items.slice(start, items.length - end), sink, tail) });
}

function isPrivate(graph: EditableGraph, { cells, wellFormed }: List): boolean {
  const counts = cells.map(graph.countReferences);
  return wellFormed && cells.length > 0 && counts.every((count) => count === 1);
}

function removeCell(graph: EditableGraph, cell: string): void {
  for (const predicate of [FIRST, REST])
    for (const object of graph.valuesOf(cell, predicate)) graph.remove({ subject: nodeOf(cell), predicate, object });
}

/** Removes the triple that holds a list, and its cells up to the first that something else points to, or that is broken. */
export function dropList(graph: EditableGraph, holder: Triple): void {
  const { cells, items } = readList(graph, holder.object);
  graph.remove(holder);
  // Asking about all cells first lets them be loaded together.
  cells.forEach(graph.countReferences);
  for (const cell of cells.slice(0, items.length)) {
    if (graph.countReferences(cell) !== 0) return;
    removeCell(graph, cell);
  }
}
