// Reading and making records: their ids, their values, and whether they are references.

import { isObject, type Members, show } from "../jsonapi/json.ts";
import { ExactNumber } from "../jsonapi/text/exact-number.ts";
import { joinId, splitId, toId, toIri, toWireId } from "./ids.ts";
import type { Property, Type } from "./model.ts";

/** Settles the cases in which a record's keys do not tell whether it is a reference. */
export const IS_REFERENCE = Symbol.for("metatype-jsonapi.isReference");

/** True for a key that no property may have. */
export function isReservedKey(key: string): boolean {
  return key === "id" || key === "type" || key === "lid" || key === "__proto__" || key.startsWith("$");
}

/**
 * Tells a reference from a record. A plain object with nothing but its identity is a reference,
 * unless it was read from a resource that has no fields.
 *
 * @example
 * ```ts
 * console.log(isReference({ type: "people", id: "9" })); // → true
 * console.log(isReference({ type: "people", id: "9", name: "Ada" })); // → false
 * ```
 */
export function isReference(value: unknown): boolean {
  return isObject(value) && isReferenceBy("id", value);
}

/** `isReference`, for a type with another id key. */
export function isReferenceBy(idKey: string, record: Members): boolean {
  const marked: unknown = (record as { [IS_REFERENCE]?: unknown })[IS_REFERENCE]; // Only `markReference` sets it.
  if (marked === false) return false;
  for (const key in record) {
    if (key === idKey || key === "type" || key === "id" || key === "lid" || key === "$id") continue;
    if (record[key] === undefined) continue;
    // A marked reference may hold more than it seems to need. It turns into a record when it gains a field.
    if (!Array.isArray(marked) || !marked.includes(key)) return false;
  }
  // An instance may keep its fields behind getters.
  const prototype = Object.getPrototypeOf(record);
  return prototype === Object.prototype || prototype === null;
}

/** Makes `isReference` give this answer, with a mark that no copy, comparison or JSON sees. */
export function markReference(record: Members, reference: boolean): void {
  if (isReference(record) === reference) return;
  Object.defineProperty(record, IS_REFERENCE, { value: reference && Object.keys(record), configurable: true });
}

/** Starts a record with its identity. A composite id that came by a `wireId` is split into its parts, in its short form. */
export function createRecord(
  type: Type,
  id: string | undefined,
  wireId: string | undefined,
  create?: () => object,
): Members {
  // Any object can take members.
  const record = (create?.() ?? {}) as Members;
  if (id !== undefined) record[type.idKey] = id;
  // An instance may have its type as a getter.
  if (record.type !== type.name) record.type = type.name;
  if (type.idProperty && wireId !== undefined) record.$id = wireId;
  const parts = type.idParts && wireId !== undefined ? splitId(toId(type.base, id ?? wireId)) : [];
  if (parts.length !== type.idParts?.length) return record;
  for (const [index, key] of type.idParts.entries()) {
    const property = type.byKey.get(key);
    record[key] = (property?.kind === "attribute" ? property.read(parts[index], false, 1) : undefined) ?? parts[index];
  }
  return record;
}

/** True for a number that JavaScript may have rounded, which as an id would name another resource. */
export function mayBeRounded(id: unknown): boolean {
  return Number.isInteger(id) && !Number.isSafeInteger(id);
}

/** An id as a string, from a string, a number, or a database's own kind of id. */
export function idText(id: unknown): string | undefined {
  if (typeof id === "string") return id;
  if (mayBeRounded(id)) return undefined;
  if (Number.isFinite(id) || typeof id === "bigint" || id instanceof ExactNumber) return String(id);
  if (id instanceof Date) return id.toJSON() ?? undefined;
  if (!isObject(id) || typeof id.toString !== "function" || id.toString === Object.prototype.toString) return undefined;
  return ArrayBuffer.isView(id) ? undefined : String(id);
}

/** The message for an id that `idText` does not take. */
export function notAnId(id: unknown): string {
  return mayBeRounded(id)
    ? `The id ${id} may have been rounded. Pass the JSON text itself, or a string.`
    : `An id is a string or a number, not ${show(id)}.`;
}

/** What a record holds as its id. A reference may use `id` whatever its type's id key is. */
export function heldId(type: Type, record: Members): unknown {
  if (!type.idParts) return record[type.idKey] ?? record.id;
  const parts = type.idParts.map((key) => idText(record[key]));
  return parts.every((part) => part !== undefined) ? toIri(type.base, joinId(parts)) : record.id;
}

/** A record's id on the wire. `id` is what the record holds as its id, if it has one. */
export function wireIdOf({ base, idProperty }: Type, record: Members, id: string | undefined): string | undefined {
  return (idProperty && idText(record.$id)) ?? (id === undefined ? id : toWireId(base, id));
}

/** What a record holds for a property. Getters count; what every object inherits does not. */
export function heldValue(record: Members, property: Property): unknown {
  const value = record[property.key];
  return property.shadowed && !Object.hasOwn(record, property.key) ? undefined : value;
}

/** True if a key of a record means nothing else to its type, so that an open type may use it for a field. */
export function isUndeclaredKey(type: Type, key: string): boolean {
  if (isReservedKey(key) || key === type.idKey || type.byKey.has(key) || type.idParts?.includes(key)) return false;
  return type.relationships.every(({ foreignKey }) => foreignKey !== key);
}
