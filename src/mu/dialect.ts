// The metatypes that the handler behind the dialect runs on, and how mu's names lead to theirs.
//
// mu shows whatever is stored on a predicate, so there each attribute holds any number of terms. A query also needs to
// compare by value, so each has twins of the other value types. Only a query can name those: no record has them.
import { fail } from "../jsonapi/error.ts";
import { show } from "../jsonapi/json.ts";
import { defineMetatypes, type Metatypes, modelOf } from "../metatype/define.ts";
import type { AttributeDescription, PropertyDescription, TypeDescription } from "../metatype/description.ts";
import type { Attribute, Relationship, Type } from "../metatype/model.ts";
import { attributeOf } from "../metatype/property.ts";
import { XSD } from "../metatype/vocabulary.ts";
import { createKeyGiver, identityOf, lineageOf } from "./config/describe.ts";
import { MU_BOOLEAN, type MuAttribute, type MuDomain, type MuRelationship, type MuSettings } from "./domain.ts";
import { type Comparison, type ValueType, valueTypeOf } from "./value-types.ts";

/** An attribute. `key` is its name for the handler. */
export interface DialectAttribute extends MuAttribute {
  readonly key: string;
  readonly valueType: ValueType;
}

/** A relationship. `key` is its name for the handler. */
export interface DialectRelationship extends MuRelationship {
  readonly key: string;
}

/** A type, with the fields that it inherits, by their names in mu. */
export interface DialectType {
  readonly path: string;
  /** Its place among the types. */
  readonly number: number;
  readonly class: string;
  readonly features: readonly string[];
  readonly attributes: ReadonlyMap<string, DialectAttribute>;
  readonly relationships: ReadonlyMap<string, DialectRelationship>;
  /** The paths of itself and of its supertypes, and those of itself and of its subtypes. */
  readonly lineage: readonly string[];
  readonly subtypes: readonly string[];
}

/** A domain, ready to be served. */
export interface Dialect {
  readonly metatypes: Metatypes;
  readonly types: ReadonlyMap<string, DialectType>;
  readonly settings: MuSettings;
}

/** The key of the attribute that shows the IRI. Every type has it here, whatever its features. */
export const IRI_KEY = "uri";

/** A `plain` twin takes only text with no tag, which an index can find. A `string` one takes any text. */
const TWINS: { readonly [Name in Comparison | "plain"]: AttributeDescription } = {
  plain: { type: "string" },
  string: { type: "string", languages: [] },
  iri: { type: "iri" },
  number: { type: "double" },
  boolean: { type: "boolean", datatype: MU_BOOLEAN },
  // Real data has dates and times on one predicate, whichever is declared.
  time: { type: "dateTime", datatype: `${XSD}date` },
  term: { type: "term" },
};

/** The name by which a query takes an attribute as one value of some kind. */
export function twinOf(key: string, kind: keyof typeof TWINS): string {
  return `${key}~${kind}`;
}

/**
 * The name by which a filter or a sort walks a relationship as one type has it, whatever its subtypes declare anew.
 * This twin is to-one, so that a sort may cross it. The least value then counts.
 */
export function edgeTwinOf(key: string, from: DialectType): string {
  return `${key}~${from.number}`;
}

/** Prepares a domain. */
export function dialectOf({ resources, settings }: Pick<MuDomain, "resources" | "settings">): Dialect {
  // The key "uri" is taken, and the other three would be read as groups of filters.
  const keyOf = createKeyGiver(resources, (name) =>
    name.replace(/[^a-z\d-]|-$/gi, "x").replace(/^(?:uri|and|or|not)$/, "$&Value"),
  );
  const types = new Map<string, DialectType>();
  const described = new Map<string, TypeDescription>();
  for (const resource of resources) {
    const lineage = lineageOf(resources, resource);
    const attributes = lineage.toReversed().flatMap((each) =>
      each.attributes.map((field) => ({
        ...field,
        key: keyOf(each, "attribute", field.name),
        valueType: valueTypeOf(field.type),
      })),
    );
    const relationships = lineage
      .toReversed()
      .flatMap((each) =>
        each.relationships.map((field) => ({ ...field, key: keyOf(each, "relationship", field.name) })),
      );
    types.set(resource.path, {
      path: resource.path,
      number: types.size,
      class: resource.class,
      features: resource.features,
      attributes: new Map(attributes.map((field) => [field.name, field])),
      relationships: new Map(relationships.map((field) => [field.name, field])),
      lineage: lineage.map(({ path }) => path),
      subtypes: resources.filter((each) => lineageOf(resources, each).includes(resource)).map(({ path }) => path),
    });
    const properties: [string, PropertyDescription][] = [
      [IRI_KEY, { type: "iri", predicate: "@id" }],
      ...attributes.map(({ key, predicate }): [string, PropertyDescription] => [
        key,
        { type: "term", many: true, predicate },
      ]),
      ...relationships.map(({ key, target, predicate, many, inverse }): [string, PropertyDescription] => [
        key,
        { to: target, predicate, many, inverse },
      ]),
    ];
    described.set(resource.path, { ...identityOf(resource), properties: Object.fromEntries(properties) });
  }
  const metatypes = defineMetatypes({ types: Object.fromEntries(described) });
  const dialect = { metatypes, types, settings };
  // These metatypes are the dialect's own, and nothing has used them yet, so they can still be changed.
  for (const type of modelOf(metatypes).types.values()) {
    addAttributeTwins(type);
    addEdgeTwins(dialect, type);
  }
  return dialect;
}

function addAttributeTwins(type: Type): void {
  const attributes = new Map<string, Attribute>(type.attributeByName);
  for (const attribute of type.attributes.filter(({ showsIri }) => !showsIri)) {
    // mu shows an IRI in an attribute even where a relationship on the same predicate links to it.
    Object.assign(attribute, { sharesValues: true });
    for (const [kind, typing] of Object.entries(TWINS)) {
      const name = `${attribute.key}~${kind}`;
      attributes.set(name, {
        ...attributeOf(name, { ...typing, predicate: attribute.declared.predicate }),
        isPlainText: kind === "plain",
      });
    }
  }
  Object.assign(type, { attributeByName: attributes });
}

function addEdgeTwins(dialect: Dialect, type: Type): void {
  const relationships = new Map<string, Relationship>(type.relationshipByName);
  for (const path of typeAt(dialect, type.name).lineage) {
    const declaring = modelOf(dialect.metatypes).types.get(path);
    for (const relationship of type.relationships) {
      const declared = declaring?.relationshipByName.get(relationship.key) ?? relationship;
      relationships.set(edgeTwinOf(relationship.key, typeAt(dialect, path)), { ...declared, many: false });
    }
  }
  Object.assign(type, { relationshipByName: relationships });
}

/** The type at a path that the dialect itself has given. */
export function typeAt({ types }: Dialect, path: string): DialectType {
  return types.get(path) ?? fail("unknown-type", `The type ${show(path)} is not declared.`, "/data/type");
}

/** Finds a field of a type or, failing that, of one of its subtypes. */
export function fieldOf<Field>(
  dialect: Dialect,
  type: DialectType,
  find: (candidate: DialectType) => Field | undefined,
): Field | undefined {
  return find(type) ?? type.subtypes.map((path) => find(typeAt(dialect, path))).find((field) => field !== undefined);
}

/** Finds an attribute. mu takes its name in any case. */
export function attributeNamed(dialect: Dialect, type: DialectType, name: string): DialectAttribute | undefined {
  return fieldOf(dialect, type, ({ attributes }) => attributes.get(name) ?? attributes.get(name.toLowerCase()));
}

/** Finds a relationship. */
export function relationshipNamed(dialect: Dialect, type: DialectType, name: string): DialectRelationship | undefined {
  return fieldOf(dialect, type, ({ relationships }) => relationships.get(name));
}
