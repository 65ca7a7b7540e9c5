// The state of a walk over records, and how it gives each record its one node.
import type { ErrorCode } from "../jsonapi/error.ts";
import { type Members, pointer, show, type Token } from "../jsonapi/json.ts";
import { addFault, type Report } from "../jsonapi/report.ts";
import { isBlank, isIri, toRecordId } from "../metatype/ids.ts";
import type { Context, Property, Relationship, Type } from "../metatype/model.ts";
import { isReferenceBy } from "../metatype/records.ts";
import { asRecord, idOfRecord, notARecord, type Source, typeOfRecord } from "../outgoing/source.ts";
import { asTargetOf } from "./node-type.ts";
import type { Schema } from "./schema.ts";
import { type Node, nodeOf, type Value } from "./terms.ts";

/** Hears what records say. */
export interface Listener {
  onClass(node: Node, iri: string): void;
  /** A field that the record speaks of. It has no values if it is `null` or `[]`. */
  onField(node: Node, type: Type, property: Property, values: readonly Value[], record: Members): void;
}

/** One node, with the records that stand for it. */
export interface Subject {
  readonly node: Node;
  /** The first record. A node that only references name has none. */
  record: Members | undefined;
  others: Set<Members> | undefined;
  /** The first record as it was described. Its literals can be made again, so they are not kept in `said`. */
  first: Visit | undefined;
  said: Said | undefined;
}

/** A chain of the fields that have been stated, for a later copy of the record to be compared with. */
interface Said {
  readonly key: string;
  readonly values: readonly Value[];
  readonly previous: Said | undefined;
}

/** One record to describe. */
export interface Visit {
  readonly subject: Subject;
  readonly type: Type;
  record: Members;
}

/** The state of one walk. */
export interface Walk extends Source {
  readonly schema: Schema;
  readonly report: Report;
  readonly fresh: () => Node;
  /** By record id, or for a record with no identity, by the record itself. */
  readonly subjects: Map<unknown, Subject>;
  /** By family and `lid`. */
  readonly byLid: Map<string, Subject>;
  readonly queue: Visit[];
  readonly listener: Listener;
  /** The index in the queue of the record in hand, and how many of the queue are primary. */
  position: number;
  primary: number | undefined;
  listed: boolean;
  overlapping: boolean;
}

/** Where the record in hand, or a property of it, would stand in a document. */
export function pointerTo({ position, primary = Infinity, listed }: Walk, property?: Property): string {
  const resource: Token[] =
    position >= primary ? ["included", position - primary] : listed ? ["data", position] : ["data"];
  return pointer(
    property ? [...resource, property.kind === "attribute" ? property.in : "relationships", property.name] : resource,
  );
}

/** Notes a fault in the record in hand. */
export function fault(walk: Walk, code: ErrorCode, detail: string, property?: Property): undefined {
  return addFault(walk.report, code, detail, pointerTo(walk, property));
}

/** A gap in the description is named once, however many records meet it. */
export function unmapped(walk: Walk, detail: string, path: Token[]): undefined {
  const place = pointer(["types", ...path]);
  if (!walk.report.errors.some(({ source }) => source?.pointer === place))
    addFault(walk.report, "rdf-unmapped", detail, place);
}

/** Gives the node of a record or a bare id, and queues a record that has not been met. */
export function reach(
  walk: Walk,
  target: unknown,
  context: Context,
  via?: { owner: Type; relationship: Relationship },
): Node | undefined {
  const record = asRecord(target);
  if (!record) return fault(walk, "invalid-value", notARecord(target), via?.relationship);
  const type = typeOfRecord(walk, record, context);
  if ("code" in type) return fault(walk, type.code, type.detail, via?.relationship);
  const text = idOfRecord(type, record);
  if (typeof text === "object") return fault(walk, text.code, text.detail, via?.relationship);
  // An id that has been met as an IRI needs no second look.
  let subject = walk.subjects.get(text);
  const id = text === undefined || subject ? text : toRecordId(type.base, text);
  const lid = typeof record.lid === "string" ? `${type.family} ${record.lid}` : undefined;
  if (id === undefined && lid !== undefined) subject = walk.byLid.get(lid);
  else if (id !== text || id === undefined) subject = walk.subjects.get(id ?? record);
  if (!subject) {
    if (id !== undefined && type.base === undefined && !isIri(id) && !isBlank(id)) {
      return unmapped(walk, `The id ${show(id)} is no IRI, and ${show(type.name)} has no "base" to make it one.`, [
        type.name,
      ]);
    }
    subject = {
      node: id === undefined ? walk.fresh() : nodeOf(id),
      record: undefined,
      others: undefined,
      first: undefined,
      said: undefined,
    };
    walk.subjects.set(id ?? record, subject);
  }
  if (lid !== undefined && !walk.byLid.has(lid)) walk.byLid.set(lid, subject);
  if (subject.record === record || subject.others?.has(record)) return subject.node;
  if (via && id !== undefined && isReferenceBy(type.idKey, record)) {
    // A reference says nothing of its target, unless a reader could not tell the type without the class.
    if (type.class && asTargetOf(walk.schema, via.owner, via.relationship).typeWithoutClass(id) !== type) {
      walk.overlapping = true;
      walk.listener.onClass(subject.node, type.class);
    }
    return subject.node;
  }
  walk.overlapping ||= subject.record !== undefined;
  if (subject.record) subject.others = (subject.others ?? new Set()).add(record);
  subject.record ??= record;
  walk.queue.push({ subject, type, record });
  return subject.node;
}
