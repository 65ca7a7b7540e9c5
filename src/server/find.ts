// Whether a resource exists, and as which type.
import { fail } from "../jsonapi/error.ts";
import { show } from "../jsonapi/json.ts";
import { toId } from "../metatype/ids.ts";
import type { Context, Model, Relationship, Type } from "../metatype/model.ts";
import { declaredTypes, typeAmong, typeWithoutClass } from "../rdf/classes.ts";
import { indexQuads } from "../rdf/graph.ts";
import { type Lens, targetType } from "../rdf/read-property.ts";
import { FIRST, idOf, isNode, nodeOf, REST } from "../rdf/terms.ts";
import type { GraphLink } from "../store/contract.ts";
import { distinctLinks, edgeOf } from "../store/plan.ts";
import { askStore, type Exchange } from "./service.ts";

/** A relationship, with a type that has it. */
export interface Inbound {
  readonly owner: Type;
  readonly relationship: Relationship;
}

/** The relationships that can point to one of these types. */
export function inboundTo(model: Model, types: readonly Type[]): Inbound[] {
  return [...model.types.values()].flatMap((owner) =>
    owner.relationships
      .filter(({ predicate, targets }) => predicate && types.some(({ name }) => targets.candidates.has(name)))
      .map((relationship) => ({ owner, relationship })),
  );
}

/** The link from a target back to the resources that hold it in a relationship. */
export function backLink({ relationship }: Inbound): GraphLink {
  const edge = edgeOf(relationship);
  return { ...edge, inverse: !edge.inverse, ...(edge.list && { next: [edge] }) };
}

/** The type that a node has in a context by its own triples: by its class, or as a node with none. */
export function typeByTriples({ schema, graph }: Lens, node: string, context: Context): Type | undefined {
  const declared = declaredTypes(schema, graph.about(node));
  if (declared.length > 0) return typeAmong(schema, declared, context);
  const type = graph.about(node) && typeWithoutClass([context], node);
  return type?.class === null ? type : undefined;
}

/** The type that a node has in a context. One with no declared class has the type that something links to it as. */
export async function findType(
  exchange: Exchange,
  lens: Lens,
  node: string,
  context: Context,
): Promise<Type | undefined> {
  const own = typeByTriples(lens, node, context);
  if (own || declaredTypes(lens.schema, lens.graph.about(node)).length > 0) return own;
  const inbound = inboundTo(exchange.model, [...context.candidates.values()]);
  if (inbound.length === 0) return undefined;
  const term = nodeOf(node);
  const quads = await askStore(exchange, (store, bounds) =>
    store.read([term], distinctLinks(inbound.map(backLink)), bounds),
  );
  const around = { ...lens, report: undefined, graph: indexQuads(quads) };
  for (const { owner, relationship } of inbound) {
    const type = targetType(around, owner, relationship, term);
    if (type && context.candidates.has(type.name) && holdersOf(around, { owner, relationship }, node).length > 0)
      return type;
  }
  return undefined;
}

/** The nodes of the owner's type, or of no class, whose relationship holds a node. */
export function holdersOf({ schema, graph }: Lens, { owner, relationship }: Inbound, node: string): string[] {
  const predicate = relationship.predicate ?? "";
  const values = new Set([node]);
  if (relationship.ordered) {
    // Walk from the cells that hold the node back to the heads of their lists.
    values.delete(node);
    for (const cell of graph.linkingTo(FIRST, node)) values.add(idOf(cell));
    for (const cell of values) for (const previous of graph.linkingTo(REST, cell)) values.add(idOf(previous));
  }
  const holders = relationship.inverse
    ? (graph.about(node)?.get(predicate) ?? []).filter(isNode)
    : [...values].flatMap((value) => graph.linkingTo(predicate, value));
  return holders.map(idOf).filter((holder) => {
    const declared = declaredTypes(schema, graph.about(holder));
    return declared.length === 0 || declared.includes(owner);
  });
}

/** Refuses a request for a resource that does not exist. */
export function notFound(type: Type, node: string, pointer = ""): never {
  return fail(
    "not-found",
    `There is no resource of the type ${show(type.name)} with the id ${show(toId(type.base, node))}.`,
    pointer,
  );
}
