// The fields of one resource object, onto its record.
import { isEmptyArray, isObject, type Members, membersOf, own, show, type Token } from "../jsonapi/json.ts";
import { isForeignMember } from "../jsonapi/names.ts";
import { type Attribute, type Property, sectionOf, type Type } from "../metatype/model.ts";
import { spell } from "../metatype/naming.ts";
import { keyFilterOf } from "../metatype/options.ts";
import { attributeOf } from "../metatype/property.ts";
import { isUndeclaredKey, markReference } from "../metatype/records.ts";
import { adoptIri } from "./identify.ts";
import { readRelationship } from "./read-relationship.ts";
import { callOf, fault, isPrimary, objectAt, type Reader, type RecordEntry, undeclared, warn } from "./reader.ts";

/** True if a field may be read. Otherwise it notes why not. A plain response needs none. */
type Gate = (field: Property, member: string) => boolean;

/** Reads everything but the identity. */
export function readResource(reader: Reader, entry: RecordEntry, resource: Members): void {
  const { type, record, options } = entry;
  const isGated = reader.as !== "response" || options?.only !== undefined || options?.except !== undefined;
  const gate = isGated ? gateOf(reader, entry, resource) : undefined;
  let fields = 0;
  for (const member in resource) fields += readMember(reader, entry, member, resource[member], gate);
  readPlaced(reader, entry, gate);
  if (type.iriAttribute) adoptIri(reader, entry, record[type.iriAttribute.key]);
  const primary = isPrimary(reader);
  if (reader.as === "create" && (primary || resource.id === undefined)) checkRequired(reader, type, resource);
  if (reader.as === "relationship" && primary) markReference(record, true);
  else if (fields === 0) markReference(record, false);
}

/** Gives the number of declared attributes that it set. */
function readMember(reader: Reader, entry: RecordEntry, member: string, value: unknown, gate?: Gate): number {
  if (member === "type" || member === "id" || member === "lid") return 0;
  if (member !== "attributes" && member !== "relationships" && member !== "links" && member !== "meta") {
    // The spec tells readers to ignore a member that it does not define.
    if (!isForeignMember(member))
      warn(reader, "unknown-member", `A resource object has no member ${show(member)}. It is skipped.`, member);
    return 0;
  }
  const members = objectAt(reader, value, member);
  let fields = 0;
  if (member === "attributes") {
    for (const name in members) fields += readAttribute(reader, entry, name, members[name], gate);
  } else if (member === "relationships") {
    for (const name in members) readNamedRelationship(reader, entry, name, members[name], gate);
  } else if (members) {
    entry.record[member === "links" ? "$links" : "$meta"] = members;
  }
  return fields;
}

function gateOf(reader: Reader, { type, options }: RecordEntry, resource: Members): Gate {
  const passes = options && keyFilterOf(options, resource, callOf(reader, type));
  return ({ key, name, readOnly }, member) => {
    if (passes?.(key) === false) {
      warn(
        reader,
        "not-carried",
        `The field ${show(name)} of ${show(type.name)} is not accepted. It is skipped.`,
        member,
        name,
      );
    } else if (readOnly && reader.as !== "response" && !reader.options.keepReadOnly) {
      fault(reader, "read-only", `The field ${show(name)} is read-only. Leave it out.`, member, name);
    } else {
      return true;
    }
    return false;
  };
}

function readAttribute(reader: Reader, entry: RecordEntry, name: string, value: unknown, gate?: Gate): number {
  if (value === undefined) return 0;
  const attribute = entry.type.attributeByName.get(name);
  if (attribute === undefined) readUndeclared(reader, entry, name, value, gate);
  if (attribute === undefined || gate?.(attribute, "attributes") === false) return 0;
  entry.record[attribute.key] = readValue(reader, attribute, value);
  return 1;
}

function readValue(reader: Reader, attribute: Attribute, value: unknown): unknown {
  if (value === null) return null;
  return (
    attribute.read(value, reader.options.strict ?? false, reader.model.limits.depth) ??
    fault(reader, "invalid-value", `Expected ${attribute.expected}, not ${show(value)}.`, attribute.in, attribute.name)
  );
}

function readUndeclared(
  reader: Reader,
  { type, record, options }: RecordEntry,
  name: string,
  value: unknown,
  gate: Gate | undefined,
): void {
  if (isForeignMember(name)) return;
  const key = options?.key?.(name) ?? spell(name, reader.model.naming && "camelCase");
  if (!type.open || !isUndeclaredKey(type, key) || type.relationshipByName.has(name)) {
    unknownField(reader, type, "attributes", name);
    return;
  }
  const attribute = attributeOf(key, { type: "json", name });
  if (gate?.(attribute, "attributes") !== false) record[key] = readValue(reader, attribute, value);
}

function readNamedRelationship(reader: Reader, entry: RecordEntry, name: string, value: unknown, gate?: Gate): void {
  if (value === undefined) return;
  const relationship = entry.type.relationshipByName.get(name);
  if (relationship === undefined) {
    if (!isForeignMember(name)) unknownField(reader, entry.type, "relationships", name);
  } else if (gate?.(relationship, "relationships") !== false) {
    readRelationship(reader, entry.record, relationship, value);
  }
}

function unknownField(reader: Reader, type: Type, member: "attributes" | "relationships", name: string): void {
  const misplaced = type.attributeByName.has(name) || type.relationshipByName.has(name);
  const detail = misplaced
    ? `The field ${show(name)} of ${show(type.name)} belongs in ${member === "attributes" ? "relationships" : "attributes"}, not in ${member}.`
    : `The type ${show(type.name)} declares no field ${show(name)}.`;
  undeclared(reader, "unknown-field", detail, member, name);
}

/** Reads the properties that stand in `meta` or `links`. A link object stays in `$links` too, for its other members. */
function readPlaced(reader: Reader, { type, record }: RecordEntry, gate: Gate | undefined): void {
  for (const attribute of type.placed) {
    const members = membersOf(record[`$${attribute.in}`]);
    const value = own(members, attribute.name);
    if (value === undefined) continue;
    const href = attribute.in === "links" && attribute.type !== "json" && isObject(value) ? value.href : undefined;
    if (gate?.(attribute, attribute.in) !== false) record[attribute.key] = readValue(reader, attribute, href ?? value);
    if (href !== undefined) continue;
    const { [attribute.name]: _, ...others } = members;
    if (Object.keys(others).length > 0) record[`$${attribute.in}`] = others;
    else delete record[`$${attribute.in}`];
  }
}

function checkRequired(reader: Reader, type: Type, resource: Members): void {
  for (const property of type.byKey.values()) {
    if (!property.required || property.readOnly) continue;
    const member = sectionOf(property);
    const members = resource[member];
    const field = own(membersOf(members), property.name);
    const value = property.kind === "relationship" && isObject(field) ? field.data : field;
    if (value !== undefined && value !== null && !(property.many && isEmptyArray(value))) continue;
    // A pointer must name something that the document has.
    const path: Token[] = members === undefined ? [] : [member];
    if (field !== undefined) path.push(property.name);
    fault(reader, "field-required", `The field ${show(property.name)} is required.`, ...path);
  }
}
