// A field's binding says which triples hold it. Reads, edits, queries, the policy, pulls and schemas all ask it, so
// none of them looks at a field's predicate. Which term stands for one value is up to `../literals.ts`.

import type { NamedNode } from "@rdfjs/types";
import type { EditableGraph, Graph } from "../graph.ts";
import { type Edge, type Node, nodeOf, type Triple, type Value } from "../terms.ts";

/** An `rdf:List`. */
export interface List {
  readonly head: Value;
  readonly items: Value[];
  /** The node that holds each item. */
  readonly cells: string[];
  /** It ends in `rdf:nil`, with no fork, gap or cycle on the way. */
  readonly wellFormed: boolean;
}

/** Takes the triples that are written, and makes the blank nodes that they need. */
export interface TripleSink {
  add(subject: Node, predicate: NamedNode, object: Value): void;
  fresh(): Node;
}

/** The triples of one field. */
export interface Binding {
  /** The ways from a node to its values. Queries, loads and schemas follow all of them. */
  readonly edges: readonly Edge[];
  /** The terms at the end of those. A list is there as its head. Some may belong to another field, or suit none. */
  valuesOf(graph: Graph, node: string): readonly Value[];
  /** The other way round: the nodes that have this one among their values, or in their lists. */
  holdersOf(graph: EditableGraph, value: string): readonly string[];
  /** The triples that give a node one such term. An edit adds and removes these. */
  triplesOf(node: Node, value: Value): readonly Triple[];
  /** Writes a field that has one value or more. */
  write(node: Node, values: readonly Value[], sink: TripleSink): void;
  /** Where the values have an order: the list that a term starts, if it starts one. */
  listAt?(graph: Graph, term: Value): List | undefined;
  /** Where the values have an order: gives a node these items in place of a list that it has. */
  setItems?(graph: EditableGraph, node: Node, list: List | undefined, items: readonly Value[]): void;
}

/** A string for some edges, as a SPARQL path writes them. Fields that share it read the same triples. */
export function keyOfEdges(edges: readonly Edge[]): string {
  return edges.map(keyOfEdge).join("|");
}

/** The same for one edge. */
export function keyOfEdge({ predicate, inverse }: Pick<Edge, "predicate" | "inverse">): string {
  return inverse ? `^${predicate}` : predicate;
}

/** The same edges, from their other end. */
export function reversed(edges: readonly Edge[]): Edge[] {
  return edges.map((edge) => ({ ...edge, inverse: !edge.inverse }));
}

/** The term that a triple leads to from a node, if it lies on one of some edges. */
export function valueAlong(
  edges: readonly Edge[],
  node: string,
  { subject, predicate, object }: Triple,
): Value | undefined {
  const edge = edges.find(
    (each) => each.predicate === predicate && (each.inverse ? object : subject).equals(nodeOf(node)),
  );
  return edge && (edge.inverse ? subject : object);
}
