// Reads nodes and all that their links add in one query, since a blank node's label holds only within one result.
import type { Quad } from "@rdfjs/types";
import { isNode, quad, TYPE } from "../../rdf/terms.ts";
import type { Bounds, Link } from "../contract.ts";
import { checkBounds, storeFailed } from "../failures.ts";
import { type Endpoint, type Row, solutions, sortedRows } from "./endpoint.ts";
import { exactly, type termReader } from "./results.ts";
import { edgePattern, iri, RDF_FIRST, RDF_REST, variables } from "./syntax.ts";

/** The patterns that bind `?s ?p ?o` to each triple that a read needs, from the roots in `?n`. */
export function readPatterns(rootLinks: readonly Link[]): string[] {
  const fresh = variables();
  const patterns: string[] = [];
  const classes = `?s a ?o . BIND(<${TYPE}> AS ?p)`;
  const queue = [{ way: "", node: "?n", links: rootLinks }];
  for (const { way, node, links } of queue) {
    const add = (pattern: string): number => patterns.push(`${way} ${pattern}`);
    const among = (variable: string, some: readonly Link[]): string =>
      `FILTER(${variable} IN (${some.map(({ predicate }) => iri(predicate)).join(", ")}))`;
    add(`${node} ?p ?o . BIND(${node} AS ?s)`);
    const [forward, backward] = [false, true].map((inverse) =>
      links.filter((link) => link.inverse === inverse && !(inverse && link.list)),
    );
    const edge = fresh();
    if (forward?.length) add(`${node} ${edge} ?s . ${among(edge, forward)} ${classes}`);
    if (backward?.length) add(`?s ?p ${node} . ${among("?p", backward)} BIND(${node} AS ?o)`);
    if (backward?.length) add(`?s ${edge} ${node} . ${among(edge, backward)} ${classes}`);
    for (const link of links) {
      if (link.list && !link.inverse) {
        const head = fresh();
        add(
          `${node} ${iri(link.predicate)} ${head} . ${head} ${RDF_REST}* ?s . ?s ?p ?o . FILTER(?p IN (${RDF_FIRST}, ${RDF_REST}))`,
        );
      }
      if (link.list && !link.next) add(`${edgePattern(node, link, "?s", fresh)} ${classes}`);
      const target = fresh();
      if (link.next)
        queue.push({ way: `${way} ${edgePattern(node, link, target, fresh)}`, node: target, links: link.next });
    }
  }
  return patterns;
}

/** Runs a read. `where` binds `?s ?p ?o`, and may bind `others` too. */
export async function readRows(
  endpoint: Endpoint,
  where: string,
  others: readonly string[],
  bounds: Bounds,
): Promise<Row[]> {
  const names = ["?s", "?p", "?o", ...others].join(" ");
  const triples = `WHERE { { SELECT DISTINCT ${names} WHERE {\n${where}\n} } }`;
  const projection = `${names} ${exactly("?o")}`;
  const most = Math.min((bounds.triples ?? Infinity) + 1, 2 ** 31 - 1);
  const first = await solutions(endpoint, `SELECT ${projection} ${endpoint.from} ${triples} LIMIT ${most}`, bounds);
  checkBounds(bounds, first.rows.length);
  if (!first.cut) return first.rows;

  // Only Virtuoso says that it has cut a result short, and its labels do hold from one result to the next.
  const body = `${triples} ORDER BY ?s ?p STR(?o) ?o`;
  const rows = await sortedRows(endpoint, { variables: `${names} ?text ?rest`, projection, body }, 0, most, bounds);
  checkBounds(bounds, rows.length);
  if (new Set(rows.map((row) => JSON.stringify(row))).size < rows.length)
    throw storeFailed("The store cut its answer short, and the parts do not fit together.");
  return rows;
}

/** The triples among the rows of a read. */
export function quadsOf(rows: readonly Row[], termOf: ReturnType<typeof termReader>): Quad[] {
  return rows.flatMap((row) => {
    const [subject, predicate, object] = [termOf(row.s), termOf(row.p), termOf(row.o, row)];
    return subject && isNode(subject) && predicate?.termType === "NamedNode" && object
      ? quad(subject, predicate, object)
      : [];
  });
}
