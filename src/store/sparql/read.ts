// Reads nodes and all that their links add in one query, since a blank node's label holds only within one result.
import type { Quad } from "@rdfjs/types";
import { isNode, namedNode, quad, TYPE } from "../../rdf/terms.ts";
import type { Bounds, GraphLink } from "../contract.ts";
import { checkBounds, storeFailed } from "../failures.ts";
import { type Endpoint, type Row, solutions, sortedRows } from "./endpoint.ts";
import { exactly, type termReader } from "./results.ts";
import { edgePattern, iri, RDF_REST, union, variables } from "./syntax.ts";

const RDF_TYPE = namedNode(TYPE);

/** Gives the pattern that binds a variable to some nodes. */
export type Binder = (variable: string) => string;

/**
 * The pattern that binds `?s ?p ?o` to each triple that a read needs. It leaves `?p` unbound for
 * `rdf:type`, and names each variable for its place, since Virtuoso's compiler trips over `BIND` in a union.
 */
export function readPattern(roots: Binder, rootLinks: readonly GraphLink[]): string {
  const fresh = variables();
  // The branches that start at `?n` share one copy of the roots.
  const [own, shared]: [string[], string[]] = [[], []];
  const queue: { way: Binder | undefined; links: readonly GraphLink[] }[] = [{ way: undefined, links: rootLinks }];
  for (const { way, links } of queue) {
    const node = way ? fresh() : "?n";
    const from = (pattern: string): string => `${way?.(node) ?? ""} ${pattern}`;
    (way ? shared : own).push(`${(way ?? roots)("?s")} ?s ?p ?o .`);
    for (const link of links) {
      const predicate = iri(link.predicate);
      if (link.inverse && !link.list)
        (way ? shared : own).push(`${(way ?? roots)("?o")} ?s ${predicate} ?o . ?s ?p ?o .`);
      if (link.list && !link.inverse) {
        const head = fresh();
        shared.push(from(`${node} ${predicate} ${head} . ${head} ${RDF_REST}* ?s . ?s ?p ?o .`));
      }
      const next: Binder = (variable) => from(edgePattern(node, link, variable, fresh));
      if (link.next) queue.push({ way: next, links: link.next });
      else if (link.list) shared.push(`${next("?s")} ?s a ?o .`);
    }
    for (const inverse of [false, true]) {
      const predicates = links
        .filter((link) => link.inverse === inverse && !link.list && !link.next)
        .map((link) => iri(link.predicate));
      const edge = predicates.length === 1 ? String(predicates) : fresh();
      const among = predicates.length === 1 ? "" : `FILTER(${edge} IN (${predicates.join(", ")}))`;
      if (predicates.length > 0)
        shared.push(from(`${inverse ? `?s ${edge} ${node}` : `${node} ${edge} ?s`} . ${among} ?s a ?o .`));
    }
  }
  return union(shared.length > 0 ? [...own, `${roots("?n")}\n${union(shared)}`] : own);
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
    const [subject, predicate, object] = [termOf(row.s), termOf(row.p) ?? RDF_TYPE, termOf(row.o, row)];
    return subject && isNode(subject) && predicate?.termType === "NamedNode" && object
      ? quad(subject, predicate, object)
      : [];
  });
}
