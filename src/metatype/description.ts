// The description format: plain JSON, so it can live in a file. `docs/metatypes.md` is its manual.

/** The kinds of value that an attribute may hold. */
export type ValueTypeName =
  | "string"
  | "boolean"
  | "integer"
  | "decimal"
  | "double"
  | "date"
  | "dateTime"
  | "iri"
  | "langString"
  | "json"
  | "term";

/** How a property's key is spelled on the wire. */
export type Naming = "kebab-case" | "snake_case" | "camelCase";

/** What attributes and relationships have in common. */
export interface FieldDescription {
  /** The field holds a list of values. */
  many?: boolean;
  /** The order of the list counts, so it is an `rdf:List`. Needs `many`. */
  ordered?: boolean;
  /** An IRI or a prefixed name; by default `vocab` and the key. `null` keeps the field out of RDF, and `"@id"` shows the IRI. */
  predicate?: string | null;
  /** The name on the wire, where it is not the key. */
  name?: string;
  /** A request that creates the resource must give a value. */
  required?: boolean;
  /** A request may not set the field. */
  readOnly?: boolean;
  /** A response never shows the field. */
  writeOnly?: boolean;
  description?: string;
}

/** A property that holds values. */
export interface AttributeDescription extends FieldDescription {
  type: ValueTypeName;
  /** The RDF datatype, in place of the value type's own. */
  datatype?: string;
  /** The only language tags that this text has, or `[]` for none. A filter for equality can then use the store's index. */
  languages?: readonly string[];
  /** Puts the value in the resource's `meta` or `links`, not in its `attributes`. */
  in?: "meta" | "links";
  to?: never;
}

/** A property that holds other records. */
export interface RelationshipDescription<Name extends string = string> extends FieldDescription {
  /** The types that it may point to, each with its subtypes. `"*"` is every type. */
  to: Name | readonly Name[] | "*";
  /** The triple runs from the target to this resource. */
  inverse?: boolean;
  /** A key of the record that holds the target's id, where the target itself is not loaded. */
  foreignKey?: string;
  type?: never;
}

/** One field of a type. */
export type PropertyDescription<Name extends string = string> = AttributeDescription | RelationshipDescription<Name>;

/** One JSON:API type. */
export interface TypeDescription<Name extends string = string> {
  properties?: { readonly [key: string]: PropertyDescription<Name> };
  /** An IRI or a prefixed name; by default `vocab` and the type's name. `null` is for resources with no class. */
  class?: string | null;
  /** What stands before a wire id to make its IRI. */
  base?: string;
  /** The supertype, whose properties this type has too. */
  extends?: Name;
  /** The path of the type's collection in URLs; by default its name. */
  path?: string;
  /** The key of a record that holds its id; several keys make a composite id. The default is `"id"`. */
  idKey?: string | readonly string[];
  /** The wire id is the text on this predicate, and no part of the IRI. A record holds it in `$id`. */
  idPredicate?: string;
  /** A resource is written with the classes of its supertypes too. */
  writesSuperclasses?: boolean;
  /** Undeclared fields pass as attributes. */
  open?: boolean;
  description?: string;
}

/** Everything that JSON:API and RDF do not know of each other. */
export interface Description<Name extends string = string> {
  types: { readonly [name: string]: TypeDescription<Name> };
  prefixes?: { readonly [prefix: string]: string };
  /** A type's `base` is by default this, its name and a slash. */
  base?: string;
  /** The namespace of default classes and predicates. */
  vocab?: string;
  naming?: Naming;
}
