// The handler's document, as mu's.
import type { DataDocument, ResourceIdentifier, ResourceObject } from "../jsonapi/document.ts";
import { ensure, listOf, type Members, own } from "../jsonapi/json.ts";
import type { TermValue } from "../metatype/values/codecs.ts";
import { type Dialect, type DialectAttribute, IRI_KEY, typeAt, type Walked } from "./dialect.ts";
import type { MuPage, MuQuery } from "./query.ts";
import { showTerm } from "./value-types.ts";

/** Where a request was made. */
export interface MuLocation {
  /** The path under which the service is mounted, with no slash at its end. */
  readonly root: string;
  readonly path: string;
  readonly parameters: URLSearchParams;
}

const keyOf = ({ type, id }: ResourceIdentifier): string => `${type} ${id}`;

/** The terms that the handler shows for an attribute. */
export function termsOf(resource: ResourceObject, { key }: DialectAttribute): readonly TermValue[] {
  // The handler has written the attribute by its value type.
  return listOf(own(resource.attributes, key)) as readonly TermValue[];
}

/** A term's language, or the empty text. */
export function languageOf(term: TermValue): string {
  return ("@value" in term && term["@language"]?.toLowerCase()) || "";
}

/** The one of several terms that an attribute with one value shows: the first in the first language. */
export function shownTerm(terms: readonly TermValue[]): TermValue | undefined {
  let [shown] = terms;
  for (const term of terms) if (shown && languageOf(term) < languageOf(shown)) shown = term;
  return shown;
}

/** Translates a document. */
export function toMuDocument(dialect: Dialect, document: DataDocument, asked: MuQuery, location: MuLocation): Members {
  const primary = asked.page?.size === 0 ? [] : listOf<ResourceObject>(document.data);
  const walked = walkIncludes(primary, document.included ?? [], asked.included);
  const query = queryText(location.parameters);
  const translate = (resource: ResourceObject): Members => ({
    type: resource.type,
    id: resource.id,
    attributes: attributesOf(dialect, resource, asked),
    relationships: relationshipsOf(dialect, resource, asked, walked.get(keyOf(resource)), { ...location, query }),
  });
  const included = (document.included ?? []).filter((resource) => walked.has(keyOf(resource))).map(translate);
  const data = primary.map(translate);
  const total = Number(document.meta?.total);
  return {
    data: asked.page ? data : (data[0] ?? null),
    ...(included.length > 0 && { included }),
    links: { self: location.path + query, ...(asked.page && pageLinks(asked.page, total, location)) },
    ...(asked.page?.isCounted && { meta: { count: total } }),
  };
}

/** For each resource that the include paths reach, the keys of the relationships by which they go on. */
function walkIncludes(
  primary: readonly ResourceObject[],
  included: readonly ResourceObject[],
  paths: readonly Walked[],
): Map<string, Set<string>> {
  const resources = new Map([...primary, ...included].map((resource) => [keyOf(resource), resource]));
  const walked = new Map<string, Set<string>>();
  for (const { edges } of paths) {
    let reached = new Set(primary.map(keyOf));
    for (const { relationship } of edges) {
      const linkageOf = (key: string): readonly ResourceIdentifier[] =>
        listOf(own(resources.get(key)?.relationships, relationship.key)?.data);
      for (const key of reached) ensure(walked, key, () => new Set()).add(relationship.key);
      reached = new Set([...reached].flatMap(linkageOf).map(keyOf));
    }
    for (const key of reached) ensure(walked, key, () => new Set());
  }
  return walked;
}

/** An attribute with no value is left out. */
function attributesOf(dialect: Dialect, resource: ResourceObject, { fieldsets }: MuQuery): Members {
  const type = typeAt(dialect, resource.type);
  const entries: [string, unknown][] = [];
  for (const attribute of type.attributes.values()) {
    const terms = termsOf(resource, attribute);
    const one = shownTerm(terms);
    if (!one || fieldsets.get(type.path)?.has(attribute.name) === false) continue;
    const show = (term: TermValue): unknown => showTerm(attribute.valueType, term, dialect.settings);
    entries.push([attribute.name, attribute.valueType.described.many ? terms.map(show) : show(one)]);
  }
  if (type.features.includes("include-uri")) entries.push(["uri", own(resource.attributes, IRI_KEY)]);
  return Object.fromEntries(entries);
}

function relationshipsOf(
  dialect: Dialect,
  resource: ResourceObject,
  { fieldsets }: MuQuery,
  walked: ReadonlySet<string> | undefined,
  { root, query }: { root: string; query: string },
): Members {
  const type = typeAt(dialect, resource.type);
  const url = resourcePath(root, resource);
  const identifier = ({ type: name, id }: ResourceIdentifier): ResourceIdentifier => ({ type: name, id });
  const entries: [string, unknown][] = [];
  for (const { name, key } of type.relationships.values()) {
    const data = walked?.has(key) ? own(resource.relationships, key)?.data : undefined;
    if (data === undefined && fieldsets.get(type.path)?.has(name) === false) continue;
    const segment = encodeURIComponent(name);
    const links = { self: `${url}/links/${segment}${query}`, related: `${url}/${segment}` };
    entries.push([name, { links, data: Array.isArray(data) ? data.map(identifier) : data && identifier(data) }]);
  }
  return Object.fromEntries(entries);
}

/** The path of a resource. */
export function resourcePath(root: string, { type, id = "" }: ResourceIdentifier): string {
  return `${root}/${encodeURIComponent(type)}/${encodeURIComponent(id)}`;
}

/** Front ends look for `page[number]=` in a link, so only what would change the meaning of the query is escaped. */
function queryText(parameters: URLSearchParams): string {
  const escaped = (text: string): string => text.replace(/[%&#+=\s]/g, encodeURIComponent);
  const pairs = Array.from(parameters, ([name, value]) => `${escaped(name)}=${escaped(value)}`);
  return pairs.length > 0 ? `?${pairs.join("&")}` : "";
}

/** In these, the number 0 and the default size are left out. */
function pageLinks({ number, size, isDefaultSize }: MuPage, total: number, location: MuLocation): Members {
  const last = size ? Math.max(Math.ceil(total / size) - 1, 0) : 0;
  const linkTo = (page: number): string => {
    const parameters = new URLSearchParams(location.parameters);
    parameters.delete("page[number]");
    parameters.delete("page[size]");
    if (page > 0) parameters.set("page[number]", String(page));
    if (!isDefaultSize) parameters.set("page[size]", String(size));
    return location.path + queryText(parameters);
  };
  return {
    first: linkTo(0),
    last: linkTo(last),
    ...(number > 0 && { prev: linkTo(number - 1) }),
    ...(number < last && { next: linkTo(number + 1) }),
  };
}
