// Between the ids of a request and nodes. For a type with an `idPredicate`, that takes a look-up in the store.

import type { Quad } from "@rdfjs/types";
import { escapeLocal, toId, toIri } from "../metatype/ids.ts";
import type { Type } from "../metatype/model.ts";
import { indexQuads } from "../rdf/graph.ts";
import type { TypedNode } from "../rdf/mapping/read-graph.ts";
import { idPredicatesOf, wireIdIn } from "../rdf/mapping/stored-ids.ts";
import { nodeOf } from "../rdf/terms.ts";
import { findIds, keyOfId, type TypedId } from "../repository/find-ids.ts";
import type { Exchange } from "./service.ts";

/** An id that no node has stands for a node under this namespace. It is then refused as any missing resource is. */
const MISSING = "urn:metatype-jsonapi:missing:";

const keyOfNode = ({ node, type }: TypedNode): string => `${type.family} ${node}`;

/** Notes that a node has an id. */
export function noteId({ knownIds: { nodes, ids } }: Exchange, typedNode: TypedNode, id: string): void {
  const key = keyOfId({ type: typedNode.type, id });
  if (!nodes.has(key) || isMissing(nodes.get(key))) nodes.set(key, typedNode.node);
  ids.set(keyOfNode(typedNode), id);
}

/** True for the node that stands for an id which no node has. */
export function isMissing(node: string | undefined): boolean {
  return node?.startsWith(MISSING) ?? false;
}

/** Finds the nodes of some ids, so that `nodeWithId` knows them. Gives their classes and ids, as far as it has read them. */
export async function lookUpIds(exchange: Exchange, wanted: readonly TypedId[]): Promise<Quad[]> {
  const unknown = wanted.filter((each) => each.type.idProperty && !exchange.knownIds.nodes.has(keyOfId(each)));
  if (unknown.length === 0) return [];
  const { nodes, quads } = await findIds(exchange.schema, await exchange.openStore(), unknown);
  for (const { type, id } of unknown)
    noteId(exchange, { type, node: nodes.get(keyOfId({ type, id })) ?? MISSING + escapeLocal(id) }, id);
  return quads;
}

/** The node that an id names. A stored id must have been looked up, or read with its node. */
export function nodeWithId(exchange: Exchange, type: Type | undefined, id: string): string {
  if (!type?.idProperty) return toIri(type?.base, id);
  const node = exchange.knownIds.nodes.get(keyOfId({ type, id })) ?? MISSING + escapeLocal(id);
  noteId(exchange, { node, type }, id);
  return node;
}

/** The wire id of a node that the request has named or read. */
export function knownIdOf({ knownIds }: Exchange, type: Type, node: string): string {
  return knownIds.ids.get(keyOfNode({ node, type })) ?? toId(type.base, node);
}

/** The wire id of any node. */
export async function loadIdOf(exchange: Exchange, type: Type, node: string): Promise<string> {
  if (type.idProperty && !exchange.knownIds.ids.has(keyOfNode({ node, type }))) {
    const quads = await (await exchange.openStore()).read([nodeOf(node)], [], { predicates: idPredicatesOf([type]) });
    noteId(exchange, { node, type }, wireIdIn(indexQuads(quads), node, type));
  }
  return knownIdOf(exchange, type, node);
}
