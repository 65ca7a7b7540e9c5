import { DOCUMENT_KINDS, type DocumentKind } from "../../jsonapi/document.ts";
import type { Members } from "../../jsonapi/json.ts";
import { checkChoice, checkSpelling } from "../../jsonapi/typos.ts";
import { type Metatypes, modelOf } from "../../metatype/define.ts";
import type { ValueTypeName } from "../../metatype/description.ts";
import type { Attribute, Context, Model, Property, Relationship, Type } from "../../metatype/model.ts";
import { contextOf } from "../../metatype/route.ts";
import type { LooseShapes, Shapes, TypeContext } from "../../metatype/static/records.ts";
import { DATE, DATE_TIME } from "../../metatype/values/dates.ts";
import { identifiersOf } from "../names.ts";

/** The options of `toJsonSchema`. */
export interface JsonSchemaOptions<S extends Shapes = LooseShapes> {
  /** The types of primary data. By default, any. */
  type?: TypeContext<keyof S>;
  /** The kind of document. The default is `"response"`. */
  as?: DocumentKind;
}

/**
 * Writes a JSON Schema (2020-12) for documents. Its `$defs` have each type's resource, identifier and requests.
 *
 * @example
 * ```ts
 * const schema = toJsonSchema(metatypes, { type: "people" });
 * console.log("Person.create" in schema.$defs); // → true
 * ```
 */
export function toJsonSchema<S extends Shapes>(
  metatypes: Metatypes<S>,
  options: JsonSchemaOptions<NoInfer<S>> = {},
): Members {
  checkSpelling(options, ["type", "as"]);
  checkChoice("as", options.as, DOCUMENT_KINDS);
  const model = modelOf(metatypes);
  const schemas = createSchemas(model, "#/$defs/");
  const context = contextOf(model, options.type);
  const { as = "response" } = options;
  const one = as === "relationship" ? schemas.identifier(context) : schemas.resource(context, as);
  const data = as === "create" || as === "update" ? one : { anyOf: [one, { type: "array", items: one }, NULL] };
  return {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    ...schemas.document(data, as === "response"),
    $defs: schemas.definitions,
  };
}

/** The schemas of one model, and ways to refer to them. */
export interface Schemas {
  readonly definitions: Members;
  resource(context: Context, as?: Exclude<DocumentKind, "relationship">): Members;
  identifier(context: Context): Members;
  linkage(relationship: Relationship): Members;
  document(data: Members, included?: boolean): Members;
  readonly errors: Members;
}

const NULL = { type: "null" };
const STRING = { type: "string" };
const OBJECT = { type: "object" };
const text = (pattern: string): Members => ({ type: "string", pattern });
const IRI = text('^[A-Za-z][A-Za-z0-9+.-]*:[^\\x00-\\x20<>"{}|\\\\^`]*$');

/** An object with these members and no others, but for @-members and those of extensions. */
function closed(properties: Members, required: readonly string[] = [], others: Members | boolean = false): Members {
  return {
    type: "object",
    ...(required.length > 0 && { required }),
    properties,
    patternProperties: { "^(?:@|[A-Za-z0-9]+:)": true },
    additionalProperties: others,
  };
}

// These use patterns, since a validator may pass over a `format`, or refuse one that it does not know.
const VALUES: { readonly [Name in ValueTypeName]: Members } = {
  string: STRING,
  boolean: { type: "boolean" },
  integer: { anyOf: [{ type: "integer" }, text("^-?[1-9][0-9]{15,}$")] },
  decimal: { anyOf: [text("^[+-]?(?:[0-9]+(?:\\.[0-9]*)?|\\.[0-9]+)$"), { type: "number" }] },
  double: { anyOf: [{ type: "number" }, { enum: ["INF", "-INF", "NaN"] }] },
  date: text(DATE.source),
  dateTime: text(DATE_TIME.source),
  iri: IRI,
  langString: STRING,
  json: {},
  term: {
    anyOf: [
      { type: "object", required: ["@id"], properties: { "@id": STRING }, additionalProperties: false },
      {
        type: "object",
        required: ["@value"],
        properties: { "@value": STRING, "@type": IRI, "@language": STRING, "@direction": { enum: ["ltr", "rtl"] } },
        additionalProperties: false,
      },
    ],
  },
};

const describing = ({ description }: Type | Property): Members => (description === undefined ? {} : { description });

function valueSchema(attribute: Attribute, required: boolean): Members {
  const { type, many } = attribute;
  const values = many ? { type: "array", items: VALUES[type] } : VALUES[type];
  const whole =
    type === "langString"
      ? {
          type: "object",
          propertyNames: text("^(?:@none|[A-Za-z]{1,8}(?:-[A-Za-z0-9]{1,8})*)$"),
          additionalProperties: values,
        }
      : values;
  return { ...describing(attribute), ...(required ? whole : { anyOf: [whole, NULL] }) };
}

/** Builds the schemas, which refer to each other under a prefix. */
export function createSchemas(model: Model, prefix: string): Schemas {
  const nameOf = identifiersOf(model);
  const anyOf = ({ candidates }: Context, suffix: string): Members => {
    const references = Array.from(candidates.values(), (type) => ({ $ref: prefix + nameOf(type) + suffix }));
    return references.length > 1 ? { anyOf: references } : (references[0] ?? { not: {} });
  };
  const links = {
    type: "object",
    additionalProperties: {
      anyOf: [STRING, { type: "object", required: ["href"], properties: { href: STRING } }, NULL],
    },
  };
  const linkage = ({ many, targets }: Relationship): Members =>
    many ? { type: "array", items: anyOf(targets, ".identifier") } : { anyOf: [anyOf(targets, ".identifier"), NULL] };
  const identity = (type: Type): Members => ({ type: { const: type.name }, id: STRING, lid: STRING });

  const resource = (type: Type, as: "response" | "create" | "update"): Members => {
    const section = <Kind extends Property>(
      all: readonly Kind[],
      schemaOf: (property: Kind, required: boolean) => Members,
      others: Members | boolean,
    ): Members => {
      const shown = all.filter((each) => (as === "response" ? !each.writeOnly : as === "update" || !each.readOnly));
      const required = shown.filter((each) => as === "create" && each.required);
      return closed(
        Object.fromEntries(shown.map((each) => [each.name, schemaOf(each, required.includes(each))])),
        required.map(({ name }) => name),
        others,
      );
    };

    const relationship = (each: Relationship): Members => ({
      ...describing(each),
      ...closed({ data: linkage(each), links, meta: OBJECT }, as === "response" ? [] : ["data"]),
    });
    const inMeta = type.placed.filter((each) => each.in === "meta");
    const sections = {
      attributes: section(type.attributes, valueSchema, type.open),
      relationships: section(type.relationships, relationship, false),
      meta: section(inMeta, valueSchema, true),
    };
    const needed = Object.entries(sections).flatMap(([name, { required }]) => (required ? name : []));
    return {
      ...describing(type),
      ...closed({ ...identity(type), ...sections, links }, ["type", ...(as === "create" ? needed : ["id"])]),
    };
  };

  const definitions = [...model.types.values()].flatMap((type) => [
    [nameOf(type), resource(type, "response")],
    [
      `${nameOf(type)}.identifier`,
      {
        ...closed({ ...identity(type), meta: OBJECT }, ["type"]),
        anyOf: ["id", "lid"].map((name) => ({ required: [name], properties: { [name]: STRING } })),
      },
    ],
    [`${nameOf(type)}.create`, resource(type, "create")],
    [`${nameOf(type)}.update`, resource(type, "update")],
  ]);
  const topLevel = { links, meta: OBJECT, jsonapi: OBJECT };
  const error = closed({
    id: STRING,
    status: STRING,
    code: STRING,
    title: STRING,
    detail: STRING,
    source: OBJECT,
    links,
    meta: OBJECT,
  });
  return {
    definitions: Object.fromEntries(definitions),
    resource: (context, as = "response") => anyOf(context, as === "response" ? "" : `.${as}`),
    identifier: (context) => anyOf(context, ".identifier"),
    linkage,
    document: (data, included = false) =>
      closed(
        { data, ...(included && { included: { type: "array", items: anyOf(model.anywhere, "") } }), ...topLevel },
        ["data"],
      ),
    errors: closed({ errors: { type: "array", items: error }, ...topLevel }, ["errors"]),
  };
}
