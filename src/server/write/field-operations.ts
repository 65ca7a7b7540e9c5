// From what a step says of a resource to the operations on its fields.

import type { ResourceObject } from "../../jsonapi/document.ts";
import { fail } from "../../jsonapi/error.ts";
import { isObject, listOf, type Members, own, pointer, sameJson, show } from "../../jsonapi/json.ts";
import { isWellFormed } from "../../metatype/ids.ts";
import { type Attribute, type Property, sectionOf, type Type } from "../../metatype/model.ts";
import { heldValue } from "../../metatype/records.ts";
import { isComputed, isRewritten } from "../../metatype/visibility.ts";
import { isStored } from "../../rdf/binding/index.ts";
import { asRemovalOf, inStatedLanguage, isOfType } from "../../rdf/languages.ts";
import { toTerms } from "../../rdf/literals.ts";
import type { TypedNode } from "../../rdf/mapping/read-graph.ts";
import { type GraphReader, storedValuesOf } from "../../rdf/mapping/read-property.ts";
import { statementsOf } from "../../rdf/mapping/statements.ts";
import { idOf, nodeOf, type Value } from "../../rdf/terms.ts";
import { replaceAlike, showAlike, spelledLike, without } from "../../rdf/values.ts";
import { refill } from "../../repository/edit.ts";
import type { FieldOperation, Operation } from "../../repository/operations.ts";
import { nodeWithId } from "../ids.ts";
import type { Exchange } from "../service.ts";
import type { WriteStep } from "./steps.ts";

/** Where a field stands in a request's document. */
export function pointerTo(property: Property): string {
  return pointer(["data", sectionOf(property), property.name]);
}

/** The operations that give a node the fields that a record speaks of. */
export function replacementsOf(
  { model, language }: Exchange,
  { node, type }: TypedNode,
  record: Members,
): FieldOperation[] {
  const operations: FieldOperation[] = [];
  statementsOf(
    model,
    Object.assign(record, { type: type.name }),
    type.context,
    { verbatim: true },
    {
      onClass() {},
      onField(subject, _, property, values) {
        if (idOf(subject) !== node || property === type.idProperty) return;
        if (!values.every(({ value }) => isWellFormed(value)))
          fail("invalid-value", "The text has half a surrogate pair, which RDF cannot hold.", pointerTo(property));
        operations.push(
          inStatedLanguage({ kind: "replace", node, type, property, values, language }, heldValue(record, property)),
        );
      },
    },
  );
  return operations;
}

/** The fields of a record that a read may show otherwise than they are stored, or that are not stored at all. */
export function reshapedFields({ type }: TypedNode, record: Members): Property[] {
  const isReshaped = (property: Property): boolean =>
    !isStored(property) || isComputed(type, property) || isRewritten(type);
  return [...type.byKey.values()].filter(
    (property) => heldValue(record, property) !== undefined && isReshaped(property),
  );
}

/** A field's value in a resource object. For a relationship, that is the IRIs of its targets. */
function wireValue(exchange: Exchange, resource: object | undefined, property: Property): unknown {
  const members: unknown = resource && Reflect.get(resource, sectionOf(property));
  const value = isObject(members) ? own(members, property.name) : undefined;
  if (property.kind === "attribute" || !isObject(value)) return value;
  const [named] = property.targets.named;
  const identifiers = listOf(value.data).filter(isObject);
  return identifiers.map(({ type, id }) =>
    nodeWithId(exchange, exchange.model.types.get(String(type)) ?? named, String(id)),
  );
}

/** Where a step names what an operation changes. */
export function pointerIn(step: WriteStep, operation: Operation): string {
  if (operation.kind === "delete") return "";
  return "resource" in step && "property" in operation ? pointerTo(operation.property) : "/data";
}

/** Takes out of a record each of some fields that is sent back as a read shows it. A field that is not stored must be. */
export function dropUnchanged(
  exchange: Exchange,
  type: Type,
  record: Members,
  fields: readonly Property[],
  sent: Members,
  shown: ResourceObject | undefined,
): void {
  for (const property of fields) {
    const held = heldValue(record, property);
    const current = wireValue(exchange, shown, property);
    const isUnchanged =
      current !== undefined &&
      (sameJson(current, wireValue(exchange, sent, property)) || isSameValue(type, property, held, current));
    if (!isUnchanged && isStored(property)) continue;
    if (!isUnchanged && (current !== undefined || held !== null))
      fail("read-only", `The field ${show(property.name)} is not stored, so it cannot be set.`, pointerTo(property));
    delete record[property.key];
  }
}

/** The terms of an attribute's value, in a record or on the wire. */
function termsOf(attribute: Attribute, value: unknown): readonly Value[] | undefined {
  const read = attribute.read(value, false, Infinity);
  return read === undefined ? undefined : toTerms(attribute, read);
}

/** True if a record has what a read has shown. Where that is not the stored value, another spelling of it counts too. */
function isSameValue(type: Type, property: Property, held: unknown, current: unknown): boolean {
  if (property.kind === "relationship" || held === null) return sameJson(current, held);
  if (isStored(property) && !isComputed(type, property))
    return sameJson(current, property.write(held, false, Infinity));
  const [sent, shown] = [termsOf(property, held), termsOf(property, current)];
  return sent !== undefined && shown !== undefined && showAlike(property, spelledLike(property, sent, shown), shown);
}

/** A client may send a read-only value back in another spelling, as JavaScript does with a time. That is no change. */
export function withStoredSpelling(draft: GraphReader, operation: FieldOperation): FieldOperation {
  const { property, values } = operation;
  if (!property.readOnly || property.kind === "relationship") return operation;
  return { ...operation, values: spelledLike(property, values, storedValuesOf(draft, operation).shown) };
}

/**
 * A hook may show only some of a field's values, or each behind a mask. What a writer has not seen must stay, and a
 * mask that they send back stands for the value behind it.
 */
export function behindMasks(
  exchange: Exchange,
  draft: GraphReader,
  operation: FieldOperation,
  shown: ResourceObject | undefined,
): FieldOperation[] {
  const { property, values } = operation;
  const current = wireValue(exchange, shown, property);
  const isSeveral = property.many || isOfType(property, "langString");
  if (!isSeveral || current === undefined || current === null) return [operation];
  const seen =
    property.kind === "relationship"
      ? listOf(current).map((iri) => nodeOf(String(iri)))
      : (termsOf(property, current) ?? []);
  const stored = storedValuesOf(draft, operation).shown;
  if (without(property, seen, stored).length === 0) {
    const unseen = new Set(without(property, stored, seen));
    if (unseen.size === 0) return [operation];
    if (property.ordered && values.length > 0)
      return [{ ...operation, values: refill(stored, (item) => !unseen.has(item), values) }];
    return [
      { ...asRemovalOf(operation, without(property, seen, values)), kind: "remove" },
      { ...operation, kind: "add", values: without(property, values, seen) },
    ];
  }
  if (seen.length !== stored.length) return [operation];
  return [{ ...operation, values: replaceAlike(property, values, seen, stored) }];
}
