// A paginated Feathers result, as links and meta.
import type { TopLevel } from "../../jsonapi/document.ts";
import { isObject, type Members } from "../../jsonapi/json.ts";
import { linksByOffset, type Page, paginationLinks } from "../../jsonapi/query.ts";

/** What `find` gives when a service paginates. */
export interface Paginated extends Members {
  data: unknown[];
  total: number;
  limit: number;
  skip: number;
}

/** True for a paginated result. */
export function isPaginated(result: unknown): result is Paginated {
  return isObject(result) && Array.isArray(result.data) && typeof result.total === "number";
}

/** Writes a nested query as Feathers parses it, with `qs`'s brackets. */
export function parametersOf(value: unknown, name: string): [string, string][] {
  if (value instanceof Date) return [[name, value.toJSON()]];
  if (typeof value !== "object" || value === null) return value === undefined ? [] : [[name, String(value ?? "")]];
  // Past a depth of five, `qs` keeps the rest of a name as one key, with its brackets.
  return Object.entries(value).flatMap(([key, member]) =>
    parametersOf(member, name === "" || key.startsWith("[") ? name + key : `${name}[${key}]`),
  );
}

/** A URL with a Feathers query. A `$` is legal in a query, and easier to read unescaped. */
function urlWith(url: string, query: Members): string {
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

/** The same for a page that `page[…]` asked for, in that way of paging. A service that does not paginate gives a list. */
export function requestedPageMembers(
  result: Paginated | readonly unknown[],
  { offset, limit }: Omit<Page, "total">,
  url: string,
  query: Members,
): TopLevel {
  if (isPaginated(result)) {
    const { data: _, ...meta } = result;
    const page = { offset: meta.skip ?? offset, limit: meta.limit ?? limit, total: meta.total };
    return { links: paginationLinks(urlWith(url, query), page), meta };
  }
  // Nothing has counted the rows, so the last page is not known, and a full page may have another after it.
  const total = offset + result.length + (result.length === limit ? 1 : 0);
  const { last: _, ...links } = paginationLinks(urlWith(url, query), { offset, limit, total });
  return { links };
}
