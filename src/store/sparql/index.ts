import type { Quad } from "@rdfjs/types";
import { checkNames, fail } from "../../jsonapi/error.ts";
import { httpTarget } from "../../jsonapi/http.ts";
import { ensure, show } from "../../jsonapi/json.ts";
import { isIri } from "../../metatype/ids.ts";
import { isNode, type Node } from "../../rdf/terms.ts";
import type { Bounds, GraphLink, Selection, Store } from "../contract.ts";
import { storeFailed } from "../failures.ts";
import { type Endpoint, type Row, send, slice, solutions, sortedRows } from "./endpoint.ts";
import { checkBlanks, checkLiterals } from "./probe.ts";
import { type Binder, quadsOf, readPattern, readRows } from "./read.ts";
import { hasLastingLabel, termReader } from "./results.ts";
import { selectionQuery } from "./select.ts";
import { iri, union } from "./syntax.ts";
import { updateOf } from "./update.ts";

/** The options of `sparqlStore`. */
export interface SparqlStoreOptions {
  /** The URL for queries. A user name and a password in it are sent as Basic authentication. */
  endpoint: string | URL;
  /** The URL for updates, if it is another. */
  updateEndpoint?: string | URL;
  /** The IRI of the one graph to read and write. By default, the endpoint's default graph. Virtuoso needs one to write. */
  graph?: string;
  /** Stands in for the global `fetch`, to add other credentials. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

/** How many nodes one query names. Virtuoso refuses 5,000, and slows down long before. */
const BATCH = 1000;

/** A store behind any SPARQL 1.1 endpoint. Filters, sorts, pages and counts run there. */
export function sparqlStore(options: SparqlStoreOptions): Store {
  const endpoint = endpointOf(options);
  checkNames(options, "endpoint updateEndpoint graph fetch");
  return {
    async read(nodes, links, bounds = {}) {
      const named = nodes.filter((node) => node.termType === "NamedNode" && isIri(node.value));
      const batches: Quad[][] = [];
      let left = bounds.triples;
      for (let at = 0; at < named.length; at += BATCH) {
        const where = readPattern(valuesOf(named.slice(at, at + BATCH)), links);
        const batch = quadsOf(await readRows(endpoint, where, [], { ...bounds, triples: left }), termReader());
        batches.push(batch);
        if (left !== undefined) left -= batch.length;
      }
      return batches.flat();
    },

    select: (selection, links, bounds = {}) => select(endpoint, selection, links, bounds),

    async write(change, bounds = {}) {
      if (change.add.length + change.remove.length === 0) return;
      const { update, slots } = updateOf(change, options.graph);
      await checkBlanks(endpoint, slots, bounds);
      await checkLiterals(endpoint, change.add, bounds);
      await send(endpoint, "update", update, bounds);
    },
  };
}

/** Reads a whole graph, unless it has more than so many triples. */
export async function allTriples(options: SparqlStoreOptions, most: number): Promise<Quad[] | undefined> {
  const endpoint = endpointOf(options);
  const bounds = { signal: AbortSignal.timeout(120_000) };
  const count = `SELECT (COUNT(*) AS ?total) ${endpoint.from} WHERE { { SELECT ?s WHERE { ?s ?p ?o } LIMIT ${most + 1} } }`;
  if (Number((await solutions(endpoint, count, bounds)).rows[0]?.total?.value) > most) return undefined;
  return quadsOf(await readRows(endpoint, "?s ?p ?o", [], bounds), termReader());
}

function endpointOf({ endpoint, updateEndpoint = endpoint, graph, fetch }: SparqlStoreOptions): Endpoint {
  if (graph !== undefined && !isIri(graph))
    fail("invalid-option", `A graph is named by an absolute IRI, not ${show(graph)}.`, { parameter: "graph" });
  return {
    query: httpTarget(endpoint, "endpoint"),
    update: httpTarget(updateEndpoint, "updateEndpoint"),
    fetch: fetch ?? ((url, init) => globalThis.fetch(url, init)),
    from: graph === undefined ? "" : `FROM ${iri(graph)}`,
    sortsInSubquery: false,
  };
}

function valuesOf(nodes: readonly Node[]): Binder {
  return (variable) => `VALUES ${variable} { ${nodes.map(({ value }) => iri(value)).join(" ")} }`;
}

/** Three queries, however many rows and includes there are: the count, the page, and the read. */
async function select(
  endpoint: Endpoint,
  selection: Selection,
  links: readonly GraphLink[],
  bounds: Bounds,
): ReturnType<Store["select"]> {
  const { offset, limit, within } = selection;
  if (within && within.node.termType === "BlankNode") return { nodes: [], total: 0, quads: [] };
  const { sorted, pattern, keys } = selectionQuery(selection);
  const [count, page] = await Promise.all([
    solutions(endpoint, `SELECT (COUNT(DISTINCT ?s) AS ?total) ${endpoint.from} WHERE {\n${pattern}\n}`, bounds),
    sortedRows(endpoint, sorted, offset, limit, bounds),
  ]);
  const total = Number(count.rows[0]?.total?.value ?? 0);
  if (!Number.isSafeInteger(total)) throw storeFailed("The store's count is not a number.");
  const termOf = termReader();
  // Some stores answer a grouped query that matches nothing with one empty row.
  const found = page.filter((row) => row.s);
  const named = found.flatMap(({ s }) => termOf(s) ?? []).filter((node) => node.termType === "NamedNode");
  if (found.length === 0) return { nodes: [], total, quads: [] };
  if (named.length === found.length)
    return {
      nodes: named,
      total,
      quads: quadsOf(await readRows(endpoint, readPattern(valuesOf(named), links), [], bounds), termOf),
    };

  // A blank node cannot be named, so the read finds the page again for itself.
  const again = `{ ${slice(endpoint, sorted, offset, limit, "")} } FILTER(isBlank(?s))`;
  const blanks: Binder = (variable) =>
    variable === "?s" ? `{ SELECT ?s WHERE { ${again} } }` : `{ SELECT (?s AS ${variable}) WHERE { ${again} } }`;
  const roots = named.length > 0 ? [blanks, valuesOf(named)] : [blanks];
  const lasting = found.every(({ s }) => s?.type === "uri" || hasLastingLabel(s?.value ?? ""));
  const where = union([...roots.map((each) => readPattern(each, links)), ...(lasting ? [] : [again])]);
  const rows = await readRows(endpoint, where, lasting ? [] : keys.map((key) => `?${key}`), bounds);

  // Where labels change from one result to the next, blank nodes with the same sort keys can stand in for each other.
  const signature = (row: Row): string => JSON.stringify(keys.map((key) => row[key]?.value));
  const relabelled = new Map<string, Row[]>();
  for (const row of rows.toReversed()) if (!row.o) ensure(relabelled, signature(row), () => []).push(row);
  const nodes = found.flatMap(
    (row) => termOf(lasting || row.s?.type === "uri" ? row.s : relabelled.get(signature(row))?.pop()?.s) ?? [],
  );
  return { nodes: nodes.filter(isNode), total, quads: quadsOf(rows, termOf) };
}
