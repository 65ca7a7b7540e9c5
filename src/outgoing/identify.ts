// From a record to its identifier, and to the one entry that stands for its resource.
import type { ResourceIdentifier } from "../jsonapi/document.ts";
import { ensure, type Members } from "../jsonapi/json.ts";
import { statedType } from "../metatype/context.ts";
import { isReplacement } from "../metatype/hooks.ts";
import { addEntry, findEntry, indexKey } from "../metatype/identity.ts";
import { type Context, indexFields, isA, NO_PLANS, type Type } from "../metatype/model.ts";
import type { OutgoingOptions } from "../metatype/options.ts";
import { isReferenceBy, wireIdOf } from "../metatype/records.ts";
import { asRecord, idOfRecord, notARecord, typeOfRecord } from "./source.ts";
import { callOf, Entry, enqueue, type Include, targetFault, type Writer } from "./writer.ts";

/** A record with its identity worked out. */
export interface Identified {
  readonly type: Type;
  readonly record: Members;
  /** Its id on the wire. A new record has none, but may have a `lid`. */
  readonly id: string | undefined;
  readonly lid: string | undefined;
  readonly options: OutgoingOptions | undefined;
}

/**
 * Works out what a record or a bare id is. Primary data is written as a resource even if it has only an id. A target
 * that has only an id is a reference, and goes through no `before` hook, unless it is that very primary record.
 */
export function identify(
  writer: Writer,
  value: unknown,
  context: Context,
  view: string | undefined,
  role: "primary" | "target",
): Identified | undefined {
  let record = asRecord(value);
  if (!record) return targetFault(writer, "invalid-value", notARecord(value));
  let type = typeOfRecord(writer, record, context);
  if ("code" in type) {
    const typeless = type.code === "type-required" && writer.options.omitUnknownType && typelessIn(writer, context);
    if (!typeless) return targetFault(writer, type.code, type.detail);
    type = typeless;
  }
  let options = writer.views(type, view).outgoing;
  if (options?.before && (role === "primary" || writer.prepared?.has(record) || !isReferenceBy(type.idKey, record))) {
    const stated = record.type;
    record = prepare(writer, record, type, options);
    // The hook has the last word on the type, whatever the context says.
    type = (record.type !== stated && statedType(writer.model, writer.model.anywhere, record.type)) || type;
    if ("code" in type) return targetFault(writer, type.code, type.detail);
    options = writer.views(type, view).outgoing;
  }
  const id = idOfRecord(type, record);
  if (typeof id === "object") return targetFault(writer, id.code, id.detail);
  const lid = typeof record.lid === "string" ? record.lid : undefined;
  return { type, record, id: wireIdOf(type, record, id), lid, options };
}

/** Runs a `before` hook once for each record, however many paths reach it. */
function prepare(writer: Writer, record: Members, type: Type, options: OutgoingOptions): Members {
  writer.prepared ??= new WeakMap();
  const result: unknown = writer.prepared.get(record) ?? options.before?.(record, callOf(writer, type));
  const prepared = isReplacement(result) ? result : record;
  writer.prepared.set(record, prepared);
  return prepared;
}

/** A nameless type with the fields of every candidate, for the relaxed shape. With no base, its ids go out whole. */
function typelessIn(writer: Writer, context: Context): Type | undefined {
  const candidates = [...context.candidates.values()].reverse();
  const first = candidates.at(-1);
  writer.typeless ??= new Map();
  const { typeless } = writer;
  return (
    first &&
    ensure(typeless, context, () => ({
      ...first,
      ...indexFields(candidates.flatMap(({ byKey }) => [...byKey.values()])),
      name: "",
      base: undefined,
      family: writer.model.types.size + typeless.size,
      alone: true,
      lineage: [],
      options: {},
      plans: NO_PLANS,
    }))
  );
}

/** The identifier of a subject. */
export function identifierOf({ type, id, lid }: Identified): ResourceIdentifier {
  const identifier: ResourceIdentifier = id === undefined ? { type: type.name } : { type: type.name, id };
  if (lid !== undefined) identifier.lid = lid;
  if (type.name === "") Reflect.deleteProperty(identifier, "type");
  return identifier;
}

/**
 * Sees that a subject gets written, and gives its entry. A resource is written once: another copy
 * of its record, or another path to it, only adds to it. A `position` makes it primary data.
 */
export function schedule(writer: Writer, subject: Identified, include: Include, position?: number): Entry {
  const { type, record, id, lid, options } = subject;
  const index = id === undefined ? writer.byLid : writer.byId;
  const key = id === undefined ? lid : indexKey(type, id);
  const known = key === undefined ? undefined : findEntry(index, type, key);
  if (known === undefined) {
    const entry = new Entry(type, record, include, options, identifierOf(subject), key);
    if (key !== undefined) addEntry(index, type, key, entry);
    // A link may name the record by its `lid` alone.
    if (id !== undefined && lid !== undefined && !findEntry(writer.byLid, type, lid))
      addEntry(writer.byLid, type, lid, entry);
    return enqueue(writer, entry, position);
  }
  if (known.record === record && known.include === include) return known;
  known.repeats ??= new Map();
  const paths = ensure(known.repeats, record, () => new Set());
  if (paths.has(include)) return known;
  paths.add(include);
  if (type !== known.type && isA(type, known.type)) {
    known.type = type;
    known.options = options;
    Object.assign(known.resource, identifierOf(subject));
  }
  // The resource has its most specific type, so that type's deny list holds for every copy.
  writer.queue.push({ type, record, include, options: type === known.type ? options : known.options, entry: known });
  return known;
}
