// The look-ups into a model that reading and writing RDF need.
import { ensure, listOf } from "../../jsonapi/json.ts";
import type { Model, Property, Type } from "../../metatype/model.ts";
import { TYPE } from "../terms.ts";

/** What RDF conversion looks up in a model. */
export interface Schema {
  /** The types of each declared class. */
  readonly byClass: ReadonlyMap<string, readonly Type[]>;
  /** The types for nodes with no class. */
  readonly classless: readonly Type[];
  /** Each type's place in the order of declaration. */
  readonly rank: ReadonlyMap<Type, number>;
  /** For each type, the properties that read one predicate in one direction. The key is `edgeKey`'s. */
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

/** A predicate with its direction, as a SPARQL path writes it. */
export function edgeKey({ predicate, inverse }: Pick<Property, "predicate" | "inverse">): string {
  return inverse ? `^${predicate}` : String(predicate);
}

/** The schema of a model, worked out on first use so that the core need not carry it. */
export function schemaOf(model: Model): Schema {
  const known = schemas.get(model);
  if (known) return known;
  const types = [...model.types.values()];
  const byClass = new Map<string, Type[]>();
  const byEdge = new Map<Type, Map<string, Property[]>>();
  for (const type of types) {
    if (type.class) ensure(byClass, type.class, () => []).push(type);
    const edges = ensure(byEdge, type, () => new Map());
    for (const property of [...type.byKey.values(), ...listOf(type.idProperty)])
      if (property.predicate) ensure(edges, edgeKey(property), () => []).push(property);
  }
  const overlapping = [...byEdge.values()]
    .flatMap((edges) => [...edges.values()])
    .flatMap((sharers) =>
      sharers.filter(({ inverse, predicate }) => inverse || predicate === TYPE || sharers.length > 1),
    );
  const properties = types.flatMap((type) => [...type.byKey.values()]);
  const predicatesOf = (some: readonly Property[]): Set<string> =>
    new Set(some.flatMap(({ predicate }) => predicate ?? []));
  const schema = {
    byClass,
    classless: types.filter((type) => type.class === null),
    linkPredicates: predicatesOf(properties.filter(({ kind }) => kind === "relationship")),
    listPredicates: predicatesOf(properties.filter(({ ordered }) => ordered)),
    nodePredicates: [...predicatesOf(properties.filter(({ kind, ordered }) => kind === "relationship" || ordered))],
    hasStoredIds: types.some(({ idProperty }) => idProperty),
    byEdge,
    overlapping: new Set(overlapping),
    rank: new Map(types.map((type, index) => [type, index])),
  };
  schemas.set(model, schema);
  return schema;
}

/** The classes that a resource of a type is written with. */
export function classesWritten(type: Type): string[] {
  return [...new Set((type.writesSuperclasses ? type.lineage : [type]).flatMap((each) => each.class ?? []))];
}

/** The properties of a type that read the same triples as this one, itself included. */
export function sharersOf(schema: Schema, type: Type, property: Property): readonly Property[] {
  return schema.byEdge.get(type)?.get(edgeKey(property)) ?? [property];
}
