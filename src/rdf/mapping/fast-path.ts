// The fast path of `toQuads`, which makes a document to quads about twice as fast as the walk in `statements.ts`.
// It takes records that have whole IRIs and fields of one triple for each value, and gives up at anything else.
// It runs no hook and makes no fault or warning, so the walk can then start afresh. `undefined` and `false` mean "give up".
import type { NamedNode, Quad, Quad_Graph } from "@rdfjs/types";
import { indexForRecords } from "#generate";
import { isObject, listOf, type Members } from "../../jsonapi/json.ts";
import { type Index, MapIndex } from "../../metatype/identity.ts";
import { isIri } from "../../metatype/ids.ts";
import type { Attribute, Context, Model, Property, Relationship, Type } from "../../metatype/model.ts";
import { heldValue, isReferenceBy } from "../../metatype/records.ts";
import { heldTargets } from "../../outgoing/source.ts";
import { termWriterOf, toTerms } from "../literals.ts";
import { distinct, distinctValues, namedNode, quad, TYPE, tripleKey, type Value } from "../terms.ts";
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
  /** A field that the fast path does not take has none. */
  readonly predicate: NamedNode | undefined;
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
  readonly graph: Quad_Graph;
  /** Someone listens for warnings, so a record that would cause one is left to the general walk. */
  readonly warns: boolean;
  readonly subjects: Index<Subject>;
  readonly queue: Subject[];
  readonly quads: Quad[];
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
  const walk: Walk = { model, schema, graph, warns, subjects, queue: [], quads: [], overlapping: false };
  for (const root of roots) if (!reach(walk, root, context)) return undefined;
  for (const { node, type, record } of walk.queue) if (!record || !describe(walk, node, type, record)) return undefined;
  return walk.overlapping ? distinct(walk.quads, tripleKey) : walk.quads;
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
  for (const each of classes) walk.quads.push(quad(node, RDF_TYPE, each, walk.graph));
  for (const { property, predicate, toTerm } of fields) {
    const held = property.kind === "attribute" ? heldValue(record, property) : heldTargets(record, property);
    if (held === undefined || held === null) continue;
    if (!predicate) return false;
    walk.overlapping ||= walk.schema.overlapping.size > 0 && walk.schema.overlapping.has(property);
    const isAdded =
      property.kind === "attribute"
        ? addValues(walk, node, predicate, property, toTerm, held)
        : addLinks(walk, node, predicate, type, property, held);
    if (!isAdded) return false;
  }
  return true;
}

function addValues(
  walk: Walk,
  node: NamedNode,
  predicate: NamedNode,
  attribute: Attribute,
  toTerm: FieldTerms["toTerm"],
  held: unknown,
): boolean {
  const value = attribute.read(held, false, walk.model.limits.depth);
  if (value === undefined) return false;
  if (toTerm) {
    const term = toTerm(value);
    if (term) walk.quads.push(quad(node, predicate, term, walk.graph));
    return term !== undefined;
  }
  const terms = toTerms(attribute, value);
  if (!terms || distinctValues(terms).length < terms.length) return false;
  for (const term of terms) walk.quads.push(quad(node, predicate, term, walk.graph));
  return true;
}

function addLinks(
  walk: Walk,
  node: NamedNode,
  predicate: NamedNode,
  owner: Type,
  relationship: Relationship,
  held: unknown,
): boolean {
  if (relationship.many !== Array.isArray(held)) return false;
  const targets = listOf(held);
  for (const record of targets) {
    const target = reach(walk, record, relationship.targets, owner, relationship);
    if (!target || target.linkedFrom === targets) return false;
    target.linkedFrom = targets;
    const { graph } = walk;
    walk.quads.push(
      relationship.inverse ? quad(target.node, predicate, node, graph) : quad(node, predicate, target.node, graph),
    );
  }
  return true;
}

const termsByType = new WeakMap<Type, TypeTerms>();

function termsOf(type: Type): TypeTerms {
  let terms = termsByType.get(type);
  if (!terms) {
    const classes = classesWritten(type).map((iri) => namedNode(iri));
    terms = { classes, fields: Array.from(type.byKey.values(), fieldTermsOf) };
    termsByType.set(type, terms);
  }
  return terms;
}

function fieldTermsOf(property: Property): FieldTerms {
  const isSingle = property.kind === "attribute" && !property.many && property.type !== "langString";
  return {
    property,
    predicate: property.predicate && !property.ordered ? namedNode(property.predicate) : undefined,
    toTerm: isSingle ? termWriterOf(property) : undefined,
  };
}
