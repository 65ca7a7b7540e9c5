// From a node's classes to its type. See `spec-notes/type.md`.
import { ensure } from "../jsonapi/json.ts";
import { holderOf, single } from "../metatype/context.ts";
import { type Context, type Model, mostSpecific, type Property, type Type } from "../metatype/model.ts";
import { typesIn } from "../metatype/paths.ts";
import type { Statements } from "./graph.ts";
import { TYPE } from "./terms.ts";

/** What RDF conversion looks up in a model. */
export interface Schema {
  /** The types of each declared class. */
  readonly byClass: ReadonlyMap<string, readonly Type[]>;
  /** Each type's place in the order of declaration. */
  readonly rank: ReadonlyMap<Type, number>;
  /** For each type, the properties that read one predicate in one direction. The key is `edgeKey`'s. */
  readonly byEdge: ReadonlyMap<Type, ReadonlyMap<string, readonly Property[]>>;
  /** The properties that may give a triple which another property or a class gives too. */
  readonly overlapping: ReadonlySet<Property>;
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
    for (const property of type.byKey.values())
      if (property.predicate) ensure(edges, edgeKey(property), () => []).push(property);
  }
  const overlapping = [...byEdge.values()]
    .flatMap((edges) => [...edges.values()])
    .flatMap((sharers) =>
      sharers.filter(({ inverse, predicate }) => inverse || predicate === TYPE || sharers.length > 1),
    );
  const schema = {
    byClass,
    byEdge,
    overlapping: new Set(overlapping),
    rank: new Map(types.map((type, index) => [type, index])),
  };
  schemas.set(model, schema);
  return schema;
}

/** The properties of a type that read the same triples as this one, itself included. */
export function sharersOf(schema: Schema, type: Type, property: Property): readonly Property[] {
  return schema.byEdge.get(type)?.get(edgeKey(property)) ?? [property];
}

/** The types of a node's declared classes. */
export function declaredTypes(schema: Schema, statements: Statements | undefined): readonly Type[] {
  const classes = statements?.get(TYPE) ?? [];
  return classes.flatMap((value) => (value.termType === "NamedNode" && schema.byClass.get(value.value)) || []);
}

/** Of a node's declared types, the one that it has in a context: the most specific, then the first declared. */
export function typeAmong(schema: Schema, declared: readonly Type[], context: Context): Type | undefined {
  const fitting = declared.filter(({ name }) => context.candidates.has(name));
  if (fitting.length < 2) return fitting[0];
  return mostSpecific(fitting).sort((a, b) => (schema.rank.get(a) ?? 0) - (schema.rank.get(b) ?? 0))[0];
}

/** The type of a node with no declared class: a type for such nodes, the one whose base holds it, or the one that is named. */
export function typeWithoutClass(contexts: readonly Context[], node: string): Type | undefined {
  const [first] = contexts;
  if (contexts.length === 1 && first?.sole) return first.sole;
  const candidates = typesIn(contexts);
  const classless = candidates.filter((type) => type.class === null);
  if (classless.length > 0) return holderOf(classless, node) ?? classless[0];
  return holderOf(candidates, node) ?? single([...new Set(contexts.flatMap(({ named }) => named))]);
}

/** The contexts among which a linked node with no class is placed: those of every relationship on the predicate. */
export function targetContexts(sharers: readonly Property[]): Context[] {
  return sharers.flatMap((sharer) => (sharer.kind === "relationship" ? sharer.targets : []));
}
