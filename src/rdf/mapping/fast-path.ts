// The fast path of `toQuads`, which makes a document to quads about twice as fast as the walk in `statements.ts`.
// It takes records that have whole IRIs and valid, distinct values, and gives up at anything else.
// It runs no hook and makes no fault or warning, so the walk can then start afresh. `undefined` and `false` mean "give up".

import type { NamedNode, Quad, Quad_Graph } from "@rdfjs/types";
import { indexForRecords } from "#generate";
import { ensure, isObject, listOf, type Members } from "../../jsonapi/json.ts";
import { type Index, MapIndex } from "../../metatype/identity.ts";
import { isIri } from "../../metatype/ids.ts";
import type { Attribute, Context, Model, Property, Relationship, Type } from "../../metatype/model.ts";
import { heldValue, isReferenceBy } from "../../metatype/records.ts";
import { heldTargets } from "../../outgoing/source.ts";
import type { Binding, TripleSink } from "../binding/binding.ts";
import { bindingOf } from "../binding/index.ts";
import { termWriterOf, toTerms } from "../literals.ts";
import { distinct, distinctValues, freshNodes, namedNode, quad, TYPE, tripleKey, type Value } from "../terms.ts";
import { asTargetOf } from "./node-type.ts";
import { classesWritten, type Schema, schemaOf } from "./schema.ts";

const RDF_TYPE = namedNode(TYPE);

/** The terms that all records of a type share. */
interface TypeTerms {
  readonly classes: readonly NamedNode[];
  readonly fields: readonly FieldTerms[];
}

interface FieldTerms {
  readonly property: Property;
  readonly binding: Binding;
  /** Set for an attribute that gives one term. */
  readonly toTerm: ((value: unknown) => Value | undefined) | undefined;
}

/** One node, with the one record that describes it. It is a class for the reason that `Indexed` gives. */
class Subject {
  /** A node is one node whatever its type, so all count as one family. */
  readonly family = 0;
  record: Members | undefined = undefined;
  /** The targets of the relationship that has last linked to it. */
  linkedFrom: readonly unknown[] | undefined = undefined;

  constructor(
    readonly key: string,
    readonly node: NamedNode,
    public type: Type,
  ) {}
}

/** The state of one call. */
interface Walk {
  readonly model: Model;
  readonly schema: Schema;
  readonly sink: TripleSink;
  /** Someone listens for warnings, so a record that would cause one is left to the general walk. */
  readonly warns: boolean;
  readonly subjects: Index<Subject>;
  readonly queue: Subject[];

  /** Two fields may have given one triple. */
  overlapping: boolean;
}

/** The quads of some records and of all that they reach, if every one is regular. */
export function quadsFastPath(
  model: Model,
  data: unknown,
  context: Context,
  graph: Quad_Graph,
  warns: boolean,
): Quad[] | undefined {
  if (model.typeOf) return undefined;
  const schema = schemaOf(model);
  const roots = listOf(data);
  const subjects = indexForRecords<Subject>(roots.length) ?? new MapIndex();
  const quads: Quad[] = [];
  const sink: TripleSink = {
    add: (subject, predicate, object) => quads.push(quad(subject, predicate, object, graph)),
    fresh: freshNodes(),
  };
  const walk: Walk = { model, schema, sink, warns, subjects, queue: [], overlapping: false };
  for (const root of roots) if (!reach(walk, root, context)) return undefined;
  for (const { node, type, record } of walk.queue) if (!record || !describe(walk, node, type, record)) return undefined;
  return walk.overlapping ? distinct(quads, tripleKey) : quads;
}

/** Gives the subject of a record, and queues the record if it is new. A target comes `via` its `owner`'s relationship. */
function reach(walk: Walk, record: unknown, context: Context, owner?: Type, via?: Relationship): Subject | undefined {
  if (!isObject(record) || record.lid !== undefined || record.toHexString !== undefined) return undefined;
  const type = record.type === undefined ? context.sole : context.candidates.get(record.type as string); // Any other value finds none.
  if (!type || type.idParts || type.idProperty) return undefined;
  const id = record[type.idKey];
  if (typeof id !== "string") return undefined;
  let subject = walk.subjects.get(0, id);
  if (subject === undefined) {
    if (!isIri(id)) return undefined;
    subject = new Subject(id, namedNode(id), type);
    walk.subjects.put(0, id, subject);
  }
  if (subject.record === record) return subject;
  if (owner && via && isReferenceBy(type.idKey, record)) {
    const needsClass = type.class && asTargetOf(walk.schema, owner, via).typeWithoutClass(id) !== type;
    return needsClass ? undefined : subject;
  }
  if (subject.record) return undefined;
  subject.type = type;
  subject.record = record;
  walk.queue.push(subject);
  return subject;
}

function describe(walk: Walk, node: NamedNode, type: Type, record: Members): boolean {
  if (type.class === undefined || type.open || type.options.outgoing?.compute) return false;
  if (walk.warns && (record.$meta !== undefined || record.$links !== undefined || record.$relationships !== undefined))
    return false;
  const { classes, fields } = termsOf(type);
  for (const each of classes) walk.sink.add(node, RDF_TYPE, each);
  for (const { property, binding, toTerm } of fields) {
    const held = property.kind === "attribute" ? heldValue(record, property) : heldTargets(record, property);
    if (held === undefined || held === null) continue;
    if (binding.edges.length === 0) return false;
    walk.overlapping ||= walk.schema.overlapping.size > 0 && walk.schema.overlapping.has(property);
    const values =
      property.kind === "attribute" ? literalsOf(walk, property, toTerm, held) : nodesOf(walk, type, property, held);
    if (!values) return false;
    if (values.length > 0) binding.write(node, values, walk.sink);
  }
  return true;
}

function literalsOf(
  walk: Walk,
  attribute: Attribute,
  toTerm: FieldTerms["toTerm"],
  held: unknown,
): Value[] | undefined {
  const value = attribute.read(held, false, walk.model.limits.depth);
  if (value === undefined) return undefined;
  if (toTerm) {
    const term = toTerm(value);
    return term && [term];
  }
  const terms = toTerms(attribute, value);
  return terms && distinctValues(terms).length === terms.length ? terms : undefined;
}

function nodesOf(walk: Walk, owner: Type, relationship: Relationship, held: unknown): Value[] | undefined {
  if (relationship.many !== Array.isArray(held)) return undefined;
  const nodes: Value[] = [];
  for (const record of listOf(held)) {
    const target = reach(walk, record, relationship.targets, owner, relationship);
    if (!target || target.linkedFrom === nodes) return undefined;
    target.linkedFrom = nodes;
    nodes.push(target.node);
  }
  return nodes;
}

const termsByType = new WeakMap<Type, TypeTerms>();

function termsOf(type: Type): TypeTerms {
  return ensure(termsByType, type, () => ({
    classes: classesWritten(type).map((iri) => namedNode(iri)),
    fields: Array.from(type.byKey.values(), fieldTermsOf),
  }));
}

function fieldTermsOf(property: Property): FieldTerms {
  const isSingle = property.kind === "attribute" && !property.many && property.type !== "langString";
  return {
    property,
    binding: bindingOf(property),
    toTerm: isSingle ? termWriterOf(property) : undefined,
  };
}
