// Gives the quads of usual records by generated code, or gives up. It runs no hook, so the general walk can start afresh.
import type { Members } from "../jsonapi/json.ts";
import type { Index } from "../metatype/identity.ts";
import { isIri } from "../metatype/ids.ts";
import type { Attribute, Context, Property, Relationship, Type } from "../metatype/model.ts";
import { isReferenceBy } from "../metatype/records.ts";
import { type Describe, describerOf } from "./describer.ts";
import { tableForRecords } from "./table.ts";

/** An RDF term. This folder only passes them on. */
type Term = object;

/** What `src/rdf` knows, and this folder may not import. */
export interface QuadSteps<Quad = unknown> {
  readonly namedNode: (iri: string) => Term;
  quad(subject: Term, predicate: Term, object: Term, graph: Term): Quad;
  readonly classesOf: (type: Type) => readonly string[];
  /** Makes the term of one checked value. */
  readonly termWriterOf: (attribute: Attribute) => (value: unknown) => Term | undefined;
  /** The terms of an attribute's checked list. Gives nothing if one is out of range, or comes twice. */
  readonly distinctTermsOf: (attribute: Attribute, value: unknown) => readonly Term[] | undefined;
  /** Tells whether another field or a class may give the same triple. */
  readonly overlaps: (property: Property) => boolean;
  /** Tells whether a reader could tell the type of a reference only by its class. */
  readonly needsClass: (owner: Type, via: Relationship, type: Type, id: string) => boolean;
}

/** One node, with the record that is described for it. */
class UsualSubject {
  record: Members | undefined = undefined;
  describe: Describe | undefined = undefined;
  /** The number of the to-many that has last linked to it. */
  linkedBy = -1;

  /** A node is one node whatever its type, so all count as one family. */
  readonly family = 0;

  constructor(
    readonly key: string,
    readonly node: Term,
  ) {}
}

/** The state of one call. */
export class Describing<Quad = unknown> {
  readonly quads: Quad[] = [];
  readonly queue: UsualSubject[] = [];
  readonly subjects: Index<UsualSubject>;
  /** How many to-manys have been described. */
  lists = 0;
  overlapping = false;

  constructor(
    readonly steps: QuadSteps<Quad>,
    readonly graph: Term,
    readonly depth: number,
    /** Someone listens for warnings, so a record that would cause one is not usual. */
    readonly warns: boolean,
    count: number,
  ) {
    this.subjects = tableForRecords(count);
  }

  /** Gives the subject of a record that has a whole IRI, and queues the record if it is new. */
  reach(record: Members, type: Type, id: unknown, owner?: Type, via?: Relationship): UsualSubject | undefined {
    if (typeof id !== "string" || type.idParts || type.idProperty) return undefined;
    const { subjects, steps } = this;
    let subject = subjects.get(0, id);
    if (subject?.record === record) return subject;
    if (subject === undefined) {
      if (!isIri(id)) return undefined;
      subject = new UsualSubject(id, steps.namedNode(id));
      subjects.put(0, id, subject);
    }
    if (owner && via && isReferenceBy(type.idKey, record))
      return type.class && steps.needsClass(owner, via, type, id) ? undefined : subject;
    if (subject.record) return undefined;
    subject.record = record;
    subject.describe = describerOf(type, steps);
    this.queue.push(subject);
    return subject;
  }
}

/** Fills in the quads of some primary records and of all that they reach. Tells whether every record was usual. */
function describeAll(describing: Describing, roots: readonly unknown[], context: Context): boolean {
  for (const root of roots) {
    if (root?.constructor !== Object) return false;
    const record = root as Members; // It is a plain object.
    const type = record.type === undefined ? context.sole : context.candidates.get(record.type as string); // Any other value finds none.
    if (!type || record.lid !== undefined || record.toHexString !== undefined) return false;
    if (!describing.reach(record, type, record[type.idKey])) return false;
  }
  for (const { describe, record, node } of describing.queue) if (!describe?.(describing, record, node)) return false;
  return true;
}

/** What a call of `toQuads` is given. */
export interface QuadsWanted {
  readonly roots: readonly unknown[];
  readonly context: Context;
  readonly graph: Term;
  readonly depth: number;
  readonly warns: boolean;
}

/** The quads of some records, if all are usual. With `overlapping`, a triple may be there twice. */
export function usualQuads<Quad>(
  steps: QuadSteps<Quad>,
  { roots, context, graph, depth, warns }: QuadsWanted,
): { quads: Quad[]; overlapping: boolean } | undefined {
  const describing = new Describing(steps, graph, depth, warns, roots.length);
  return describeAll(describing, roots, context) ? describing : undefined;
}
