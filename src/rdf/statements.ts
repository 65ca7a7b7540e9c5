// Walks records and tells what each says in RDF terms. `toQuads` makes quads of that; a store, changes.
import type { ErrorObject } from "../jsonapi/document.ts";
import type { ErrorCode } from "../jsonapi/error.ts";
import { isObject, listOf, type Members, plainJson, pointer, show, type Token } from "../jsonapi/json.ts";
import { MAX_DEPTH } from "../jsonapi/limits.ts";
import { disagreement } from "../jsonapi/merge.ts";
import { addFault, addWarning, createReport, finish, type Report } from "../jsonapi/report.ts";
import { escapeLocal, isBlank, isIri, toRecordId } from "../metatype/ids.ts";
import type { Attribute, Context, Model, Property, Relationship, Type } from "../metatype/model.ts";
import { attributeOf } from "../metatype/property.ts";
import { heldId, heldValue, idText, isReferenceBy, isUndeclaredKey } from "../metatype/records.ts";
import { asRecord, computed, heldTargets, type Source, typeOfRecord, wrongCardinality } from "../outgoing/source.ts";
import { type Schema, schemaOf, sharersOf, targetContexts, typeWithoutClass } from "./classes.ts";
import { naturalType, toTerms } from "./literals.ts";
import { distinctValues, freshNodes, type Node, nodeOf, type Value } from "./terms.ts";

/** What every walk of records takes. */
export interface WalkOptions {
  /** Handed to `compute` hooks. */
  context?: unknown;
  /** Hears of what RDF does not carry, grouped by cause. */
  onWarning?: (warning: ErrorObject) => void;
  /** @internal The records come from a request, so hooks that are meant for the way out must not touch them. */
  verbatim?: boolean;
}

/** Hears what records say. */
export interface Listener {
  onClass(node: Node, iri: string): void;
  /** A field that the record speaks of. It has no values if it is `null` or `[]`. */
  onField(node: Node, type: Type, property: Property, values: readonly Value[], record: Members): void;
}

/** One node, with the records that stand for it. */
interface Subject {
  readonly node: Node;
  /** The first record. A node that only references name has none. */
  record: Members | undefined;
  others: Set<Members> | undefined;
  /** What each field has been given, for a later copy of the record to be compared with. */
  said: Said | undefined;
}

/** A chain of fields with their values. */
interface Said {
  readonly property: Property;
  readonly values: readonly Value[];
  readonly previous: Said | undefined;
}

interface Walk extends Source {
  readonly schema: Schema;
  readonly report: Report;
  readonly fresh: () => Node;
  /** By record id, by type and `lid`, or for a record with neither, by the record itself. */
  readonly subjects: Map<unknown, Subject>;
  readonly queue: { subject: Subject; type: Type; record: Members }[];
  readonly listener: Listener;
  /** The index in the queue of the record in hand, and how many of the queue are primary. */
  position: number;
  primary: number | undefined;
  listed: boolean;
  overlapping: boolean;
}

/** Walks every record that the data reaches. `overlapping` tells whether two fields may have given one triple. */
export function statementsOf(
  model: Model,
  data: unknown,
  context: Context,
  options: WalkOptions,
  listener: Listener,
): { overlapping: boolean } {
  const walk: Walk = {
    model,
    roots: listOf(data),
    context,
    typeOf: options.verbatim ? undefined : model.typeOf,
    onConflict: undefined,
    seen: undefined,
    schema: schemaOf(model),
    report: createReport(),
    fresh: freshNodes(),
    subjects: new Map(),
    queue: [],
    listener,
    position: 0,
    primary: undefined,
    listed: Array.isArray(data),
    overlapping: false,
  };
  for (const [position, root] of walk.roots.entries()) {
    walk.position = position;
    if (isObject(root)) reach(walk, root, context);
    else fault(walk, "invalid-value", `Expected a record, not ${show(root)}.`);
  }
  walk.primary = walk.queue.length;
  walk.position = -1;
  for (const { subject, type, record } of walk.queue) {
    walk.position++;
    const { outgoing } = type.options;
    const fields =
      outgoing?.compute && !options.verbatim
        ? computed(type, record, outgoing, {
            type: type.name,
            as: "response",
            include: undefined,
            baseUrl: undefined,
            context: options.context,
          })
        : record;
    describe(walk, subject, type, fields);
    if (type.open) describeUndeclared(walk, subject.node, type, record);
  }
  finish(walk.report, options.onWarning);
  return walk;
}

function pointerTo({ position, primary = Infinity, listed }: Walk, property?: Property): string {
  const resource: Token[] =
    position >= primary ? ["included", position - primary] : listed ? ["data", position] : ["data"];
  return pointer(
    property ? [...resource, property.kind === "attribute" ? property.in : "relationships", property.name] : resource,
  );
}

function fault(walk: Walk, code: ErrorCode, detail: string, property?: Property): undefined {
  return addFault(walk.report, code, detail, pointerTo(walk, property));
}

/** A gap in the description is named once, however many records meet it. */
function unmapped(walk: Walk, detail: string, path: Token[]): undefined {
  const place = pointer(["types", ...path]);
  if (!walk.report.errors.some(({ source }) => source?.pointer === place))
    addFault(walk.report, "rdf-unmapped", detail, place);
}

/** Gives the node of a record or a bare id, and queues a record that has not been met. */
function reach(
  walk: Walk,
  target: unknown,
  context: Context,
  via?: { owner: Type; relationship: Relationship },
): Node | undefined {
  const record = asRecord(target);
  if (!record)
    return fault(walk, "invalid-value", `Expected a record or an id, not ${show(target)}.`, via?.relationship);
  const type = typeOfRecord(walk, record, context);
  if ("code" in type) return fault(walk, type.code, type.detail, via?.relationship);
  const held = heldId(type, record) ?? undefined;
  const text = idText(held);
  if (held !== undefined && text === undefined)
    return fault(walk, "invalid-id", `An id is a string or a number, not ${show(held)}.`, via?.relationship);
  // An id that has been met as an IRI needs no second look.
  let subject = walk.subjects.get(text);
  const id = text === undefined || subject ? text : toRecordId(type.base, text);
  const key = id ?? (typeof record.lid === "string" ? `${type.family} ${record.lid}` : record);
  if (key !== text) subject = walk.subjects.get(key);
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
      said: undefined,
    };
    walk.subjects.set(key, subject);
  }
  if (subject.record === record || subject.others?.has(record)) return subject.node;
  if (via && id !== undefined && isReferenceBy(type.idKey, record)) {
    // A reference says nothing of its target, unless a reader could not tell the type without the class.
    const contexts = targetContexts(sharersOf(walk.schema, via.owner, via.relationship));
    if (type.class && typeWithoutClass(contexts, id) !== type) {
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

function describe(walk: Walk, subject: Subject, type: Type, record: Members): void {
  const { node } = subject;
  if (type.class === undefined)
    unmapped(walk, `${show(type.name)} has no "class". Declare one, or null, or give the description a "vocab".`, [
      type.name,
    ]);
  else if (type.class !== null) walk.listener.onClass(node, type.class);
  if (record.$meta !== undefined || record.$links !== undefined || record.$relationships !== undefined) {
    addWarning(
      walk.report,
      "not-carried",
      "Links and meta are not RDF, unless a property declares them. They are skipped.",
      pointerTo(walk),
    );
  }
  for (const property of type.byKey.values()) {
    const held = property.kind === "attribute" ? heldValue(record, property) : heldTargets(record, property);
    if (held === undefined) continue;
    const values =
      held === null
        ? []
        : property.kind === "attribute"
          ? literalsOf(walk, property, held)
          : nodesOf(walk, type, property, held);
    if (values === undefined || property.predicate === null) continue;
    if (property.predicate === undefined) {
      const detail = `${show(property.key)} has no "predicate". Declare one, or null, or give the description a "vocab".`;
      if (values.length > 0) unmapped(walk, detail, [type.name, "properties", property.key]);
      continue;
    }
    state(walk, subject, type, property, values, record);
  }
}

function state(
  walk: Walk,
  subject: Subject,
  type: Type,
  property: Property,
  given: readonly Value[],
  record: Members,
): void {
  const values = property.ordered ? given : distinctValues(given);
  if (values.length < given.length) {
    addWarning(
      walk.report,
      "not-carried",
      `${show(property.key)} holds one value twice, and RDF keeps it once. Declare "ordered" to keep both.`,
      pointerTo(walk, property),
    );
  }
  let said = subject.others && subject.said;
  while (said && said.property !== property) said = said.previous;
  const earlier = said?.values;
  if (earlier === undefined) {
    walk.overlapping ||= walk.schema.overlapping.has(property);
    subject.said = { property, values, previous: subject.said };
    walk.listener.onField(subject.node, type, property, values, record);
  } else if (earlier.length !== values.length || earlier.some((value, index) => !value.equals(values[index]))) {
    addWarning(walk.report, "duplicate-resource", disagreement(type.name, [property.key]), pointerTo(walk, property));
  }
}

function literalsOf(walk: Walk, attribute: Attribute, held: unknown): Value[] | undefined {
  const value = attribute.read(held, false, walk.model.limits.depth);
  if (value === undefined)
    return fault(walk, "invalid-value", `Expected ${attribute.expected}, not ${show(held)}.`, attribute);
  return (
    toTerms(attribute, value) ??
    fault(walk, "invalid-value", `${show(held)} lies outside the range of <${attribute.datatype}>.`, attribute)
  );
}

function nodesOf(walk: Walk, owner: Type, relationship: Relationship, held: unknown): Node[] | undefined {
  if (relationship.many !== Array.isArray(held))
    return fault(walk, "invalid-value", wrongCardinality(relationship), relationship);
  const via = { owner, relationship };
  const nodes = listOf(held).map((target) => reach(walk, target, relationship.targets, via));
  return nodes.includes(undefined) ? undefined : (nodes as Node[]); // No gap is left.
}

/** An open type's undeclared field is a property in the vocabulary, typed by its JSON kind. */
function describeUndeclared(walk: Walk, node: Node, type: Type, record: Members): void {
  const { vocab } = walk.model;
  for (const [key, held] of Object.entries(record)) {
    if (held === undefined || typeof held === "function" || !isUndeclaredKey(type, key)) continue;
    if (vocab === undefined) {
      addWarning(
        walk.report,
        "not-carried",
        `The undeclared field ${show(key)} needs a "vocab" to have a predicate. It is skipped.`,
        pointerTo(walk),
      );
      continue;
    }
    const value = plainJson(held, Math.min(walk.model.limits.depth, MAX_DEPTH)) ?? held;
    const attribute = attributeOf(key, { type: naturalType(value), predicate: vocab + escapeLocal(key) });
    const values = value === null ? [] : literalsOf(walk, attribute, value);
    if (values) walk.listener.onField(node, type, attribute, values, record);
  }
}
