// The SPARQL 1.1 Protocol. What an endpoint says in a failure stays in the error's `cause`, out of any response.
import { JsonApiError } from "../../../jsonapi/error.ts";
import { USER_AGENT } from "../../../jsonapi/http/fetch.ts";
import { isObject } from "../../../jsonapi/json.ts";
import type { Bounds } from "../../contract.ts";
import { isStoreFailure, storeBusy, storeFailed, storeTimedOut } from "../../failures.ts";
import { createScope, type Scope } from "../syntax.ts";
import type { Post } from "./login.ts";

/** A term of a result, as the JSON format writes it. */
export interface Binding {
  readonly type: string;
  readonly value: string;
  readonly datatype?: string;
  readonly "xml:lang"?: string;
}

/** One solution. */
export type Solution = { readonly [variable: string]: Binding | undefined };

/** Where and how to ask, and what has been learned about the engine so far. */
export interface Endpoint {
  readonly query: Post;
  readonly update: Post;
  readonly graph: string | undefined;
  /** The `FROM` clause, or nothing for the default graph. */
  readonly from: string;
  /** Writes are checked by reading them back. */
  readonly confirm: boolean;
  /** Unknown until the first result has come. */
  isVirtuoso?: boolean;
  /** The most rows that a result has had. One with fewer has not been cut short. */
  maxRows?: number;
  /** Its index finds an integer however that is spelled. Unknown until a filter has asked for one. */
  findsIntegersByValue?: boolean | undefined;
  /** It has refused to sort as deep as a page asked, and has taken the other form. */
  sortsInSubquery?: boolean;
  /** It has failed to follow a list cell by cell, and has managed in strides. */
  needsStrides?: boolean;
  /** The last write that was checked did show. */
  showsWrites?: boolean;
}

/** True if the endpoint has answered with an error whose text matches. */
export function isRefusal(error: unknown, text: RegExp): boolean {
  return isStoreFailure(error) && error.cause instanceof Error && text.test(error.cause.message);
}

const REQUEST_HEADERS = {
  accept: "application/sparql-results+json, */*;q=0.1",
  "content-type": "application/x-www-form-urlencoded",
  ...USER_AGENT,
};

/** An endpoint may close an idle connection just as it is used again. */
function isClosedConnection(error: unknown): boolean {
  const cause = error instanceof Error ? error.cause : undefined;
  return isObject(cause) && (cause.code === "UND_ERR_SOCKET" || cause.code === "ECONNRESET");
}

/** Sends a query or an update. A query is sent again if its connection is closed before any answer. */
export async function send(
  endpoint: Endpoint,
  kind: "query" | "update",
  text: string,
  { signal }: Bounds,
): Promise<{ body: string; headers: Headers }> {
  try {
    const post = (): Promise<Response> =>
      endpoint[kind](String(new URLSearchParams({ [kind]: text })), REQUEST_HEADERS, signal);
    const response = await post().catch((error) =>
      kind === "query" && isClosedConnection(error) ? post() : Promise.reject(error),
    );
    const { status, headers } = response;
    const body = await response.text();
    if (response.ok) return { body, headers };
    const cause = new Error(`The endpoint answered ${status}: ${body.slice(0, 500)}`);
    if (status === 504 || status === 408) throw storeTimedOut(cause);
    if (status === 429 || status === 503)
      throw storeBusy(/^[\w ,:-]{1,40}$/.exec(headers.get("retry-after") ?? "")?.[0], cause);
    throw storeFailed(
      kind === "query"
        ? "The store refused a query."
        : "The store refused the change. It may be too large for it, or not allowed.",
      cause,
    );
  } catch (error) {
    if (error instanceof JsonApiError || signal?.aborted) throw error;
    if (isObject(error) && error.name === "TimeoutError") throw storeTimedOut(error);
    throw storeFailed("The store could not be reached.", error);
  }
}

function isRow(row: unknown): row is Solution {
  const isBinding = (each: unknown): boolean =>
    isObject(each) && (typeof each.value === "string" || each.type === "triple");
  return isObject(row) && Object.values(row).every(isBinding);
}

/** Runs a `SELECT`. `cut` tells that the endpoint says it has stopped at its own limit. It may also stop in silence. */
export async function solutions(
  endpoint: Endpoint,
  query: string,
  bounds: Bounds,
): Promise<{ rows: Solution[]; cut: boolean }> {
  const { body, headers } = await send(endpoint, "query", query, bounds);
  // Virtuoso's "anytime" queries give what they have when time runs out.
  if (headers.has("x-sql-state")) throw storeTimedOut(headers.get("x-sql-message"));
  let results: unknown;
  try {
    results = JSON.parse(body).results;
  } catch (error) {
    throw storeFailed("The store's answer is not a SPARQL result.", error);
  }
  if (!isObject(results) || !Array.isArray(results.bindings) || !results.bindings.every(isRow))
    throw storeFailed("The store's answer is not a SPARQL result.");
  // Virtuoso still writes these two members of an early draft of the format. Unlike its headers, they pass any proxy.
  endpoint.isVirtuoso = "distinct" in results && "ordered" in results;
  const rows = results.bindings;
  endpoint.maxRows = Math.max(endpoint.maxRows ?? 0, rows.length);
  return { rows, cut: rows.length > 0 && rows.length >= Number(headers.get("x-sparql-maxrows") ?? Infinity) };
}

/** Makes sure that `isVirtuoso` is known. That takes a query only if the store has not read anything yet. */
export async function identifyEngine(endpoint: Endpoint, bounds: Bounds): Promise<void> {
  if (endpoint.isVirtuoso === undefined) await solutions(endpoint, "SELECT ?x WHERE { BIND(1 AS ?x) }", bounds);
}

/**
 * Runs requests that may follow lists. Jena overflows its stack on a long one, so a failure is tried again in strides.
 * Strides are never the first choice, since Oxigraph is very slow with them.
 */
export async function followingLists<Result>(
  endpoint: Endpoint,
  run: (scope: Scope) => Promise<Result>,
  mayRepeat: (error: unknown) => boolean = isStoreFailure,
): Promise<Result> {
  const scope = createScope(endpoint.needsStrides === true);
  try {
    return await run(scope);
  } catch (error) {
    if (!mayRepeat(error) || !scope.followsList || scope.strides || endpoint.isVirtuoso) throw error;
    const result = await run(createScope(true));
    endpoint.needsStrides = true;
    return result;
  }
}
