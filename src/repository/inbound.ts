// The links to a node, through the relationships that the description declares.

import { mostSpecific, type Relationship, type Type } from "../metatype/model.ts";
import { bindingOf, isStored } from "../rdf/binding/index.ts";
import { declaredTypes } from "../rdf/mapping/node-type.ts";
import type { GraphReader, Slot } from "../rdf/mapping/read-property.ts";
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
      .filter((each) => isStored(each) && types.some(({ name }) => each.targets.candidates.has(name)))
      .map((relationship) => ({ owner, relationship })),
  );
}

/** The slots in which a relationship holds a node. Their own nodes are read as the owner, or have no class. */
export function slotsHolding(
  graphReader: GraphReader & { graph: Draft },
  { owner, relationship }: InboundRelationship,
  node: string,
): Slot<Relationship>[] {
  return bindingOf(relationship)
    .holdersOf(graphReader.graph, node)
    .filter((holder) => {
      const declared = mostSpecific(declaredTypes(graphReader, holder));
      return declared.length === 0 || declared.includes(owner);
    })
    .map((holder) => ({ node: holder, type: owner, property: relationship }));
}
