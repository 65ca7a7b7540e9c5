// The one rule that gives a node its type. See `spec-notes/type.md`. The stores' membership tests are derived from it.

import { ensure } from "../../jsonapi/json.ts";
import { holderOf, single } from "../../metatype/context.ts";
import { type Context, mostSpecific, type Relationship, type Type } from "../../metatype/model.ts";
import { typesIn } from "../../metatype/paths.ts";
import { edgesOf } from "../binding/index.ts";
import type { Graph } from "../graph.ts";
import { idOf, isNode, TYPE, type Value } from "../terms.ts";
import { type Schema, sharersOf } from "./schema.ts";

/** A graph, with the schema to read it by. */
export interface TypedGraph {
  readonly schema: Schema;
  readonly graph: Graph;
}

/** Where a node is met: in a collection, or as the target of a relationship. */
export interface Place {
  /** The types that may stand there. */
  readonly context: Context;
  /** The type there of a node with no declared class. It depends on the node's IRI alone. */
  typeWithoutClass(node: string): Type | undefined;
}

/** The types of a node's declared classes. */
export function declaredTypes({ schema, graph }: TypedGraph, node: string): readonly Type[] {
  const typesOf = (value: Value): readonly Type[] =>
    (value.termType === "NamedNode" && schema.byClass.get(value.value)) || [];
  const classes = graph.valuesOf(node, TYPE);
  // Most nodes have one class, and `flatMap` is slow.
  return classes.length === 1 && classes[0] ? typesOf(classes[0]) : classes.flatMap(typesOf);
}

/** The type of a node at a place. Of its declared classes, the most specific counts, and then the first declared. */
export function typeAt(typed: TypedGraph, node: string, place: Place): Type | undefined {
  const declared = declaredTypes(typed, node);
  if (declared.length === 0) return place.typeWithoutClass(node);
  const fitting = declared.filter(({ name }) => place.context.candidates.has(name));
  if (fitting.length < 2) return fitting[0];
  return mostSpecific(fitting).sort((a, b) => compareDeclared(typed.schema, a, b))[0];
}

/** Orders types as the description declares them. */
export function compareDeclared({ rank }: Schema, a: Type, b: Type): number {
  return (rank.get(a) ?? 0) - (rank.get(b) ?? 0);
}

/** A collection. A node with no class is in it only under a classless type, and not if another such type's base holds it. */
export function inCollection({ classless }: Schema, context: Context): Place {
  return {
    context,
    typeWithoutClass(node) {
      const holders = classless.filter(({ base }) => base !== undefined && node.startsWith(base));
      const longest = Math.max(...holders.map(({ base = "" }) => base.length));
      const possible = holders.length > 0 ? holders.filter(({ base }) => base?.length === longest) : classless;
      const fitting = possible.filter(({ name }) => context.candidates.has(name));
      return holderOf(fitting, node) ?? fitting[0];
    },
  };
}

const targetPlaces = new WeakMap<Type, Map<Relationship, Place>>();

/** The far end of a relationship. It is the same object each time, so what is worked out for it can be kept. */
export function asTargetOf(schema: Schema, owner: Type, relationship: Relationship): Place {
  const places = ensure(targetPlaces, owner, () => new Map<Relationship, Place>());
  return ensure(places, relationship, () => createTargetPlace(schema, owner, relationship));
}

/** A node with no class is placed among the targets of every relationship on the predicate. */
function createTargetPlace(schema: Schema, owner: Type, relationship: Relationship): Place {
  const contexts = sharersOf(schema, owner, relationship).flatMap((sharer) =>
    sharer.kind === "relationship" ? sharer.targets : [],
  );
  return {
    context: relationship.targets,
    typeWithoutClass(node) {
      const type = assumedType(contexts, node);
      // An id on a predicate is looked up among the nodes of a class, so a node with none could not be found again.
      return type && !(type.idProperty && type.class) ? relationship.targets.candidates.get(type.name) : undefined;
    },
  };
}

/** The type to assume for a node with no class: a classless type, the one whose base holds it, or the one that is named. */
export function assumedType(contexts: readonly Context[], node: string): Type | undefined {
  const [first] = contexts;
  if (contexts.length === 1 && first?.sole) return first.sole;
  const candidates = typesIn(contexts);
  const classless = candidates.filter((type) => type.class === null);
  if (classless.length > 0) return holderOf(classless, node) ?? classless[0];
  return holderOf(candidates, node) ?? single([...new Set(contexts.flatMap(({ named }) => named))]);
}

/** The type that a node has in a collection by its own triples. A node with no triples is in no collection. */
export function ownType(typed: TypedGraph, node: string, context: Context): Type | undefined {
  const type = typeAt(typed, node, inCollection(typed.schema, context));
  return type?.class === null && !isSubject(typed, node, type) ? undefined : type;
}

/** Looks at the single values first, so that a graph that loads on demand seldom needs the whole node. */
function isSubject({ graph }: TypedGraph, node: string, type: Type): boolean {
  const edges = [...type.byKey.values()].filter(({ many }) => !many).flatMap(edgesOf);
  const counts = edges.filter(({ inverse }) => !inverse).map(({ predicate }) => graph.valuesOf(node, predicate).length);
  if (counts.some((count) => count > 0)) return true;
  return !graph.incomplete && graph.about(node) !== undefined;
}

/** The type that a value has as a target of a relationship, if it is one. */
export function targetType(typed: TypedGraph, owner: Type, relationship: Relationship, term: Value): Type | undefined {
  return isNode(term) ? typeAt(typed, idOf(term), asTargetOf(typed.schema, owner, relationship)) : undefined;
}
