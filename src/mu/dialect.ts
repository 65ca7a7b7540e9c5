// The metatypes that the handler behind the dialect runs on, and how mu's names lead to theirs.
//
// mu shows whatever is stored on a predicate, so there each attribute holds any number of terms. A query also needs to
// compare by value, so each has twins of the other value types. Only a query can name those: no record has them.

import { fail } from "../jsonapi/error.ts";
import { show } from "../jsonapi/json.ts";
import { refuseParameter } from "../jsonapi/query.ts";
import { defineMetatypes, type Metatypes, modelOf } from "../metatype/define.ts";
import type { AttributeDescription, PropertyDescription, TypeDescription } from "../metatype/description.ts";
import type { Attribute, Relationship, Type } from "../metatype/model.ts";
import { attributeOf } from "../metatype/property.ts";
import { XSD } from "../metatype/vocabulary.ts";
import { createKeyGiver, identityOf, lineageOf } from "./config/describe.ts";
import {
  MU_BOOLEAN,
  type MuAttribute,
  type MuDomain,
  type MuRelationship,
  type MuResource,
  type MuSettings,
} from "./domain.ts";
import { type Comparison, type ValueType, valueTypeOf } from "./value-types.ts";

/** An attribute. `key` is its name for the handler. */
export interface DialectAttribute extends MuAttribute {
  readonly key: string;
  readonly valueType: ValueType;
}

/** A relationship. `key` is its name for the handler. */
export interface DialectRelationship extends Omit<MuRelationship, "target"> {
  readonly key: string;
  readonly target: DialectType;
}

/** A type, with the fields that it inherits, by their names in mu. */
export interface DialectType {
  readonly path: string;
  /** Its place among the types. */
  readonly number: number;
  readonly class: string;
  readonly features: readonly string[];
  readonly attributes: ReadonlyMap<string, DialectAttribute>;
  readonly relationships: Map<string, DialectRelationship>;
  /** Itself, then its supertypes, nearest first. */
  readonly lineage: DialectType[];
  /** Itself and its subtypes, in the order of declaration. */
  readonly subtypes: DialectType[];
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
function edgeTwinOf(key: string, from: DialectType): string {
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
  const topDown = (resource: MuResource): MuResource[] => lineageOf(resources, resource).reverse();
  for (const resource of resources) {
    const attributes = new Map<string, DialectAttribute>();
    const properties: { [key: string]: PropertyDescription } = { [IRI_KEY]: { type: "iri", predicate: "@id" } };
    for (const field of topDown(resource).flatMap((each) => each.attributes)) {
      const key = keyOf(resource, "attribute", field.name);
      attributes.set(field.name, { ...field, key, valueType: valueTypeOf(field.type) });
      properties[key] = { type: "term", many: true, predicate: field.predicate };
    }
    for (const { name, target, predicate, many, inverse } of topDown(resource).flatMap((each) => each.relationships))
      properties[keyOf(resource, "relationship", name)] = { to: target, predicate, many, inverse };
    described.set(resource.path, { ...identityOf(resource), properties });
    types.set(resource.path, {
      path: resource.path,
      number: types.size,
      class: resource.class,
      features: resource.features,
      attributes,
      relationships: new Map(),
      lineage: [],
      subtypes: [],
    });
  }

  const metatypes = defineMetatypes({ types: Object.fromEntries(described) });
  const dialect = { metatypes, types, settings };
  // Now that all types exist, they can point to each other.
  for (const resource of resources) {
    const type = typeAt(dialect, resource.path);
    type.lineage.push(...lineageOf(resources, resource).map(({ path }) => typeAt(dialect, path)));
    for (const ancestor of type.lineage) ancestor.subtypes.push(type);
    for (const field of topDown(resource).flatMap((each) => each.relationships)) {
      const key = keyOf(resource, "relationship", field.name);
      type.relationships.set(field.name, { ...field, key, target: typeAt(dialect, field.target) });
    }
  }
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
  for (const declaring of type.lineage) {
    for (const relationship of type.relationships) {
      const declared = declaring.relationshipByName.get(relationship.key) ?? relationship;
      relationships.set(edgeTwinOf(relationship.key, typeAt(dialect, declaring.name)), { ...declared, many: false });
    }
  }
  Object.assign(type, { relationshipByName: relationships });
}

/** The type at a path that the dialect itself has given. */
export function typeAt({ types }: Dialect, path: string): DialectType {
  return types.get(path) ?? fail("unknown-type", `The type ${show(path)} is not declared.`, "/data/type");
}

/** Finds an attribute of a type or, failing that, of one of its subtypes. mu takes its name in any case. */
export function attributeNamed(type: DialectType, name: string): DialectAttribute | undefined {
  return [type, ...type.subtypes]
    .map(({ attributes }) => attributes.get(name) ?? attributes.get(name.toLowerCase()))
    .find(Boolean);
}

/** Finds a relationship of a type or, failing that, of one of its subtypes. */
export function relationshipNamed(type: DialectType, name: string): DialectRelationship | undefined {
  return [type, ...type.subtypes].map(({ relationships }) => relationships.get(name)).find(Boolean);
}

// The paths of relationships that a filter, a sort or an include walks.

/** A relationship, with the type that it is walked from. */
export interface MuEdge {
  readonly from: DialectType;
  readonly relationship: DialectRelationship;
}

/** Where some relationships lead. */
export interface Walked {
  readonly edges: readonly MuEdge[];
  readonly end: DialectType;
}

/** Refuses a parameter that names a field which a type lacks. */
export function refuseField(parameter: string, type: DialectType, name: string, kind = "field"): never {
  return refuseParameter(parameter, `The type ${show(type.path)} has no ${kind} ${show(name)}.`);
}

/** Walks relationships by their names. */
export function followPath(start: DialectType, names: readonly string[], parameter: string): Walked {
  const edges: MuEdge[] = [];
  let end = start;
  for (const name of names) {
    const relationship = relationshipNamed(end, name) ?? refuseField(parameter, end, name, "relationship");
    edges.push({ from: end, relationship });
    end = relationship.target;
  }
  return { edges, end };
}

/** The path by which a filter or a sort goes along some relationships, and then to a field. */
export function pathTo({ edges }: Walked, ...keys: string[]): string {
  return [...edges.map(({ from, relationship }) => edgeTwinOf(relationship.key, from)), ...keys].join(".");
}
