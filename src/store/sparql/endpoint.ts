// The SPARQL 1.1 Protocol. What an endpoint says in a failure stays in the error's `cause`, out of any response.
import { JsonApiError } from "../../jsonapi/error.ts";
import type { HttpTarget } from "../../jsonapi/http.ts";
import { isObject } from "../../jsonapi/json.ts";
import type { Bounds } from "../contract.ts";
import { storeFailed, storeTimedOut } from "../failures.ts";

/** A term of a result, as the JSON format writes it. */
export interface Binding {
  readonly type: string;
  readonly value: string;
  readonly datatype?: string;
  readonly "xml:lang"?: string;
}

/** One solution. */
export type Row = { readonly [variable: string]: Binding | undefined };

/** Where and how to ask. */
export interface Endpoint {
  readonly query: HttpTarget;
  readonly update: HttpTarget;
  readonly fetch: (url: string, init: RequestInit) => Promise<Response>;
  /** The `FROM` clause, or nothing for the default graph. */
  readonly from: string;
  /** It has refused to sort as deep as a page asked, and has taken the other form. */
  sortsInSubquery: boolean;
}

/** Tells whether the endpoint has answered with an error of this code. */
export function isRefusal(error: unknown, code: string): boolean {
  return error instanceof JsonApiError && error.cause instanceof Error && error.cause.message.includes(`Error ${code}`);
}

/** Sends a query or an update. */
export async function send(
  endpoint: Endpoint,
  kind: "query" | "update",
  text: string,
  { signal }: Bounds,
): Promise<{ body: string; headers: Headers }> {
  const headers = {
    accept: "application/sparql-results+json, */*;q=0.1",
    "content-type": "application/x-www-form-urlencoded",
    ...endpoint[kind].headers,
  };
  try {
    const { fetch } = endpoint;
    const response = await fetch(endpoint[kind].url, {
      method: "POST",
      headers,
      body: String(new URLSearchParams({ [kind]: text })),
      signal,
      redirect: "error",
    });
    const body = await response.text();
    if (response.ok) return { body, headers: response.headers };
    const cause = new Error(`The endpoint answered ${response.status}: ${body.slice(0, 500)}`);
    if (response.status === 504 || response.status === 408) throw storeTimedOut(cause);
    throw storeFailed(
      kind === "query"
        ? "The store refused a query."
        : "The store refused the change. It may be too large for it, or not allowed.",
      cause,
    );
  } catch (error) {
    if (error instanceof JsonApiError || signal?.aborted) throw error;
    if (Object(error).name === "TimeoutError") throw storeTimedOut(error);
    throw storeFailed("The store could not be reached.", error);
  }
}

/** Runs a `SELECT`. `cut` tells that the endpoint has stopped at its own limit, which Virtuoso says only in a header. */
export async function solutions(
  endpoint: Endpoint,
  query: string,
  bounds: Bounds,
): Promise<{ rows: Row[]; cut: boolean }> {
  const { body, headers } = await send(endpoint, "query", query, bounds);
  // Virtuoso's "anytime" queries give what they have when time runs out.
  if (headers.has("x-sql-state")) throw storeTimedOut(headers.get("x-sql-message"));
  let rows: unknown;
  try {
    rows = JSON.parse(body).results.bindings;
  } catch (error) {
    throw storeFailed("The store's answer is not a SPARQL result.", error);
  }
  if (
    !Array.isArray(rows) ||
    !rows.every(
      (row) =>
        isObject(row) &&
        Object.values(row).every(
          (binding) => typeof Object(binding).value === "string" || Object(binding).type === "triple",
        ),
    )
  ) {
    throw storeFailed("The store's answer is not a SPARQL result.");
  }
  return { rows, cut: rows.length > 0 && rows.length >= Number(headers.get("x-sparql-maxrows") ?? Infinity) };
}

/** A sorted query, in parts. */
export interface Sorted {
  readonly variables: string;
  readonly projection: string;
  /** From the `WHERE` to the end of the `ORDER BY`. */
  readonly body: string;
}

/** A slice of a sorted query as a `SELECT`. Only the standard form is sure to keep its order on every store. */
export function slice(
  endpoint: Endpoint,
  { variables, projection, body }: Sorted,
  offset: number,
  limit: number,
  from = endpoint.from,
): string {
  const window = `LIMIT ${limit} OFFSET ${offset}`;
  return endpoint.sortsInSubquery
    ? `SELECT ${variables} ${from} WHERE { { SELECT ${projection} ${body} } } ${window}`
    : `SELECT ${projection} ${from} ${body} ${window}`;
}

/** Runs a slice of a sorted query, going on from wherever the endpoint cuts it short. */
export async function sortedRows(
  endpoint: Endpoint,
  query: Sorted,
  offset: number,
  limit: number,
  bounds: Bounds,
): Promise<Row[]> {
  const rows: Row[] = [];
  for (let cut = true; cut && rows.length < limit; ) {
    const wasStandard = !endpoint.sortsInSubquery;
    try {
      const part = await solutions(endpoint, slice(endpoint, query, offset + rows.length, limit - rows.length), bounds);
      for (const row of part.rows) rows.push(row);
      cut = part.cut;
    } catch (error) {
      // Virtuoso will not sort for a slice that ends past 10,000, unless the sort is in a subquery.
      if (!wasStandard || !isRefusal(error, "SR353")) throw error;
      endpoint.sortsInSubquery = true;
    }
  }
  return rows;
}
