// Which fields of a resource the caller may see.

import { ensure, type Members } from "../../jsonapi/json.ts";
import { isBlank } from "../../metatype/ids.ts";
import { isA, isToMany, mostSpecific, type Property, type Type } from "../../metatype/model.ts";
import { type Call, keyFilterOf } from "../../metatype/options.ts";
import { isComputed, maskOf, type Visibility, visibilityOf } from "../../metatype/visibility.ts";
import { edgesOf } from "../../rdf/binding/index.ts";
import { isOfType } from "../../rdf/languages.ts";
import { declaredTypes } from "../../rdf/mapping/node-type.ts";
import { readGraph, type TypedNode } from "../../rdf/mapping/read-graph.ts";
import type { GraphReader, Slot } from "../../rdf/mapping/read-property.ts";
import { fieldsOn } from "../../rdf/mapping/schema.ts";
import type { Exchange } from "../service.ts";

/** Gives a node's record as one type, or nothing if that is not at hand. */
export type RecordSource = (typedNode: TypedNode) => Members | undefined;

/** What a hook is told when the policy runs it. */
export function callOf({ request, baseUrl }: Exchange, type: Type, as: Call["as"] = "response"): Call {
  return { type: type.name, as, include: undefined, baseUrl, context: request };
}

/** Whether a type shows a field to this caller. */
export function typeShows(exchange: Exchange, type: Type, property: Property): Visibility {
  return ensure(exchange.policy.visibilities, type, () => visibilityOf(type, callOf(exchange, type)))(property);
}

function recordShows(exchange: Exchange, { node, type, property }: Slot, recordOf: RecordSource): boolean {
  const known = typeShows(exchange, type, property);
  if (known !== "by record") return known === "shown";
  const record = recordOf({ node, type });
  return record !== undefined && keyFilterOf(type.options.outgoing ?? {}, record, callOf(exchange, type))(property.key);
}

/**
 * The fields by which another type of the same node reads what a field reads. Types of one class are alternative
 * views of their nodes, so they do not count for each other.
 */
function counterparts({ schema }: Exchange, type: Type, property: Property, other: Type): readonly Property[] {
  if (!other.class || other.class === type.class || isA(type, other)) return [];
  return fieldsOn(schema, other, edgesOf(property));
}

/** What one type masks would show bare under another, unless that has the very same mask. */
function masksOnly(other: Type, counterpart: Property, type: Type, property: Property): boolean {
  return isComputed(other, counterpart) && maskOf(other, counterpart) !== maskOf(type, property);
}

/** The other types whose nodes may have a field hidden, should they have the field's type too. */
export function hidingTypes(exchange: Exchange, type: Type, property: Property): Type[] {
  return [...exchange.model.types.values()].filter((other) => {
    const fields = counterparts(exchange, type, property, other);
    const mayHide = (field: Property): boolean =>
      typeShows(exchange, other, field) !== "shown" || masksOnly(other, field, type, property);
    return fields.length > 0 && fields.every(mayHide);
  });
}

/** How this caller reads texts. A `string` borrows none from a field that may be hidden from them, or masked. */
export function viewerOf(exchange: Exchange): Pick<GraphReader, "languages" | "mayBorrow"> {
  const mayBorrow = (type: Type, lender: Property): boolean =>
    [...exchange.model.types.values()].every((other) => {
      const fields =
        other === type
          ? [lender]
          : counterparts(exchange, type, lender, other).filter((each) => isOfType(each, "langString"));
      return fields.every((field) => typeShows(exchange, other, field) === "shown" && !isComputed(other, field));
    });
  return { languages: exchange.languages, mayBorrow };
}

/** True if another of a node's types hides what a field would show. */
export function isHiddenByOtherType(
  exchange: Exchange,
  graphReader: GraphReader,
  slot: Slot,
  recordOf: RecordSource,
): boolean {
  const { node, type, property } = slot;
  const declared = declaredTypes(graphReader, node);
  if (declared.length < 2) return false;
  return mostSpecific(declared).some((other) => {
    const fields = counterparts(exchange, type, property, other);
    const hides = (field: Property): boolean =>
      masksOnly(other, field, type, property) ||
      !recordShows(exchange, { node, type: other, property: field }, recordOf);
    return fields.length > 0 && fields.every(hides);
  });
}

/** True if a resource shows a field. */
export function isShown(
  exchange: Exchange,
  graphReader: GraphReader,
  slot: Slot,
  recordOf = recordsIn(exchange, graphReader),
): boolean {
  return recordShows(exchange, slot, recordOf) && !isHiddenByOtherType(exchange, graphReader, slot, recordOf);
}

/** True if the caller can see the very values that a field has in the store. */
export function showsStoredValues(exchange: Exchange, graphReader: GraphReader, slot: Slot): boolean {
  return !isComputed(slot.type, slot.property) && isShown(exchange, graphReader, slot);
}

/** Records from a draft. A to-many relationship is loaded only if a hook looks at it. */
export function recordsIn({ model }: Exchange, graphReader: GraphReader): RecordSource {
  return (typedNode) => {
    const defers = ({ property }: Slot): boolean => isToMany(property);
    const [record] = readGraph(model, graphReader, [typedNode], new Map(), { defers }).records;
    // A SPARQL store cannot be asked about a blank node, and a rule must not be put to an empty stand-in.
    const isUnknown = isBlank(typedNode.node) && !graphReader.graph.about(typedNode.node);
    return graphReader.graph.incomplete || isUnknown ? undefined : record;
  };
}
