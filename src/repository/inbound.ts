// The links to a node, through the relationships that the description declares.
import { mostSpecific, type Relationship, type Type } from "../metatype/model.ts";
import { declaredTypes } from "../rdf/mapping/node-type.ts";
import { type GraphReader, type Slot, storedValuesOf } from "../rdf/mapping/read-property.ts";
import { idOf, isNode } from "../rdf/terms.ts";
import type { Draft } from "./draft.ts";

/** A relationship, with a type that has it. */
export interface InboundRelationship {
  readonly owner: Type;
  readonly relationship: Relationship;
}

/** The relationships that can point to one of these types. */
export function inboundTo({ schema }: Pick<GraphReader, "schema">, types: readonly Type[]): InboundRelationship[] {
  return [...schema.rank.keys()].flatMap((owner) =>
    owner.relationships
      .filter(({ predicate, targets }) => predicate && types.some(({ name }) => targets.candidates.has(name)))
      .map((relationship) => ({ owner, relationship })),
  );
}

/** The slots in which a relationship holds a node. Their own nodes are read as the owner, or have no class. */
export function slotsHolding(
  graphReader: GraphReader & { graph: Draft },
  { owner, relationship }: InboundRelationship,
  node: string,
): Slot<Relationship>[] {
  const { graph } = graphReader;
  const predicate = relationship.predicate ?? "";
  const direct = relationship.inverse
    ? graph.valuesOf(node, predicate).filter(isNode)
    : graph.linkingTo(predicate, node);
  const slotOf = (holder: string): Slot<Relationship> => ({ node: holder, type: owner, property: relationship });
  const listsIt = (holder: string): boolean =>
    storedValuesOf(graphReader, slotOf(holder)).lists.some(({ items }) =>
      items.some((item) => isNode(item) && idOf(item) === node),
    );
  const listing = relationship.ordered ? graph.listOwners(predicate, node).filter(listsIt) : [];
  return [...new Set([...direct.map(idOf), ...listing])]
    .filter((holder) => {
      const declared = mostSpecific(declaredTypes(graphReader, holder));
      return declared.length === 0 || declared.includes(owner);
    })
    .map(slotOf);
}
