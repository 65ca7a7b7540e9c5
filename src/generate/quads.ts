// The fast path of `toQuads`, which makes a document to quads about three times as fast as the walk in `statements.ts`.
// It takes records that have whole IRIs and fields of one triple for each value, and gives up at anything else.
// It runs no hook, so the walk can then start afresh. Below, `undefined` and `false` mean "give up".
import { isObject, listOf, type Members } from "../jsonapi/json.ts";
import type { Index } from "../metatype/identity.ts";
import { isIri } from "../metatype/ids.ts";
import type { Attribute, Context, Model, Property, Relationship, Type } from "../metatype/model.ts";
import { isReferenceBy } from "../metatype/records.ts";
import { RDF } from "../metatype/vocabulary.ts";
import { each, evaluate, quote } from "./code.ts";
import { indexForRecords } from "./table.ts";

/** An RDF term. This file only passes them on. */
type Term = object;

/** What `src/rdf` knows, and this folder may not import. */
export interface QuadSteps<Quad> {
  namedNode(iri: string): Term;
  quad(subject: Term, predicate: Term, object: Term, graph: Term): Quad;
  classesOf(type: Type): readonly string[];
  /** The edge of a field whose binding gives each value one triple. */
  soleEdgeOf(property: Property): { readonly predicate: string; readonly inverse: boolean } | undefined;
  /** Makes the term of one checked value. */
  termWriterOf(attribute: Attribute): (value: unknown) => Term | undefined;
  /** The terms of an attribute's checked values. Gives nothing if one is out of range, or comes twice. */
  distinctTermsOf(attribute: Attribute, value: unknown): readonly Term[] | undefined;
  /** True if another field or a class may give the same triple. */
  overlaps(property: Property): boolean;
  /** True if a reader could tell the type of a reference only by its class. */
  needsClass(owner: Type, via: Relationship, type: Type, id: string): boolean;
}

/** One node, with the one record that describes it. It is a class for the reason that `Indexed` gives. */
class Subject {
  /** A node is one node whatever its type, so all count as one family. */
  readonly family = 0;
  record: Members | undefined = undefined;
  /** The number of the to-many that has last linked to it. */
  linkedBy = -1;

  constructor(
    readonly key: string,
    readonly node: Term,
    public type: Type,
  ) {}
}

/** The state of one call. */
interface Walk<Quad = unknown> {
  readonly steps: QuadSteps<Quad>;
  readonly graph: Term;
  readonly depth: number;
  /** Someone listens for warnings, so a record that would cause one is left to the general walk. */
  readonly warns: boolean;
  readonly subjects: Index<Subject>;
  readonly queue: Subject[];
  readonly quads: Quad[];
  /** How many to-manys have been described. */
  lists: number;
  /** Two fields may have given one triple. */
  overlapping: boolean;
}

/** The generated function of a type, which adds the quads of one record. */
type Describe = (walk: Walk, subject: Subject) => boolean;

/** The quads of some records and of all that they reach, if every one is regular. */
export function quadsFastPath<Quad>(
  model: Model,
  data: unknown,
  context: Context,
  { steps, graph, warns }: Pick<Walk<Quad>, "steps" | "graph" | "warns">,
): Pick<Walk<Quad>, "quads" | "overlapping"> | undefined {
  if (model.typeOf) return undefined;
  const roots = listOf(data);
  const subjects = indexForRecords<Subject>(roots.length);
  const { depth } = model.limits;
  const walk: Walk<Quad> = { steps, graph, depth, warns, subjects, queue: [], quads: [], lists: 0, overlapping: false };
  for (const root of roots) if (!reach(walk, root, context)) return undefined;
  for (const subject of walk.queue) if (!describerOf(subject.type, steps)?.(walk, subject)) return undefined;
  return walk;
}

/** Gives the subject of a record, and queues the record if it is new. A target comes `via` its `owner`'s relationship. */
function reach(walk: Walk, record: unknown, context: Context, owner?: Type, via?: Relationship): Subject | undefined {
  if (!isObject(record) || record.lid !== undefined || record.toHexString !== undefined) return undefined;
  const { sole, candidates } = context;
  const type = record.type === undefined || record.type === sole?.name ? sole : candidates.get(record.type as string); // Any other value finds none.
  if (!type || type.idParts || type.idProperty) return undefined;
  const id = record[type.idKey];
  if (typeof id !== "string") return undefined;
  let subject = walk.subjects.get(0, id);
  if (subject === undefined) {
    if (!isIri(id)) return undefined;
    subject = new Subject(id, walk.steps.namedNode(id), type);
    walk.subjects.put(0, id, subject);
  }
  if (subject.record === record) return subject;
  if (owner && via && isReferenceBy(type.idKey, record))
    return type.class && walk.steps.needsClass(owner, via, type, id) ? undefined : subject;
  if (subject.record) return undefined;
  subject.type = type;
  subject.record = record;
  walk.queue.push(subject);
  return subject;
}

function describerOf(type: Type, steps: QuadSteps<unknown>): Describe | undefined {
  type.plans.quads ??= generateDescriber(type, steps) ?? false;
  return (type.plans.quads as Describe | false) || undefined; // Only the line above sets it.
}

function generateDescriber(type: Type, steps: QuadSteps<unknown>): Describe | undefined {
  const properties = [...type.byKey.values()];
  const isRegular = type.class !== undefined && !type.open && !type.options.outgoing?.compute;
  if (!isRegular || properties.some(({ shadowed }) => shadowed)) return undefined;
  const classes = steps.classesOf(type);
  return evaluate(
    { ...steps, type, properties, reach },
    `const rdfType = namedNode(${quote(`${RDF}type`)});
    ${each(classes, (iri, index) => `const class${index} = namedNode(${quote(iri)});`)}
    ${each(properties, constantsCode)}

    return function describe(walk, { node, record }) {
      const { quads, graph, depth } = walk;
      if (walk.warns && (record.$meta !== undefined || record.$links !== undefined || record.$relationships !== undefined))
        return false;
      ${each(classes, (_, index) => `quads.push(quad(node, rdfType, class${index}, graph));`)}
      let held;
      ${each(properties, (property, index) => fieldCode(property, index, steps))}
      return true;
    };`,
  );
}

function isSingle(property: Property): boolean {
  return property.kind === "attribute" && !property.many && property.type !== "langString";
}

function constantsCode(property: Property, index: number): string {
  return `const property${index} = properties[${index}], edge${index} = soleEdgeOf(property${index});
    const predicate${index} = edge${index} && namedNode(edge${index}.predicate);
    ${isSingle(property) ? `const read${index} = property${index}.read, termOf${index} = termWriterOf(property${index});` : ""}`;
}

function fieldCode(property: Property, index: number, steps: QuadSteps<unknown>): string {
  const edge = steps.soleEdgeOf(property);
  const foreignKey = property.kind === "relationship" ? property.foreignKey : undefined;
  const body =
    property.kind === "attribute" ? attributeCode(property, index) : relationshipCode(property, index, edge?.inverse);
  return `held = record[${quote(property.key)}];
    ${foreignKey === undefined ? "" : `if (held === undefined) held = record[${quote(foreignKey)}];`}
    if (held !== undefined && held !== null) {
      ${steps.overlaps(property) ? "walk.overlapping = true;" : ""}
      ${edge ? body : "return false;"}
    }`;
}

function attributeCode(attribute: Attribute, index: number): string {
  if (isSingle(attribute))
    return `const value = read${index}(held, false, depth);
      const term = value === undefined ? undefined : termOf${index}(value);
      if (term === undefined) return false;
      quads.push(quad(node, predicate${index}, term, graph));`;
  return `const value = property${index}.read(held, false, depth);
    const terms = value === undefined ? undefined : distinctTermsOf(property${index}, value);
    if (terms === undefined) return false;
    for (const term of terms) quads.push(quad(node, predicate${index}, term, graph));`;
}

function relationshipCode({ many }: Relationship, index: number, inverse: boolean | undefined): string {
  const [subject, object] = inverse ? ["target.node", "node"] : ["node", "target.node"];
  const add = `quads.push(quad(${subject}, predicate${index}, ${object}, graph));`;
  const find = (
    item: string,
  ): string => `const target = reach(walk, ${item}, property${index}.targets, type, property${index});
    if (target === undefined) return false;`;
  if (!many) return `${find("held")}\n${add}`;
  return `if (!Array.isArray(held)) return false;
    const list = walk.lists++;
    for (const item of held) {
      ${find("item")}
      if (target.linkedBy === list) return false;
      target.linkedBy = list;
      ${add}
    }`;
}
