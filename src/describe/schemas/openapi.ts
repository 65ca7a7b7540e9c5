import { ATOMIC, contentTypeOf, MEDIA_TYPE } from "../../jsonapi/http/media-type.ts";
import type { Members } from "../../jsonapi/json.ts";
import { OPERATORS } from "../../jsonapi/operators.ts";
import { GROUPS } from "../../jsonapi/query.ts";
import { checkSpelling } from "../../jsonapi/typos.ts";
import { type Metatypes, modelOf } from "../../metatype/define.ts";
import type { Context, Relationship, Type } from "../../metatype/model.ts";
import { typesIn } from "../../metatype/paths.ts";
import { relationshipUrls } from "../../metatype/route.ts";
import { RDF_MEDIA_TYPES } from "../../rdf/syntax/syntax.ts";
import { createSchemas, type Schemas } from "./json-schema.ts";

/** The options of `toOpenApi`. */
export interface OpenApiOptions {
  /** The URL of the service. */
  baseUrl?: string;
  /** Whether to describe the requests that write. The default is `true`. */
  write?: boolean;
  title?: string;
  version?: string;
}

const COMPONENTS = "#/components/";
const FILTER = "jsonapi.filter";
const STRING = { type: "string" };
const NO_CONTENT = { 204: { description: "Done." } };

/**
 * Writes an OpenAPI 3.1 description of the service that `createHandler` makes.
 *
 * @example
 * ```ts
 * const { paths } = toOpenApi(metatypes, { baseUrl: "https://api.example/", write: true });
 * console.log("post" in paths["/people"]); // → true
 * ```
 */
export function toOpenApi(metatypes: Metatypes, options: OpenApiOptions = {}): Members {
  checkSpelling(options, ["baseUrl", "write", "title", "version"]);
  const { baseUrl, write = true, title = "JSON:API service", version = "1" } = options;
  const model = modelOf(metatypes);
  const schemas = createSchemas(model, `${COMPONENTS}schemas/`);
  const paths = [...model.types.values()].flatMap((type) => pathsOf(schemas, type));
  const readOnly = ([path, { get, parameters }]: [string, Members]): [string, Members] => [
    path,
    { ...(parameters !== undefined && { parameters }), get },
  ];
  return {
    openapi: "3.1.0",
    info: { title, version },
    ...(baseUrl !== undefined && { servers: [{ url: baseUrl.replace(/(?<=.)\/$/, "") }] }),
    paths: Object.fromEntries(write ? [["/operations", ATOMIC_PATH], ...paths] : paths.map(readOnly)),
    components: {
      schemas: { ...schemas.definitions, [FILTER]: FILTER_SCHEMA },
      parameters: PARAMETERS,
      responses: { error: { description: "The request failed.", ...content(schemas.errors) } },
    },
  };
}

const query = (name: string, description: string, schema: Members = STRING): Members => ({
  name,
  in: "query",
  description,
  schema,
});
const whole = (minimum: number): Members => ({ type: "integer", minimum });
const header = (name: string, description: string): Members => ({ name, in: "header", description, schema: STRING });
const family = (
  name: string,
  description: string,
  schema: Members = { type: "object", additionalProperties: STRING },
): Members => ({
  ...query(name, description, schema),
  style: "deepObject",
  explode: true,
});

const COMPARISON = {
  anyOf: [
    STRING,
    {
      type: "object",
      propertyNames: { enum: OPERATORS },
      additionalProperties: { type: ["string", "array"], items: STRING },
    },
  ],
};

const FILTER_SCHEMA = {
  type: "object",
  properties: Object.fromEntries(
    GROUPS.map((name) => [
      name,
      { anyOf: [{ type: "array", minItems: 1, items: { $ref: `${COMPONENTS}schemas/${FILTER}` } }, COMPARISON] },
    ]),
  ),
  additionalProperties: COMPARISON,
};

const PARAMETERS = {
  id: { name: "id", in: "path", required: true, description: "A short id or a whole IRI.", schema: STRING },
  include: query("include", "Dotted paths of relationships, divided by commas."),
  fields: family("fields", "For a type, the fields to show, divided by commas."),
  filter: family(
    "filter",
    `filter[path]=value, or filter[path][operator]=value with one of ${OPERATORS.join(", ")}. Groups nest: filter[or][0][path]=value, and likewise with "and" and "not".`,
    { $ref: `${COMPONENTS}schemas/${FILTER}` },
  ),
  sort: query(
    "sort",
    "Dotted paths, divided by commas. A minus sign in front reverses the order, and lower(path) ignores case.",
  ),
  number: query("page[number]", "The page, from 1.", whole(1)),
  size: query("page[size]", "The size of a page.", whole(1)),
  offset: query("page[offset]", "How many resources to skip.", whole(0)),
  limit: query("page[limit]", "How many resources to give.", whole(1)),
  after: query(
    "page[after]",
    "A cursor from a page's links, or nothing for the first page. Such a page is not counted.",
  ),
  before: query("page[before]", "A cursor from a page's links."),
  ifNoneMatch: header("If-None-Match", "The ETag of an earlier response. If nothing has changed, the answer is a 304."),
  ifMatch: header(
    "If-Match",
    "The ETag of an earlier response. If the resource has changed since, the answer is a 412.",
  ),
};

const parameters = (...names: (keyof typeof PARAMETERS)[]): Members[] =>
  names.map((name) => ({ $ref: `${COMPONENTS}parameters/${name}` }));
const OF_COLLECTIONS = ["filter", "sort", "number", "size", "offset", "limit", "after", "before"] as const;
const CONDITIONAL = { parameters: parameters("ifMatch") };
const FAILURE = { default: { $ref: `${COMPONENTS}responses/error` } };
const content = (schema: Members, mediaType = MEDIA_TYPE): Members => ({ content: { [mediaType]: { schema } } });

const operationList = (member: string, item: Members): Members => ({
  type: "object",
  required: [member],
  properties: { [member]: { type: "array", minItems: 1, items: item } },
});

const ATOMIC_PATH = {
  post: {
    summary: "Run several operations, all or none",
    requestBody: {
      required: true,
      ...content(
        operationList("atomic:operations", {
          type: "object",
          required: ["op"],
          properties: { op: { enum: ["add", "update", "remove"] } },
        }),
        contentTypeOf({ ext: [ATOMIC] }),
      ),
    },
    responses: {
      200: {
        description: "A result for each operation.",
        ...content(operationList("atomic:results", { type: "object" }), contentTypeOf({ ext: [ATOMIC] })),
      },
      ...NO_CONTENT,
      ...FAILURE,
    },
  },
};

function pathsOf(schemas: Schemas, type: Type): [string, Members][] {
  const { name, context } = type;
  const operation = (summary: string, responses: Members, rest?: Members): Members => ({
    tags: [name],
    summary,
    ...rest,
    responses: { ...responses, ...FAILURE },
  });
  const body = (data: Members): Members => ({ requestBody: { required: true, ...content(schemas.document(data)) } });
  const resource = (description: string): Members => ({
    description,
    ...content(schemas.document(schemas.resource(context), true)),
  });
  const read = (summary: string, data: Members, collection = false): Members => {
    const others = Object.fromEntries([...RDF_MEDIA_TYPES.keys()].map((mediaType) => [mediaType, {}]));
    const found = {
      description: "Found.",
      headers: { ETag: { schema: STRING } },
      content: { [MEDIA_TYPE]: { schema: schemas.document(data, true) }, ...others },
    };
    const taken = parameters("include", "fields", ...(collection ? OF_COLLECTIONS : []), "ifNoneMatch");
    return operation(summary, { 200: found, 304: { description: "Not modified." } }, { parameters: taken });
  };
  const list = (of: Context): Members => ({ type: "array", items: schemas.resource(of) });
  const own = `/${type.path}/{id}`;

  const relationshipPaths = (relationship: Relationship): [string, Members][] => {
    const { many, targets, readOnly } = relationship;
    const { self, related } = relationshipUrls(own, relationship);
    const change = (verb: string): Members =>
      operation(`${verb} ${relationship.name}`, NO_CONTENT, { ...CONDITIONAL, ...body(schemas.linkage(relationship)) });
    const changes = !readOnly && {
      patch: change("Replace"),
      ...(many && { post: change("Add to"), delete: change("Remove from") }),
    };
    const data = many ? list(targets) : { anyOf: [schemas.resource(targets), { type: "null" }] };
    const readTargets = read(`Read ${relationship.name}`, data, many);
    const readLinkage = read(`Read the linkage of ${relationship.name}`, schemas.linkage(relationship));
    return [
      [related, { parameters: parameters("id"), get: readTargets }],
      [self, { parameters: parameters("id"), get: readLinkage, ...changes }],
    ];
  };
  const relationships = new Map(
    typesIn([context])
      .flatMap((each) => each.relationships)
      .filter(({ writeOnly }) => !writeOnly)
      .map((each) => [each.name, each]),
  );
  return [
    [
      `/${type.path}`,
      {
        get: read(`List ${name}`, list(context), true),
        post: operation(
          `Create one of ${name}`,
          { 201: resource("Created.") },
          body(schemas.resource(context, "create")),
        ),
      },
    ],
    [
      own,
      {
        parameters: parameters("id"),
        get: read(`Read one of ${name}`, schemas.resource(context)),
        patch: operation(
          `Update one of ${name}`,
          { 200: resource("Updated.") },
          { ...CONDITIONAL, ...body(schemas.resource(context, "update")) },
        ),
        delete: operation(`Delete one of ${name}`, NO_CONTENT, CONDITIONAL),
      },
    ],
    ...[...relationships.values()].flatMap(relationshipPaths),
  ];
}
