// A description after `defineMetatypes`: every default filled in, every name resolved, every IRI whole.

import type { JsonApiObject } from "../jsonapi/document.ts";
import type { Limits } from "../jsonapi/limits.ts";
import type { AttributeDescription, Naming, RelationshipDescription, ValueTypeName } from "./description.ts";
import type { OptionsByType, TypeOf, ViewOptions } from "./options.ts";
import type { Codec } from "./values/codecs.ts";

/** The types that may stand at one place of a document. */
export interface Context {
  /** The types that the endpoint or the relationship names. Empty where it names none. */
  readonly named: readonly Type[];
  /** Those with their subtypes, by name, in the order of declaration. */
  readonly candidates: ReadonlyMap<string, Type>;
  /** The candidate, where there is a single one and the context names it. */
  readonly sole: Type | undefined;
}

/** What compiled attributes and relationships have in common. */
export interface Field {
  /** In a record. */
  readonly key: string;
  /** On the wire. */
  readonly name: string;
  readonly many: boolean;
  readonly ordered: boolean;
  readonly required: boolean;
  readonly readOnly: boolean;
  readonly writeOnly: boolean;
  readonly description: string | undefined;
  /** Every object inherits a member of this key, such as `constructor`. */
  readonly shadowed: boolean;
}

/** A compiled attribute. */
export interface Attribute extends Field, Codec {
  readonly kind: "attribute";
  /** Its description, with whole IRIs. `rdf/binding` tells from this which triples hold it, and nothing else does. */
  readonly declared: AttributeDescription;
  readonly type: ValueTypeName;
  readonly datatype: string | undefined;
  /** The only tags that its texts have, in lower case, if the description says. */
  readonly languages: readonly string[] | undefined;
  readonly in: "attributes" | "meta" | "links";
  /** It shows the resource's own IRI. It is read-only, and has no predicate. */
  readonly showsIri: boolean;
  /** It shows every value that fits it, even one that another field on its predicate shows too. */
  readonly sharesValues?: boolean;
  /** A query compares only its texts that have no tag and no datatype, so an index can find them. */
  readonly isPlainText?: boolean;
}

/** A compiled relationship. */
export interface Relationship extends Field {
  readonly kind: "relationship";
  /** As for an attribute. */
  readonly declared: RelationshipDescription;
  readonly targets: Context;
  readonly foreignKey: string | undefined;
  /** Its name, escaped for a URL. */
  readonly segment: string;
}

/** A compiled property. */
export type Property = Attribute | Relationship;

/** A type's properties, with the inherited ones, in each of the ways that a mapper looks for them. */
export interface Fields {
  readonly byKey: ReadonlyMap<string, Property>;
  /** Those that stand in `attributes`. */
  readonly attributes: readonly Attribute[];
  /** Those that stand in `meta` or `links`. */
  readonly placed: readonly Attribute[];
  readonly iriAttribute: Attribute | undefined;
  readonly relationships: readonly Relationship[];
  readonly attributeByName: ReadonlyMap<string, Attribute>;
  readonly relationshipByName: ReadonlyMap<string, Relationship>;
  /** The code that each mapper generates for these fields when it first meets them, or `false` where there is none. */
  readonly plans: { incoming?: unknown; outgoing?: unknown; quads?: unknown };
}

/** The plans of a type that is made up for one call, where generating code would not pay. */
export const NO_PLANS: Fields["plans"] = { incoming: false, outgoing: false, quads: false };

/** A compiled type. */
export interface Type extends Fields {
  readonly name: string;
  /** A small number that it shares with the types under the same topmost supertype. */
  readonly family: number;
  /** It extends no type, and no type extends it. */
  readonly alone: boolean;
  /** The path of its collection, escaped for a URL. */
  readonly path: string;
  readonly base: string | undefined;
  /** `null` for resources with no class, and nothing where the description does not say. */
  readonly class: string | null | undefined;
  /** The key that holds the id, and for a composite id, the keys of its parts. */
  readonly idKey: string;
  readonly idParts: readonly string[] | undefined;
  /** The attribute that holds the wire id, for a type with an `idPredicate`. It is none of the type's fields. */
  readonly idProperty: Attribute | undefined;
  readonly writesSuperclasses: boolean;
  readonly open: boolean;
  readonly description: string | undefined;
  /** Itself, then its supertypes, nearest first. */
  readonly lineage: readonly Type[];
  /** The context of its own endpoint: itself and its subtypes. */
  readonly context: Context;
  readonly options: ViewOptions;
}

/** Gives the options that hold for a type under a named view, or under none. */
export type Views = (type: Type, view: string | undefined) => ViewOptions;

/** A compiled description. */
export interface Model {
  readonly types: ReadonlyMap<string, Type>;
  readonly byPath: ReadonlyMap<string, Type>;
  /** The context where nothing names a type. */
  readonly anywhere: Context;
  readonly prefixes: { readonly [prefix: string]: string };
  readonly vocab: string | undefined;
  readonly naming: Naming | undefined;
  readonly limits: Limits;
  readonly options: OptionsByType | undefined;
  readonly views: Views;
  readonly typeOf: TypeOf | undefined;
  readonly jsonapi: JsonApiObject | boolean | undefined;
}

/** True if a type is another one, or extends it. */
export function isA(type: Type, supertype: Type): boolean {
  return type === supertype || type.lineage.includes(supertype);
}

/** True if one of two types extends the other, so that they share their records. */
export function areRelated(a: Type, b: Type): boolean {
  return isA(a, b) || isA(b, a);
}

/** Leaves out each type that another of the list extends. */
export function mostSpecific(types: readonly Type[]): Type[] {
  return types.filter((type) => !types.some((other) => other !== type && isA(other, type)));
}

/** True for a to-many relationship. */
export function isToMany({ kind, many }: Property): boolean {
  return kind === "relationship" && many;
}

/** Finds a field by its name on the wire. */
export function fieldNamed(type: Fields, name: string): Property | undefined {
  return type.attributeByName.get(name) ?? type.relationshipByName.get(name);
}

/** Indexes properties. Of two with one key or one name, the later wins. */
export function indexFields(properties: Iterable<Property>): Fields {
  const byKey = new Map(Array.from(properties, (property) => [property.key, property]));
  const values = [...byKey.values()].filter((property) => property.kind === "attribute");
  const attributes = values.filter((attribute) => attribute.in === "attributes");
  const relationships = [...byKey.values()].filter((property) => property.kind === "relationship");
  return {
    byKey,
    attributes,
    placed: values.filter((attribute) => attribute.in !== "attributes"),
    iriAttribute: attributes.find(({ showsIri }) => showsIri),
    relationships,
    attributeByName: new Map(attributes.map((attribute) => [attribute.name, attribute])),
    relationshipByName: new Map(relationships.map((relationship) => [relationship.name, relationship])),
    plans: {},
  };
}

/** The member of a resource object in which a property stands. */
export function sectionOf(property: Property): Attribute["in"] | "relationships" {
  return property.kind === "attribute" ? property.in : "relationships";
}
