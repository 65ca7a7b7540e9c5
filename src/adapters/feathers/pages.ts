// A paginated Feathers result, as links and meta.
import type { TopLevel } from "../../jsonapi/document.ts";
import { isObject, type Members } from "../../jsonapi/json.ts";
import { linksByOffset } from "../../jsonapi/query.ts";

/** What `find` gives when a service paginates. */
export interface Paginated extends Members {
  data: unknown[];
  total: number;
  limit: number;
  skip: number;
}

/** Tells a page from any other result. */
export function isPaginated(result: unknown): result is Paginated {
  return isObject(result) && Array.isArray(result.data) && typeof result.total === "number";
}

/** Writes a nested query as Feathers parses it, with `qs`'s brackets. */
function parametersOf(value: unknown, name: string): [string, string][] {
  if (value instanceof Date) return [[name, value.toJSON()]];
  if (typeof value !== "object" || value === null) return value === undefined ? [] : [[name, String(value ?? "")]];
  return Object.entries(value).flatMap(([key, member]) => parametersOf(member, name ? `${name}[${key}]` : key));
}

/** A URL with a Feathers query. A `$` is legal in a query, and easier to read unescaped. */
export function urlWith(url: string, query: Members): string {
  const text = String(new URLSearchParams(parametersOf(query, ""))).replaceAll("%24", "$");
  return text ? `${url}?${text}` : url;
}

/** The links to the other pages, which keep the rest of the query, and the page's own figures. */
export function pageMembers({ data: _, ...meta }: Paginated, url: string, query: Members): TopLevel {
  const page = { offset: meta.skip ?? 0, limit: meta.limit ?? meta.total, total: meta.total };
  return {
    links: { self: urlWith(url, query), ...linksByOffset(page, ($skip) => urlWith(url, { ...query, $skip })) },
    meta,
  };
}
