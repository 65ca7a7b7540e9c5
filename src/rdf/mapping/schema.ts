// The look-ups into a model that reading and writing RDF need.

import { ensure, listOf } from "../../jsonapi/json.ts";
import { single } from "../../metatype/context.ts";
import type { Model, Property, Type } from "../../metatype/model.ts";
import { keyOfEdge } from "../binding/binding.ts";
import { edgesOf, hasInverseEdge, holdsClasses, isStored, predicatesOf } from "../binding/index.ts";
import type { Edge } from "../terms.ts";

/** What RDF conversion looks up in a model. */
export interface Schema {
  /** The types of each declared class. */
  readonly byClass: ReadonlyMap<string, readonly Type[]>;
  /** The types for nodes with no class. */
  readonly classless: readonly Type[];
  /** Each type's place in the order of declaration. */
  readonly rank: ReadonlyMap<Type, number>;
  /** For each type, the properties that read one predicate in one direction. The key is `keyOfEdge`'s. */
  readonly byEdge: ReadonlyMap<Type, ReadonlyMap<string, readonly Property[]>>;
  /** The properties that may give a triple which another property or a class gives too. */
  readonly overlapping: ReadonlySet<Property>;
  /** Some type has an `idPredicate`. */
  readonly hasStoredIds: boolean;
  /** The predicates of the relationships, and those of the ordered properties. */
  readonly linkPredicates: ReadonlySet<string>;
  readonly listPredicates: ReadonlySet<string>;
  /** Both of those. */
  readonly nodePredicates: readonly string[];
}

const schemas = new WeakMap<Model, Schema>();

/** The schema of a model, worked out on first use so that the core need not carry it. */
export function schemaOf(model: Model): Schema {
  return ensure(schemas, model, () => createSchema(model));
}

function createSchema(model: Model): Schema {
  const types = [...model.types.values()];
  const byClass = new Map<string, Type[]>();
  const byEdge = new Map<Type, Map<string, Property[]>>();
  for (const type of types) {
    if (type.class) ensure(byClass, type.class, () => []).push(type);
    const edges = ensure(byEdge, type, () => new Map());
    for (const property of storedFieldsOf(type))
      for (const edge of edgesOf(property)) ensure(edges, keyOfEdge(edge), () => []).push(property);
  }
  const overlapping = [...byEdge.values()]
    .flatMap((edges) => [...edges.values()])
    .flatMap((sharers) => sharers.filter((each) => sharers.length > 1 || hasInverseEdge(each) || holdsClasses(each)));
  const properties = types.flatMap((type) => [...type.byKey.values()]);
  const linkPredicates = new Set(predicatesOf(properties.filter(({ kind }) => kind === "relationship")));
  const listPredicates = new Set(properties.flatMap(edgesOf).flatMap(({ predicate, list }) => (list ? predicate : [])));
  return {
    byClass,
    classless: types.filter((type) => type.class === null),
    linkPredicates,
    listPredicates,
    nodePredicates: [...linkPredicates, ...listPredicates],
    hasStoredIds: types.some(({ idProperty }) => idProperty),
    byEdge,
    overlapping: new Set(overlapping),
    rank: new Map(types.map((type, index) => [type, index])),
  };
}

/** The classes that a resource of a type is written with. */
export function classesWritten(type: Type): readonly string[] {
  if (!type.writesSuperclasses) return listOf(type.class);
  return [...new Set(type.lineage.flatMap((each) => each.class ?? []))];
}

/** The fields of a type that triples hold, its stored id among them. */
export function storedFieldsOf(type: Type): Property[] {
  return [...type.byKey.values(), ...listOf(type.idProperty)].filter(isStored);
}

/** The fields of a type that read one of some edges. */
export function fieldsOn(
  schema: Schema,
  type: Type,
  edges: readonly Pick<Edge, "predicate" | "inverse">[],
): readonly Property[] {
  const byEdge = schema.byEdge.get(type);
  const groups = edges.map((edge) => byEdge?.get(keyOfEdge(edge)) ?? []);
  return single(groups) ?? [...new Set(groups.flat())];
}

/** The fields of a type that read the same triples as this one, itself included. */
export function sharersOf(schema: Schema, type: Type, property: Property): readonly Property[] {
  const sharers = fieldsOn(schema, type, edgesOf(property));
  return sharers.length > 0 ? sharers : [property];
}
