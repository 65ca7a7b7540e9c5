// The query parameters of JSON:API as plain data, and as a query string.

import { fail } from "./error.ts";
import { toUri } from "./http/media-type.ts";
import { isObject, isPromise, type Members, show } from "./json.ts";
import { isOperator, type Operator } from "./operators.ts";
import { checkNames } from "./typos.ts";

/** What a filter compares with. */
export type FilterValue = string | number | bigint | boolean | Date;

/** The comparisons on one field. All must hold. */
export type Comparisons = { [Name in Exclude<Operator, "in" | "exists">]?: FilterValue } & {
  in?: readonly FilterValue[];
  exists?: boolean;
};

/** The groups of a filter: all of its members hold, some do, or none does. */
export const GROUPS = ["and", "or", "not"] as const;

/** The name of a group. */
export type GroupName = (typeof GROUPS)[number];

/** By path: the value that the field must have, or comparisons. Under `and`, `or` or `not`: a list of filters. All must hold. */
export interface Filter {
  readonly [path: string]: FilterValue | Comparisons | readonly Filter[] | undefined;
}

/** True for the name of a group. */
export function isGroupName(name: string | undefined): name is GroupName {
  return GROUPS.some((group) => group === name);
}

/** True for comparisons or a filter, and false for a plain value. */
export function isCompound(value: unknown): value is Members {
  return isObject(value) && !(value instanceof Date) && !isPromise(value);
}

/** The members of a group, if this entry of a filter is one. A field may have a group's name, but holds no filters. */
export function groupMembers(name: string, value: unknown): readonly Members[] | undefined {
  if (!isGroupName(name)) return undefined;
  if (Array.isArray(value)) return value.every(isCompound) ? value : undefined;
  const isFilter = isCompound(value) && Object.keys(value).some((key) => !isOperator(key));
  return name === "not" && isFilter ? [value] : undefined;
}

/** A request's query. Names and ids are those of the wire. */
export interface Query {
  include?: readonly string[];
  fields?: { readonly [type: string]: readonly string[] | undefined };
  /** Paths, each with a `-` in front for descending order. `lower(path)` ignores case. */
  sort?: readonly string[];
  page?: { readonly [name: string]: string | number | undefined };
  filter?: Filter;
  /** Other parameters, by their whole name. */
  custom?: { readonly [name: string]: string | undefined };
}

/**
 * Writes a query string, with no `?`.
 *
 * @example
 * ```ts
 * const query = toQueryString({ filter: { name: { startsWith: "A" } } });
 * console.log(decodeURI(query)); // → filter[name][startsWith]=A
 * ```
 */
export function toQueryString(query: Query): string {
  checkNames(query, "include fields sort page filter custom");
  const { include, fields = {}, sort, page = {}, filter = {}, custom = {} } = query;
  const parameters = new URLSearchParams();
  const add = (name: string, value: unknown): void => {
    if (value !== undefined)
      parameters.append(
        name,
        Array.isArray(value) ? value.map((item) => textOf(name, item)).join(",") : textOf(name, value),
      );
  };
  add("include", include);
  for (const [type, names] of Object.entries(fields)) add(`fields[${type}]`, names);
  const addFilter = (prefix: string, entries: Members): void => {
    for (const [path, test] of Object.entries(entries)) {
      const members = groupMembers(path, test);
      if (members) addGroup(`${prefix}[${path}]`, members);
      else if (!isCompound(test)) add(`${prefix}[${path}]`, test);
      else
        for (const [operator, value] of Object.entries(test)) addComparison(`${prefix}[${path}][${operator}]`, value);
    }
  };
  const addComparison = (name: string, value: unknown): void => {
    // A comma divides a list, so a list with a comma or an empty text in it goes item by item.
    if (Array.isArray(value) && value.some((item) => /^$|,/.test(textOf(name, item))))
      for (const item of value) add(`${name}[]`, item);
    else add(name, value);
  };
  const addGroup = (name: string, members: readonly Members[]): void => {
    const refuse = (): never => refuseParameter(name, "A query cannot hold an empty group, or an empty filter in one.");
    if (members.length === 0) refuse();
    for (const [index, member] of members.entries()) {
      const before = parameters.size;
      addFilter(`${name}[${index}]`, member);
      if (parameters.size === before) refuse();
    }
  };
  addFilter("filter", filter);
  add("sort", sort?.length ? sort : undefined);
  for (const [name, value] of Object.entries(page)) add(`page[${name}]`, value);
  for (const [name, value] of Object.entries(custom)) add(name, value);
  // Only a form reads `+` as a space. Every server reads `%20` so.
  return String(parameters).replaceAll("%2C", ",").replaceAll("+", "%20");
}

/** A value as it stands in a query. */
export function textOf(parameter: string, value: unknown): string {
  const plain = typeof value === "object" ? null : String(value);
  const text = value instanceof Date ? value.toJSON() : plain;
  if (text === null || /\p{Surrogate}/u.test(text)) refuseParameter(parameter, `A query cannot hold ${show(value)}.`);
  return typeof value === "number" ? text.replace("Infinity", "INF") : text;
}

/** The items of a parameter that is a list. */
export function commaList(text: string): string[] {
  return text === "" ? [] : text.split(",");
}

/** Splits a URL, a path or a bare query string into what stands before its query, and its parameters. */
export function splitUrl(url: string | URL | URLSearchParams): { path: string; parameters: URLSearchParams } {
  const text = String(url).replace(/#.*/s, "");
  const at = text.indexOf("?");
  if (at >= 0) return { path: text.slice(0, at), parameters: new URLSearchParams(text.slice(at + 1)) };
  const isPath = /^(?:[a-z]+:)?\//i.test(text);
  return isPath
    ? { path: text, parameters: new URLSearchParams() }
    : { path: "", parameters: new URLSearchParams(text) };
}

/** One page of a collection. */
export interface Page {
  offset: number;
  limit: number;
  /** The size of the whole collection. */
  total: number;
}

/** The links to other pages. One that does not exist is `null`. */
export type PageLinks = { [Name in "first" | "prev" | "next" | "last"]: string | null };

/** Gives the links of a page, from a function that links to an offset. */
export function linksByOffset({ offset, limit, total }: Page, linkTo: (offset: number) => string): PageLinks {
  // The last page is the one that following `next` from here ends on.
  const last = limit > 0 ? Math.max(offset + Math.floor((total - 1 - offset) / limit) * limit, 0) : 0;
  return {
    first: linkTo(0),
    prev: offset > 0 && limit > 0 ? linkTo(Math.max(Math.min(offset - limit, last), 0)) : null,
    next: limit > 0 && offset + limit < total ? linkTo(offset + limit) : null,
    last: linkTo(last),
  };
}

/** A request's URL as a link, escaped as the spec asks. */
export function selfLink(url: string | URL): string {
  const { path, parameters } = splitUrl(url);
  return toUri(path) + (parameters.size > 0 ? `?${String(parameters).replaceAll("%2C", ",")}` : "");
}

/**
 * Gives `self`, `first`, `prev`, `next` and `last` for a request's URL. They keep its other parameters, and its way of paging.
 *
 * @example
 * ```ts
 * const { next } = paginationLinks("/people?page[size]=10", { offset: 0, limit: 10, total: 25 });
 * console.log(decodeURI(next)); // → /people?page[number]=2&page[size]=10
 * ```
 */
export function paginationLinks(url: string | URL, page: Page): PageLinks & { self: string } {
  for (const name of ["offset", "limit", "total"] as const) {
    if (Number.isNaN(Number(page[name])))
      fail("invalid-option", `The page's "${name}" is a number, not ${show(page[name])}.`, { parameter: name });
  }
  const { path, parameters } = splitUrl(url);
  const byOffset = parameters.has("page[offset]") || parameters.has("page[limit]") || page.offset % page.limit !== 0;
  for (const name of ["number", "size", "offset", "limit"]) parameters.delete(`page[${name}]`);
  const links = linksByOffset(page, (offset) => {
    parameters.set(byOffset ? "page[offset]" : "page[number]", String(byOffset ? offset : offset / page.limit + 1));
    parameters.set(byOffset ? "page[limit]" : "page[size]", String(page.limit));
    return selfLink(`${path}?${parameters}`);
  });
  return { self: selfLink(url), ...links };
}

/** Refuses a query for one of its parameters. */
export function refuseParameter(parameter: string, detail: string): never {
  return fail("invalid-query", detail, { parameter });
}
