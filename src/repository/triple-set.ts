import type { Quad } from "@rdfjs/types";
import { ensure } from "../jsonapi/json.ts";
import { idOf, isNode, keyOf, type Node, namedNode, quad, type Triple } from "../rdf/terms.ts";

/** By one end of a triple, then by its predicate, then by the key of its other end. */
type TripleIndex = Map<string, Map<string, Map<string, Triple>>>;

/** A set of triples that can be looked up from either end. It gives back the very terms that it was given. */
export interface TripleSet {
  add(triple: Triple): void;
  /** True if it was there. */
  delete(triple: Triple): boolean;
  has(triple: Triple): boolean;
  /** The triples of a subject, on one predicate or on all. */
  from(subject: string, predicate?: string): Triple[];
  /** The triples whose object is this node, on one predicate or on all. */
  to(object: string, predicate?: string): Triple[];
  all(): Triple[];
}

/** Starts a set with the triples of some quads. Those with a triple term are left out. */
export function createTripleSet(quads: readonly Quad[] = []): TripleSet {
  const bySubject: TripleIndex = new Map();
  const byObject: TripleIndex = new Map();
  const slotOf = (index: TripleIndex, node: Node, predicate: string): Map<string, Triple> => {
    const byPredicate = ensure(index, idOf(node), () => new Map());
    return ensure(byPredicate, predicate, () => new Map());
  };
  const lookUp = (index: TripleIndex, node: string, predicate: string | undefined): Triple[] => {
    const slots = index.get(node);
    if (!slots) return [];
    if (predicate !== undefined) return [...(slots.get(predicate)?.values() ?? [])];
    return [...slots.values()].flatMap((slot) => [...slot.values()]);
  };
  const set: TripleSet = {
    add(triple) {
      const { subject, predicate, object } = triple;
      slotOf(bySubject, subject, predicate).set(keyOf(object), triple);
      if (isNode(object)) slotOf(byObject, object, predicate).set(idOf(subject), triple);
    },
    delete({ subject, predicate, object }) {
      if (isNode(object)) byObject.get(idOf(object))?.get(predicate)?.delete(idOf(subject));
      return bySubject.get(idOf(subject))?.get(predicate)?.delete(keyOf(object)) ?? false;
    },
    has: ({ subject, predicate, object }) => bySubject.get(idOf(subject))?.get(predicate)?.has(keyOf(object)) ?? false,
    from: (subject, predicate) => lookUp(bySubject, subject, predicate),
    to: (object, predicate) => lookUp(byObject, object, predicate),
    all: () => [...bySubject.keys()].flatMap((subject) => set.from(subject)),
  };
  for (const { subject, predicate, object } of quads) {
    if (isNode(subject) && (isNode(object) || object.termType === "Literal"))
      set.add({ subject, predicate: predicate.value, object });
  }
  return set;
}

/** A triple as an RDF/JS quad in the default graph. */
export function toQuad({ subject, predicate, object }: Triple): Quad {
  return quad(subject, namedNode(predicate), object);
}
