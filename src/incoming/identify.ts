// From a resource object or an identifier to the one entry that stands for its record.
import { isObject, type Members, show, type Token } from "../jsonapi/json.ts";
import { disagreement, isBare, mergeResources } from "../jsonapi/merge.ts";
import { statedType } from "../metatype/context.ts";
import { replacementOf } from "../metatype/hooks.ts";
import { addEntry, findEntry, indexKey } from "../metatype/identity.ts";
import { isIri, toIri } from "../metatype/ids.ts";
import { type Context, isA, type Type } from "../metatype/model.ts";
import type { IncomingOptions } from "../metatype/options.ts";
import { createRecord, idText, markReference, notAnId } from "../metatype/records.ts";
import { callOf, fault, isPrimary, type Reader, RecordEntry, undeclared, warn } from "./reader.ts";
import { resolveType } from "./resolver.ts";

function recordOf(type: Type, id: string | undefined, lid: string | undefined, create?: () => object): Members {
  const record = createRecord(type, id === undefined ? undefined : toIri(type.base, id), id, create);
  if (lid !== undefined) record.lid = lid;
  return record;
}

/** Finds or makes the entry for an identity. */
function entryOf(
  reader: Reader,
  type: Type,
  id: string | undefined,
  lid: string | undefined,
  options?: IncomingOptions,
): RecordEntry {
  const key = id === undefined ? undefined : indexKey(type, id);
  const byId = key === undefined ? undefined : findEntry(reader.byId, type, key);
  const byLid = lid === undefined ? undefined : findEntry(reader.byLid, type, lid);
  const entry = byId ?? byLid ?? new RecordEntry(type, recordOf(type, id, lid, options?.create), options);
  if (key !== undefined && !byId) addEntry(reader.byId, type, key, entry);
  if (lid !== undefined && !byLid) addEntry(reader.byLid, type, lid, entry);
  // A later mention may bring the other half of the identity.
  if (byId ? lid !== undefined && !byLid : byLid && id !== undefined)
    Object.assign(entry.record, recordOf(entry.type, id, lid));
  return entry;
}

/** Where a subtype is named, the record takes that type, and a resource is read by its options. */
function takeSubtype(reader: Reader, entry: RecordEntry, type: Type): void {
  if (entry.type === type || !isA(type, entry.type)) return;
  entry.type = type;
  entry.record.type = type.name;
  if (entry.resource) entry.options = optionsOf(reader, type, entry.position);
}

/** Checks the id and the lid of an object. True if they can be used. */
function hasIdentity(reader: Reader, { id, lid }: Members, needed: boolean, path: readonly Token[]): boolean {
  if (id !== undefined && id !== null && (idText(id) === undefined || isObject(id))) {
    fault(reader, "invalid-id", notAnId(id), ...path, "id");
  } else if (lid !== undefined && typeof lid !== "string") {
    fault(reader, "invalid-id", `A lid is a string, not ${show(lid)}.`, ...path, "lid");
  } else if (needed && (id ?? lid) === undefined) {
    fault(reader, "id-required", 'The member "id" is missing.', ...path);
  } else {
    return true;
  }
  return false;
}

const lidOf = ({ lid }: Members): string | undefined => (typeof lid === "string" ? lid : undefined);

/** The entry for a target, which is a reference if the document lacks the resource. */
function referenceTo(reader: Reader, type: Type, id: string | undefined, lid?: string): RecordEntry {
  const entry = entryOf(reader, type, id, lid);
  // A request is checked as the type that its resource states, so a link in it must not bring in another type's fields.
  if (entry.resource === undefined || reader.as === "response") takeSubtype(reader, entry, type);
  if (entry.resource === undefined && (type.idKey !== "id" || type.idParts)) markReference(entry.record, true);
  return entry;
}

/** An id that is no part of the IRI gives only a guess at it. Takes the IRI that a response shows. True if it did. */
export function adoptIri(reader: Reader, { type, record }: RecordEntry, iri: unknown): boolean {
  const isShown = type.idProperty !== undefined && reader.as === "response" && typeof iri === "string" && isIri(iri);
  if (isShown) record[type.idKey] = iri;
  return isShown;
}

/** Checks an identifier, and gives the entry for its target. */
export function identifyTarget(
  reader: Reader,
  identifier: unknown,
  context: Context,
  path: Token[],
): RecordEntry | undefined {
  if (!isObject(identifier)) {
    return fault(
      reader,
      "invalid-document",
      `Expected an identifier such as {"type", "id"}, not ${show(identifier)}.`,
      ...path,
    );
  }
  const type = resolveType(reader, identifier, context);
  if ("code" in type) {
    const unknown =
      typeof identifier.type === "string" && !reader.model.types.has(identifier.type) && reader.as === "response";
    if (unknown)
      return undeclared(reader, "unknown-type", `The type ${show(identifier.type)} is not declared.`, ...path, "type");
    return fault(reader, type.code, type.detail, ...path, ...(identifier.type === undefined ? [] : ["type"]));
  }
  if (!hasIdentity(reader, identifier, true, path)) return undefined;
  const entry = referenceTo(reader, type, idText(identifier.id), lidOf(identifier));
  if (entry.resource === undefined && !isBare(identifier))
    warn(
      reader,
      "unknown-member",
      "An identifier has fields of its own, which belong in included. They are skipped.",
      ...path,
    );
  return entry;
}

/** Files the resource object at the reader's position under its record's entry. */
export function identifyResource(reader: Reader, resource: unknown, context: Context): RecordEntry | undefined {
  if (!isObject(resource))
    return fault(reader, "invalid-document", `Expected a resource object, not ${show(resource)}.`);
  const type = resolveType(reader, resource, context);
  if ("code" in type) {
    const path = resource.type === undefined ? [] : ["type"];
    return (type.code === "unknown-type" ? undeclared : fault)(reader, type.code, type.detail, ...path);
  }
  const options = optionsOf(reader, type);
  return options?.before
    ? fileAfterHook(reader, resource, type, options)
    : fileResource(reader, resource, type, options);
}

/** The options for a resource, by default the one in hand. The call's view holds for primary data only. */
function optionsOf(reader: Reader, type: Type, position = reader.position): IncomingOptions | undefined {
  return reader.views(type, isPrimary(reader, position) ? reader.options.view : undefined).incoming;
}

function fileAfterHook(
  reader: Reader,
  resource: Members,
  type: Type,
  options: IncomingOptions,
): RecordEntry | undefined {
  // The hook gets a copy, so the input stays as it is whatever the hook does to the fields.
  const copy = Object.fromEntries(
    Object.entries(resource).map(([name, value]) => [name, isObject(value) ? { ...value } : value]),
  );
  const result = options.before?.(Object.assign(copy, { type: type.name }), callOf(reader, type));
  const changed = { ...replacementOf(copy, result) };
  const newType = statedType(reader.model, reader.model.anywhere, changed.type) ?? type;
  if ("code" in newType) return fault(reader, newType.code, newType.detail);
  const entry = fileResource(reader, changed, newType, optionsOf(reader, newType));
  // Linkage still uses the identity that the resource came with.
  const id = idText(resource.id);
  if (entry && id !== undefined && !findEntry(reader.byId, type, indexKey(type, id)))
    addEntry(reader.byId, type, indexKey(type, id), entry);
  return entry;
}

function fileResource(
  reader: Reader,
  resource: Members,
  type: Type,
  options: IncomingOptions | undefined,
): RecordEntry | undefined {
  if (!hasIdentity(reader, resource, reader.as === "update" || reader.as === "relationship", [])) return undefined;
  const identifier = reader.as === "relationship" && isPrimary(reader);
  const entry = entryOf(reader, type, idText(resource.id), lidOf(resource), identifier ? undefined : options);
  if (entry.resource === undefined) {
    takeSubtype(reader, entry, type);
    entry.resource = resource;
    entry.position = reader.position;
  } else {
    addCopy(reader, entry, resource, type, options);
  }
  return entry;
}

/** Merges another copy of a resource into the first. */
function addCopy(reader: Reader, entry: RecordEntry, resource: Members, type: Type, options?: IncomingOptions): void {
  entry.resource = mergeResources({ ...entry.resource }, resource, (path) =>
    warn(reader, "duplicate-resource", disagreement(type.name, path), ...path),
  );
  entry.repeats ??= [];
  entry.repeats.push(reader.position);
  const create = entry.options?.create;
  takeSubtype(reader, entry, type);
  if (entry.type === type && create !== options?.create) {
    // No field is read yet, so a subtype's own factory can still make the record.
    entry.options = options;
    entry.record = recordOf(type, idText(resource.id), lidOf(entry.resource), options?.create);
  }
}
