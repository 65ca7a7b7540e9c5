// Ids that are a text on a predicate, and no part of the IRI.

import { toId } from "../../metatype/ids.ts";
import type { Type } from "../../metatype/model.ts";
import { bindingOf, predicatesOf } from "../binding/index.ts";
import type { Graph } from "../graph.ts";

/** The plain texts on a node's `idPredicate`. It should have just one. */
export function storedIds(graph: Graph, node: string, { idProperty }: Type): string[] {
  return idProperty
    ? bindingOf(idProperty)
        .valuesOf(graph, node)
        .map(({ value }) => value)
    : [];
}

/** The id that a node has stored. Of several, the least counts. */
export function storedId(graph: Graph, node: string, type: Type): string | undefined {
  return type.idProperty && storedIds(graph, node, type).sort()[0];
}

/** The predicates that hold the ids of some types. */
export function idPredicatesOf(types: Iterable<Type>): string[] {
  return predicatesOf([...types].flatMap(({ idProperty }) => idProperty ?? []));
}

/** A node's id on the wire. */
export function wireIdIn(graph: Graph, node: string, type: Type): string {
  return storedId(graph, node, type) ?? toId(type.base, node);
}
