// JSON:API has no member for the size of a collection, so each service has its own.
import { isObject } from "../jsonapi/json.ts";

const TOTAL = /^(?:total|count|total[-_]?(?:count|records|items|results|entries)|(?:record|resource)[-_]?count)$/i;

/** The number of rows that a `meta` states. Where it has several, a smaller one counts a page or the pages. */
export function statedTotal(meta: unknown): number | undefined {
  if (!isObject(meta)) return undefined;
  const totals = [meta, meta.page, meta.paging, meta.pagination]
    .filter(isObject)
    .flatMap((members) => Object.entries(members))
    .filter(([name, value]) => TOTAL.test(name) && typeof value !== "object" && /^\d+$/.test(String(value)))
    .map(([, value]) => Number(value));
  return totals.length > 0 ? Math.max(...totals) : undefined;
}
