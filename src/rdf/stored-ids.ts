// Ids that are a text on a predicate, and no part of the IRI.
import { toId } from "../metatype/ids.ts";
import type { Type } from "../metatype/model.ts";
import type { Graph } from "./graph.ts";
import { STRING } from "./terms.ts";

/** The plain texts on a node's `idPredicate`. It should have just one. */
export function storedIds(graph: Graph, node: string, { idProperty }: Type): string[] {
  const values = idProperty?.predicate ? graph.valuesOf(node, idProperty.predicate) : [];
  return values
    .filter((term) => term.termType === "Literal" && term.datatype.value === STRING)
    .map(({ value }) => value);
}

/** The id that a node has stored. Of several, the least counts. */
export function storedId(graph: Graph, node: string, type: Type): string | undefined {
  return type.idProperty && storedIds(graph, node, type).sort()[0];
}

/** A node's id on the wire. */
export function wireIdIn(graph: Graph, node: string, type: Type): string {
  return storedId(graph, node, type) ?? toId(type.base, node);
}
