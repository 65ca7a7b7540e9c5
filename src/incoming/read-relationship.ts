// One relationship object, onto its record.
import { isEmptyArray, isObject, listOf, type Members, membersOf, own, show } from "../jsonapi/json.ts";
import type { Relationship } from "../metatype/model.ts";
import { heldId } from "../metatype/records.ts";
import type { Reference, RelationshipExtras } from "../metatype/static/record-shapes.ts";
import { adoptIri, identifyTarget } from "./identify.ts";
import { callOf, fault, objectAt, type Reader, type RecordEntry, warn } from "./reader.ts";

/** True for `null`, `[]` and `{ "data": {} }`, which some servers send for an empty relationship. */
export function isMalformedEmpty(relationship: unknown): boolean {
  if (!isObject(relationship)) return relationship === null || isEmptyArray(relationship);
  const { data } = relationship;
  return isObject(data) && data.id === undefined && Object.keys(data).length === 0;
}

/** Reads the linkage into the relationship's key, and all else into `$relationships`. */
export function readRelationship(reader: Reader, record: Members, relationship: Relationship, given: unknown): void {
  const { name } = relationship;
  const path = ["relationships", name];
  let value = given;
  // In a request, such a guess would clear a field.
  if (reader.as === "response" && isMalformedEmpty(given)) {
    warn(reader, "invalid-document", `The relationship ${show(name)} is malformed. It is read as empty.`, ...path);
    value = { ...(isObject(given) && given), data: null };
  }
  if (!isObject(value)) {
    fault(
      reader,
      "invalid-document",
      `Expected a relationship object such as {"data": …}, not ${show(value)}.`,
      ...path,
    );
    return;
  }
  if (value.data !== undefined) {
    readLinkage(reader, record, relationship, value.data);
  } else if (reader.as !== "response" || value.id !== undefined) {
    fault(reader, "invalid-document", 'The relationship needs its linkage in the member "data".', ...path);
  }
  for (const member of ["links", "meta"] as const) {
    const members = objectAt(reader, value[member], ...path, member);
    if (members) extrasOf(record, relationship)[member] = members;
  }
}

function readLinkage(reader: Reader, record: Members, relationship: Relationship, data: unknown): void {
  const { key, name, many, foreignKey } = relationship;
  const path = ["relationships", name, "data"];
  const listed = Array.isArray(data);
  // A response may say "empty" the other way, or leave a lone target out of its array. Neither loses anything.
  if (many !== listed && (reader.options.strict || reader.as !== "response" || !(many || isEmptyArray(data)))) {
    const expected = many ? "to-many, so its data is an array" : "to-one, so its data is one identifier or null";
    fault(reader, "invalid-value", `The relationship ${show(name)} is ${expected}.`, ...path);
    return;
  }
  const identifiers = listOf(data);
  const found: unknown[] = [];
  const metas: [RecordEntry, Members | undefined][] = [];
  for (const [index, identifier] of identifiers.entries()) {
    const place = listed ? [...path, index] : path;
    const entry = identifyTarget(reader, identifier, relationship.targets, place);
    if (entry === undefined) continue;
    if (isObject(identifier))
      metas.push([entry, withoutIri(reader, entry, objectAt(reader, identifier.meta, ...place, "meta"))]);
    found.push(entry.resource === undefined ? absentTarget(reader, entry) : entry.record);
  }
  // A skipped target is not an empty relationship.
  if (found.length === 0 && identifiers.length > 0) return;
  const one = found.length === 0 ? null : found[0];
  record[key] = many ? found : one;
  // Few relationships need their edges spelled out: those with a foreign key, and those with meta on an edge.
  const hasMeta = metas.some(([, meta]) => meta);
  if (!hasMeta && foreignKey === undefined) return;
  const edges = metas.map(([entry, meta]) => edgeOf(entry, meta));
  if (hasMeta) extrasOf(record, relationship).linkage = edges;
  const ids = edges.flatMap(({ id }) => id ?? []);
  if (foreignKey !== undefined) record[foreignKey] = many ? ids : (ids[0] ?? null);
}

/** Takes a target's IRI out of the meta of its identifier. */
function withoutIri(reader: Reader, entry: RecordEntry, meta: Members | undefined): Members | undefined {
  const name = entry.type.iriAttribute?.name;
  if (!meta || name === undefined || !adoptIri(reader, entry, meta[name])) return meta;
  const { [name]: _, ...others } = meta;
  return Object.keys(others).length > 0 ? others : undefined;
}

/** What a relationship holds for a target that the document lacks. */
function absentTarget(reader: Reader, { type, record }: RecordEntry): unknown {
  const reference = reader.views(type, undefined).incoming?.reference;
  if (reference === undefined || reference === "reference") return record;
  // An entry with no resource holds a reference.
  return reference === "id"
    ? (heldId(type, record) ?? record)
    : reference(record as Members & Reference, callOf(reader, type));
}

/** An edge as `$relationships` keeps it. */
export function edgeOf({ type, record }: Pick<RecordEntry, "type" | "record">, meta: Members | undefined): Members {
  const id = heldId(type, record);
  const edge: Members = id === undefined ? { lid: record.lid, type: type.name } : { id, type: type.name };
  if (meta) edge.meta = meta;
  return edge;
}

/** The entry of a relationship in a record's `$relationships`, which is made if it is missing. */
export function extrasOf(record: Members, { key }: Relationship): { [Name in keyof RelationshipExtras]?: unknown } {
  const all = membersOf(record.$relationships);
  const known = own(all, key);
  if (isObject(known)) return known;
  const extras = {};
  all[key] = extras;
  record.$relationships = all;
  return extras;
}
