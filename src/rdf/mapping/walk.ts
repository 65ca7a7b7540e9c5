// The state of a walk over records, and how it gives each record its one node.
import type { ErrorCode } from "../../jsonapi/error.ts";
import { ensure, type Members, pointer, show, type Token } from "../../jsonapi/json.ts";
import { addFault, type Report } from "../../jsonapi/report.ts";
import { isBlank, isIri, toIri, toRecordId } from "../../metatype/ids.ts";
import { type Context, type Property, type Relationship, sectionOf, type Type } from "../../metatype/model.ts";
import { heldId, idText, isReferenceBy, wireIdOf } from "../../metatype/records.ts";
import { asRecord, type CallRecords, idOfRecord, notARecord, typeOfRecord } from "../../outgoing/source.ts";
import { literal, type Node, nodeOf, type Value } from "../terms.ts";
import { asTargetOf } from "./node-type.ts";
import type { Schema } from "./schema.ts";

/** Hears what records say. */
export interface StatementListener {
  onClass(node: Node, iri: string): void;
  /** A field that the record speaks of. It has no values if it is `null` or `[]`. */
  onField(node: Node, type: Type, property: Property, values: readonly Value[], record: Members): void;
}

/** One node, with the records that stand for it. A node that only references name has none. */
interface Subject {
  readonly node: Node;
  readonly records: Set<Members>;
  /** The values that they have stated, by key. */
  readonly stated: Map<string, readonly Value[]>;
}

/** One record to describe. */
export interface RecordToDescribe {
  readonly subject: Subject;
  readonly type: Type;
  readonly record: Members;
  /** The record as its `compute` hooks make it look. */
  values: Members;
}

/** The state of one walk. */
export interface RecordWalk extends CallRecords {
  readonly schema: Schema;
  readonly report: Report;
  readonly fresh: () => Node;
  /** By record id. */
  readonly byId: Map<string, Subject>;
  /** By family and `lid`, or for a record with no identity, by the record itself. */
  readonly unnamed: Map<unknown, Subject>;
  readonly queue: RecordToDescribe[];
  readonly listener: StatementListener;
  /** The index in the queue of the record in hand, and how many of the queue are primary. */
  position: number;
  primary: number | undefined;
  listed: boolean;
  overlapping: boolean;
}

/** Where the record in hand, or a property of it, would stand in a document. */
export function pointerTo({ position, primary = Infinity, listed }: RecordWalk, property?: Property): string {
  const inData = listed ? ["data", position] : ["data"];
  const resource = position < primary ? inData : ["included", position - primary];
  return pointer(property ? [...resource, sectionOf(property), property.name] : resource);
}

/** Notes a fault in the record in hand. */
export function fault(walk: RecordWalk, code: ErrorCode, detail: string, property?: Property): undefined {
  return addFault(walk.report, code, detail, pointerTo(walk, property));
}

/** A gap in the description is named once, however many records meet it. */
export function unmapped(walk: RecordWalk, detail: string, path: Token[]): undefined {
  const place = pointer(["types", ...path]);
  if (!walk.report.errors.some(({ source }) => source?.pointer === place))
    addFault(walk.report, "rdf-unmapped", detail, place);
}

/** Gives the node of a record or a bare id, and queues a record that has not been met. A target comes `via` its `owner`'s relationship. */
export function reach(
  walk: RecordWalk,
  target: unknown,
  context: Context,
  owner?: Type,
  via?: Relationship,
): Node | undefined {
  const record = asRecord(target);
  if (!record) return fault(walk, "invalid-value", notARecord(target), via);
  const type = typeOfRecord(walk, record, context);
  if ("code" in type) return fault(walk, type.code, type.detail, via);
  const text = idOfRecord(type, record);
  if (typeof text === "object") return fault(walk, text.code, text.detail, via);
  const id = text === undefined ? iriOfWireId(type, record) : toRecordId(type.base, text);
  if (id !== undefined && type.base === undefined && !isIri(id) && !isBlank(id)) {
    const detail = `The id ${show(id)} is no IRI, and ${show(type.name)} has no "base" to make it one.`;
    return unmapped(walk, detail, [type.name]);
  }
  const lid = typeof record.lid === "string" ? `${type.family} ${record.lid}` : undefined;
  const create = (): Subject => ({
    node: id === undefined ? walk.fresh() : nodeOf(id),
    records: new Set(),
    stated: new Map(),
  });
  const subject = id === undefined ? ensure(walk.unnamed, lid ?? record, create) : ensure(walk.byId, id, create);
  if (lid !== undefined && !walk.unnamed.has(lid)) walk.unnamed.set(lid, subject);
  if (subject.records.has(record)) return subject.node;
  if (owner && via && id !== undefined && isReferenceBy(type.idKey, record)) {
    // A reference says nothing of its target, unless a reader could not tell the type without the class.
    if (type.class && asTargetOf(walk.schema, owner, via).typeWithoutClass(id) !== type) {
      walk.overlapping = true;
      walk.listener.onClass(subject.node, type.class);
    }
    if (type.idProperty && record.$id !== undefined) stateId(walk, subject.node, type, record);
    return subject.node;
  }
  walk.overlapping ||= subject.records.size > 0;
  subject.records.add(record);
  walk.queue.push({ subject, type, record, values: record });
  return subject.node;
}

/** A record may have only its wire id. It then gets the IRI that a server would give it. */
function iriOfWireId({ base, idProperty }: Type, record: Members): string | undefined {
  const id = idProperty && idText(record.$id);
  return id === undefined ? undefined : toIri(base, id);
}

/** Says what a record's wire id is, if it has one. */
export function stateId(walk: RecordWalk, node: Node, type: Type, record: Members): void {
  const held = node.termType === "NamedNode" ? idText(heldId(type, record)) : undefined;
  const id = wireIdOf(type, record, held);
  if (id === undefined || !type.idProperty) return;
  // Each reference to the node says it again.
  walk.overlapping = true;
  walk.listener.onField(node, type, type.idProperty, [literal(id)], record);
}
