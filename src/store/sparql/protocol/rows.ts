// Gets all rows of a result from an endpoint that cuts long results short, whether or not it says so.
import type { Quad } from "@rdfjs/types";
import type { Bounds } from "../../contract.ts";
import { checkBounds, storeFailed } from "../../failures.ts";
import type { Scope } from "../syntax.ts";
import { type Endpoint, followingLists, isRefusal, type Solution, solutions } from "./endpoint.ts";
import { exactly, hasLastingLabel, quadsInRows, termReader } from "./results.ts";

/** A sorted query, in parts. */
export interface SortedQuery {
  readonly projection: string;
  /** The projections of the query and of its subquery, where the sort has to be in one. */
  readonly outer: string;
  readonly inner: string;
  /** From the `WHERE` to the end of the `ORDER BY`. */
  readonly body: string;
}

/** A slice of a sorted query as a `SELECT`. Only the standard form is sure to keep its order on every store. */
export function slice(
  endpoint: Endpoint,
  { projection, outer, inner, body }: SortedQuery,
  offset: number,
  limit: number,
  from = endpoint.from,
): string {
  const window = `LIMIT ${limit} OFFSET ${offset}`;
  return endpoint.sortsInSubquery
    ? `SELECT ${outer} ${from} WHERE { { SELECT ${inner} ${body} } } ${window}`
    : `SELECT ${projection} ${from} ${body} ${window}`;
}

/** Runs a slice of a sorted query that binds `?s`. The endpoint may give only its first part. */
export async function sortedPart(
  endpoint: Endpoint,
  query: SortedQuery,
  offset: number,
  limit: number,
  bounds: Bounds,
): Promise<Solution[]> {
  const wasStandard = !endpoint.sortsInSubquery;
  try {
    const { rows } = await solutions(endpoint, slice(endpoint, query, offset, limit), bounds);
    // Some stores answer a grouped query that matches nothing with one empty row.
    return rows.filter((row) => row.s);
  } catch (error) {
    // Virtuoso will not sort for a slice that ends past 10,000, unless the sort is in a subquery.
    if (!wasStandard || !isRefusal(error, /Error SR353/)) throw error;
    endpoint.sortsInSubquery = true;
    return sortedPart(endpoint, query, offset, limit, bounds);
  }
}

/** Runs a slice of a sorted query, in as many parts as it takes to fill it or to reach the end. */
export async function sortedRows(
  endpoint: Endpoint,
  query: SortedQuery,
  offset: number,
  limit: number,
  bounds: Bounds,
): Promise<Solution[]> {
  const rows: Solution[] = [];
  const earlier = new Set<string>();
  while (rows.length < limit) {
    const part = await sortedPart(endpoint, query, offset + rows.length, limit - rows.length, bounds);
    if (part.length === 0) break;
    const keys = part.map((row) => JSON.stringify(row));
    if (keys.some((key) => earlier.has(key))) throw partsDoNotFit();
    for (const key of keys) earlier.add(key);
    for (const row of part) rows.push(row);
  }
  return rows;
}

function partsDoNotFit(): Error {
  return storeFailed("The store cut its answer short, and the parts do not fit together.");
}

/** Runs a read. `where` binds `?s ?p ?o`, and may bind `others` too. */
export async function readRows(
  endpoint: Endpoint,
  where: string,
  others: readonly string[],
  bounds: Bounds,
): Promise<Solution[]> {
  const names = ["?s", "?p", "?o", ...others].join(" ");
  const projection = `${names} ${exactly("?o")}`;
  const most = Math.min((bounds.triples ?? Infinity) + 1, 2 ** 31 - 1);
  const triples = `SELECT DISTINCT ${names} WHERE {\n${where}\n}`;
  // Two more rows mark a whole result, and a cut takes at least one. Sorting puts them last. Virtuoso sorts long
  // results badly, but it runs a union in order.
  const marked = `{ BIND("start" AS ?mark) } UNION { ${triples} LIMIT ${most} } UNION { BIND("end" AS ?mark) }`;
  const query = `SELECT ${projection} ?mark ${endpoint.from} WHERE { ${marked} }`;
  const first = await solutions(endpoint, endpoint.isVirtuoso ? query : `${query} ORDER BY ?mark`, bounds);
  const found = first.rows.filter((row) => !row.mark);
  checkBounds(bounds, found.length);
  if (!first.cut && (first.rows.length === 0 || first.rows.length === found.length + 2)) return found;

  // Virtuoso cannot sort by a long text, so a digest stands in for it.
  const body = `WHERE { { ${triples} } } ORDER BY ?s ?p MD5(STR(?o)) ?o`;
  const rows = await sortedRows(endpoint, { projection, outer: projection, inner: names, body }, 0, most, bounds);
  checkBounds(bounds, rows.length);
  const hasPassingLabel = (row: Solution): boolean =>
    [row.s, row.o].some((each) => each?.type === "bnode" && !hasLastingLabel(each.value));
  if (rows.length > first.rows.length && rows.some(hasPassingLabel)) throw partsDoNotFit();
  return rows;
}

/** Reads the triples that a pattern binds to `?s ?p ?o`. */
export async function readTriples(
  endpoint: Endpoint,
  pattern: (scope: Scope) => string,
  bounds: Bounds,
): Promise<Quad[]> {
  const rows = await followingLists(endpoint, (scope) => readRows(endpoint, pattern(scope), [], bounds));
  return quadsInRows(rows, termReader());
}
