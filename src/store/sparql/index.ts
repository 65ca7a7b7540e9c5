import type { Quad } from "@rdfjs/types";
import { fail } from "../../jsonapi/error.ts";
import { httpTarget } from "../../jsonapi/http/fetch.ts";
import { show } from "../../jsonapi/json.ts";
import { checkChoice, checkNames } from "../../jsonapi/typos.ts";
import { isIri } from "../../rdf/terms.ts";
import { ABILITIES, type Store } from "../contract.ts";
import { type Endpoint, solutions } from "./protocol/endpoint.ts";
import { poster } from "./protocol/login.ts";
import { readTriples } from "./protocol/rows.ts";
import { exceeds } from "./query/exceeds.ts";
import { select } from "./query/page.ts";
import { read } from "./query/read.ts";
import { declines } from "./query/virtuoso.ts";
import { iri } from "./syntax.ts";
import { holds } from "./update/guard.ts";
import { writePlainly } from "./update/plain-write.ts";
import { write } from "./update/write.ts";

/** The options of `sparqlStore`. */
export interface SparqlStoreOptions {
  /** The URL for queries. A user name and a password in it are sent as Basic authentication, or as Digest if asked for. */
  endpoint: string | URL;
  /** The URL for updates, if it is another. */
  updateEndpoint?: string | URL;
  /** The IRI of the one graph to read and write. By default, the endpoint's default graph. Virtuoso needs one to write. */
  graph?: string;
  /** By default a write succeeds only once the endpoint shows it. Set `false` for an endpoint whose reads lag behind. */
  confirm?: boolean;
  /** With `"plain"`, updates have a form that an authorization proxy can rewrite, and no blank node can be written. */
  updates?: "guarded" | "plain";
  /** Stands in for the global `fetch`, to add other credentials. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

/**
 * A store behind any SPARQL 1.1 endpoint. Filters, sorts, pages and counts run there.
 *
 * @example
 * ```ts
 * const store = sparqlStore({ endpoint: "http://localhost:8890/sparql", graph: "urn:my:graph" });
 * export const handler = createHandler({ metatypes, store, write: true });
 * ```
 */
export function sparqlStore(options: SparqlStoreOptions): Store {
  const endpoint = endpointOf(options);
  checkNames(options, "endpoint updateEndpoint graph confirm updates fetch");
  checkChoice("updates", options.updates, ["guarded", "plain"]);
  const writeChange = options.updates === "plain" ? writePlainly : write;
  return {
    abilities: ABILITIES.filter((ability) => ability !== "blankPositions"),
    declines: (selection, bounds = {}) => declines(endpoint, selection, bounds),
    read: (nodes, links, bounds = {}) => read(endpoint, nodes, links, bounds),
    select: (selection, links, bounds = {}) => select(endpoint, selection, links, bounds),
    write: (change, bounds = {}) => writeChange(endpoint, change, { signal: bounds.signal }),
    holds: (assumptions, bounds = {}) => holds(endpoint, assumptions, { signal: bounds.signal }),
    exceeds: (edges, most, bounds = {}) => exceeds(endpoint, edges, most, bounds),
  };
}

/** Reads a whole graph, unless it has more than so many triples. */
export async function allTriples(options: SparqlStoreOptions, most: number): Promise<Quad[] | undefined> {
  const endpoint = endpointOf(options);
  const bounds = { signal: AbortSignal.timeout(120_000) };
  const count = `SELECT (COUNT(*) AS ?total) ${endpoint.from} WHERE { { SELECT ?s WHERE { ?s ?p ?o } LIMIT ${most + 1} } }`;
  if (Number((await solutions(endpoint, count, bounds)).rows[0]?.total?.value) > most) return undefined;
  return readTriples(endpoint, () => "?s ?p ?o", bounds);
}

function endpointOf(options: SparqlStoreOptions): Endpoint {
  const { endpoint, updateEndpoint = endpoint, graph, confirm = true } = options;
  if (graph !== undefined && !isIri(graph))
    fail("invalid-option", `A graph is named by an absolute IRI, not ${show(graph)}.`, { parameter: "graph" });
  if (typeof confirm !== "boolean")
    fail("invalid-option", `The option "confirm" is true or false, not ${show(confirm)}.`, { parameter: "confirm" });
  const fetch = options.fetch ?? ((url, init) => globalThis.fetch(url, init));
  const query = poster(httpTarget(endpoint, "endpoint"), fetch);
  return {
    query,
    update: updateEndpoint === endpoint ? query : poster(httpTarget(updateEndpoint, "updateEndpoint"), fetch),
    graph,
    from: graph === undefined ? "" : `FROM ${iri(graph)}`,
    confirm,
  };
}
