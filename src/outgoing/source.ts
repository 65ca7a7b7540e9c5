// How a caller's records are read on the way out, to a document or to RDF: their types and their targets.
import { ensure, isObject, isPromise, listOf, type Members, membersOf, own, show } from "../jsonapi/json.ts";
import { hookResult } from "../jsonapi/typos.ts";
import { inferType, type OnTypeConflict, type Refusal, statedType } from "../metatype/context.ts";
import { isIri, toRecordId } from "../metatype/ids.ts";
import type { Context, Model, Relationship, Type } from "../metatype/model.ts";
import { type Call, keyFilterOf, type OutgoingOptions, type TypeOf } from "../metatype/options.ts";
import { heldId, heldValue, idText, isReference, mayBeRounded, notAnId } from "../metatype/records.ts";

/** The records of one call. */
export interface CallRecords {
  readonly model: Model;
  /** The primary records, and the endpoint's context for them. */
  roots: readonly unknown[];
  readonly context: Context;
  readonly typeOf: TypeOf | undefined;
  readonly onConflict: OnTypeConflict | undefined;
  /** The types that each id is seen with. Gathered when a type is first found missing. */
  seen?: Map<string, Set<Type>> | undefined;
}

/** A target as a record: a bare id becomes a reference with no type. Gives nothing for what is neither. */
export function asRecord(target: unknown): Members | undefined {
  // MongoDB's ObjectId is an object, and an id all the same.
  if (isObject(target) && target.toHexString === undefined) return target;
  const id = idText(target);
  return id === undefined ? undefined : { id };
}

/** The message for a target that `asRecord` does not take. */
export function notARecord(target: unknown): string {
  return mayBeRounded(target) ? notAnId(target) : `Expected a record or an id, not ${show(target)}.`;
}

/** A record's id as text, if it has one. */
export function idOfRecord(type: Type, record: Members): string | Refusal | undefined {
  const held = heldId(type, record);
  if (held !== undefined && held !== null) return idText(held) ?? { code: "invalid-id", detail: notAnId(held) };
  return isPromise(record) ? { code: "invalid-value", detail: notARecord(record) } : undefined;
}

/** The IRI of a record, if it has one. */
export function iriOfRecord(type: Type, record: Members): string | undefined {
  const id = idText(heldId(type, record));
  const iri = id && toRecordId(type.base, id);
  return iri && isIri(iri) ? iri : undefined;
}

/** What a record holds for a relationship, with the foreign key standing in for a target that is not loaded. */
export function heldTargets(record: Members, relationship: Relationship): unknown {
  const targets = heldValue(record, relationship);
  return targets === undefined && relationship.foreignKey !== undefined ? record[relationship.foreignKey] : targets;
}

/** The message for a relationship that holds an array where it should not, or the reverse. */
export function wrongCardinality({ name, many }: Relationship): string {
  const rule = many ? "to-many, so it holds an array" : "to-one, so it holds one record or null";
  return `The relationship ${show(name)} is ${rule}.`;
}

/** A record as its `compute` hooks make it look. A hook runs only for a key that `passes`. */
export function withComputed(
  type: Type,
  record: Members,
  { compute }: OutgoingOptions,
  call: Call,
  passes?: (key: string) => boolean,
): Members {
  const { $links, $meta, $relationships } = record;
  const values: Members = { $links, $meta, $relationships };
  for (const property of type.byKey.values()) {
    if (passes?.(property.key) === false) continue;
    const hook = own(compute, property.key);
    const value = hook ? hookResult(hook(record, call), "compute") : heldValue(record, property);
    values[property.key] =
      value === undefined && property.kind === "relationship" && property.foreignKey
        ? record[property.foreignKey]
        : value;
  }
  return values;
}

/** What may go out of a record: the keys that pass, and their values once `compute` hooks have run. */
export interface Screened {
  readonly passes: (key: string) => boolean;
  readonly values: Members;
}

/** Decides what goes out of a record. */
export type Screen = (type: Type, record: Members, options: OutgoingOptions, call: Call) => Screened;

/** Applies a type's allow list, deny list and `compute` hooks. */
export const screenRecord: Screen = (type, record, options, call) => {
  const passes = keyFilterOf(options, record, call);
  return { passes, values: options.compute ? withComputed(type, record, options, call, passes) : record };
};

/** The type of a record that stands in a context. */
export function typeOfRecord(source: CallRecords, record: Members, context: Context): Type | Refusal {
  const type = statedType(source.model, context, statedBy(source, record), source.onConflict) ?? context.sole;
  if (type) return type;
  if (isPromise(record)) return { code: "invalid-value", detail: notARecord(record) };
  source.seen ??= gatherSightings(source);
  const id = idOf(record, context);
  return inferType(
    context,
    id === undefined ? undefined : source.seen.get(id),
    id !== undefined && isIri(id) ? id : undefined,
  );
}

function statedBy({ typeOf }: CallRecords, record: Members): unknown {
  if (typeOf === undefined) return record.type;
  const stated =
    typeof typeOf === "function"
      ? hookResult(typeOf(record), "typeOf")
      : typeOf.split(".").reduce<unknown>((value, key) => membersOf(value)[key], record);
  // With `typeOf`, a record's `type` may be a field of the caller's. A reference's never is.
  return stated ?? (isReference(record) ? record.type : undefined);
}

function idOf(record: Members, { named: [type] }: Context): string | undefined {
  return idText(type ? heldId(type, record) : record.id);
}

/** Walks everything that the roots reach, and notes each id whose type is stated or is the only one that fits. */
function gatherSightings(source: CallRecords): Map<string, Set<Type>> {
  const seen = new Map<string, Set<Type>>();
  const walked = new Map<Context, Set<unknown>>();
  const queue = source.roots.map((root): [unknown, Context] => [root, source.context]);
  for (const [target, context] of queue) {
    const record = asRecord(target);
    const done = ensure(walked, context, () => new Set());
    if (!record || done.has(target)) continue;
    done.add(target);
    const id = idOf(record, context);
    const type =
      statedType(source.model, context, statedBy(source, record), source.onConflict) ??
      inferType(context, undefined, id !== undefined && isIri(id) ? id : undefined);
    if ("code" in type) continue;
    if (id !== undefined) ensure(seen, id, () => new Set()).add(type);
    for (const relationship of type.relationships) {
      for (const next of listOf(heldTargets(record, relationship))) queue.push([next, relationship.targets]);
    }
  }
  return seen;
}
