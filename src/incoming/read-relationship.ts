// One relationship object, onto its record.
import { isEmptyArray, isObject, type Members, show, type Token } from "../jsonapi/json.ts";
import type { Relationship } from "../metatype/model.ts";
import { heldId, type Reference, type RelationshipExtras } from "../metatype/records.ts";
import { identifyTarget } from "./identify.ts";
import { callOf, type Entry, fault, objectAt, type Reader } from "./reader.ts";

/** Reads the linkage into the relationship's key, and all else into `$relationships`. */
export function readRelationship(reader: Reader, record: Members, relationship: Relationship, value: unknown): void {
  const { name } = relationship;
  if (!isObject(value)) {
    fault(
      reader,
      "invalid-document",
      `Expected a relationship object such as {"data": …}, not ${show(value)}.`,
      "relationships",
      name,
    );
    return;
  }
  const { data, links, meta } = value;
  if (data !== undefined) {
    readLinkage(reader, record, relationship, data);
  } else if (reader.as !== "response" || value.id !== undefined) {
    fault(
      reader,
      "invalid-document",
      'The relationship needs its linkage in the member "data".',
      "relationships",
      name,
    );
  }
  if (links === undefined && meta === undefined) return;
  const linksObject = isObject(links) ? links : objectAt(reader, links, "relationships", name, "links");
  const metaObject = isObject(meta) ? meta : objectAt(reader, meta, "relationships", name, "meta");
  if (linksObject) extrasOf(record, relationship).links = linksObject;
  if (metaObject) extrasOf(record, relationship).meta = metaObject;
}

function readLinkage(reader: Reader, record: Members, relationship: Relationship, data: unknown): void {
  const { key, name, many, targets } = relationship;
  if (many !== Array.isArray(data)) {
    // A response may say "empty" the other way, or leave a lone target out of its array. Neither loses anything.
    if (reader.strict || reader.as !== "response" || !(many || isEmptyArray(data))) {
      const expected = many
        ? "is to-many, so its data is an array"
        : "is to-one, so its data is one identifier or null";
      fault(reader, "invalid-value", `The relationship ${show(name)} ${expected}.`, "relationships", name, "data");
      return;
    }
  }
  const listed = Array.isArray(data);
  const count = listed ? data.length : data === null ? 0 : 1;
  const found: unknown[] = [];
  let edges: Members[] | undefined;
  // Few relationships need their edges spelled out: those with a foreign key, and those with meta on an edge.
  if (relationship.foreignKey !== undefined || (listed ? data.some(hasMeta) : hasMeta(data))) edges = [];
  for (let position = 0; position < count; position++) {
    const identifier: unknown = listed ? data[position] : data;
    const index = listed ? position : -1;
    const entry = identifyTarget(reader, identifier, targets, name, index);
    if (entry === undefined) continue;
    found.push(targetOf(reader, entry));
    edges?.push(edgeOf(reader, entry, identifier, ["relationships", name, "data", ...(listed ? [index] : []), "meta"]));
  }
  // A skipped target is not an empty relationship.
  if (found.length === 0 && count > 0) return;
  record[key] = many ? found : count === 0 ? null : found[0];
  if (edges === undefined) return;
  if (edges.some(hasMeta)) extrasOf(record, relationship).linkage = edges;
  const ids = edges.flatMap(({ id }) => id ?? []);
  if (relationship.foreignKey !== undefined) record[relationship.foreignKey] = many ? ids : (ids[0] ?? null);
}

function hasMeta(identifier: unknown): boolean {
  return isObject(identifier) && identifier.meta !== undefined;
}

/** What a relationship holds for an entry. */
function targetOf(reader: Reader, { type, record, resource }: Entry): unknown {
  const reference = resource === undefined ? reader.views(type, undefined).incoming?.reference : undefined;
  if (reference === undefined || reference === "reference") return record;
  // An entry with no resource holds a reference.
  return reference === "id"
    ? (heldId(type, record) ?? record)
    : reference(record as Members & Reference, callOf(reader, type));
}

function edgeOf(reader: Reader, { type, record }: Entry, identifier: unknown, path: Token[]): Members {
  const id = heldId(type, record);
  const meta = isObject(identifier) && objectAt(reader, identifier.meta, ...path);
  return { ...(id === undefined ? { lid: record.lid } : { id }), type: type.name, ...(meta && { meta }) };
}

function extrasOf(record: Members, { key, shadowed }: Relationship): { [Name in keyof RelationshipExtras]?: unknown } {
  const all = isObject(record.$relationships) ? record.$relationships : {};
  const known = shadowed && !Object.hasOwn(all, key) ? undefined : all[key];
  if (isObject(known)) return known;
  const extras = {};
  all[key] = extras;
  record.$relationships = all;
  return extras;
}
