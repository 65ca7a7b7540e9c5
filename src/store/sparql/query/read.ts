// Reads nodes and all that their links add in one query, since a blank node's label holds only within one result.
import type { Quad } from "@rdfjs/types";
import { isIri, type Node } from "../../../rdf/terms.ts";
import type { GraphLink, ReadBounds } from "../../contract.ts";
import { checkBounds } from "../../failures.ts";
import { lookUp } from "../confirm/look-up.ts";
import type { Endpoint } from "../protocol/endpoint.ts";
import { readTriples } from "../protocol/rows.ts";
import {
  batches,
  bindIris,
  cellsPattern,
  edgePattern,
  iri,
  mayBeResolved,
  RDF_FIRST,
  RDF_REST,
  type Scope,
  union,
} from "../syntax.ts";
import { slotsPattern } from "../update/slots.ts";

/** How many nodes one query names. Virtuoso refuses 5,000, and slows down long before. */
const BATCH = 1000;

/** Gives the pattern that binds a variable to some nodes. */
export type Binder = (variable: string) => string;

/** Some nodes to read, with any `predicates` that are all that is needed of their own triples. */
export interface Roots {
  readonly bind: Binder;
  readonly predicates?: readonly string[] | undefined;
  /** Their IRIs, if those are known. */
  readonly names?: readonly string[];
}

/** The roots that have some IRIs. */
export function rootsOf(names: readonly string[], predicates: readonly string[] | undefined): Roots {
  return { bind: (variable) => bindIris(variable, names), predicates, names };
}

/** The store's `read`. */
export async function read(
  endpoint: Endpoint,
  nodes: readonly Node[],
  links: readonly GraphLink[],
  bounds: ReadBounds,
): Promise<Quad[]> {
  const named = nodes.filter((node) => node.termType === "NamedNode" && isIri(node.value)).map(({ value }) => value);
  const isLookUp = ({ only, list, next }: GraphLink): boolean => only !== undefined && !list && !next;
  const followed = links.filter((link) => !isLookUp(link));
  const needsNothing = bounds.predicates?.length === 0 && followed.length === 0;
  let quads: Quad[] = [];
  for (const batch of needsNothing ? [] : batches(named, BATCH)) {
    const roots = rootsOf(batch, bounds.predicates);
    const left = { signal: bounds.signal, triples: (bounds.triples ?? Infinity) - quads.length };
    const part = await readTriples(endpoint, (scope) => readPattern(roots, followed, scope), left);
    for (const each of part) quads.push(each);
  }
  // Where all of the nodes' own triples have been read, only the inverse edges are left to look up.
  const wanted = links.filter((link) => isLookUp(link) && (link.inverse || bounds.predicates));
  quads = quads.concat(
    await lookUp(
      endpoint,
      wanted.flatMap(({ only = [] }) => only),
      { signal: bounds.signal },
    ),
  );
  checkBounds(bounds, quads.length);
  return quads;
}

/** The pattern, if any is needed, for the nodes' own triples: all, or those on the `predicates` and on those of the links. */
function ownTriples({ bind, predicates: wanted, names }: Roots, links: readonly GraphLink[]): string[] {
  if (!wanted) return [`${bind("?s")} ?s ?p ?o .`];
  const predicates = [...new Set([...wanted, ...links.filter((link) => !link.inverse).map((link) => link.predicate)])];
  if (predicates.length === 0) return [];
  // Given two blocks, Oxigraph passes over all triples of each node. So pairs are listed, as long as they are few.
  if (!names || names.length * predicates.length > BATCH || [...names, ...predicates].some(mayBeResolved))
    return [`${bind("?s")} ${bindIris("?p", predicates)} ?s ?p ?o .`];
  const pairs = names.flatMap((node) => predicates.map((predicate) => `${iri(node)} ${iri(predicate)}`));
  return [slotsPattern(pairs)];
}

/**
 * The pattern that binds `?s ?p ?o` to each triple that a read needs. It leaves `?p` unbound for
 * `rdf:type`, and names each variable for its place, since Virtuoso's compiler trips over `BIND` in a union.
 */
export function readPattern(roots: Roots, rootLinks: readonly GraphLink[], scope: Scope): string {
  const { fresh } = scope;
  // The branches that start at `?n` share one copy of the roots.
  const own: string[] = [];
  const shared: string[] = [];
  const queue = [{ nodes: roots, links: rootLinks }];
  for (const { nodes, links } of queue) {
    const isRoot = nodes === roots;
    const node = isRoot ? "?n" : fresh();
    const from = (pattern: string): string => `${isRoot ? "" : nodes.bind(node)} ${pattern}`;
    (isRoot ? own : shared).push(...ownTriples(nodes, links));
    for (const link of links) {
      const predicate = iri(link.predicate);
      if (link.inverse && !link.list)
        (isRoot ? own : shared).push(`${nodes.bind("?o")} ?s ${predicate} ?o . ?s ?p ?o .`);
      const next: Binder = (variable) => from(edgePattern(node, link, variable, scope));
      const cells: Binder = (variable) => {
        const owner = link.inverse ? fresh() : node;
        const head = fresh();
        return `${link.inverse ? next(owner) : from("")} ${owner} ${predicate} ${head} . ${cellsPattern(head, variable, scope)}`;
      };
      if (link.list && !link.inverse) shared.push(`${cells("?s")} ?s ?p ?o .`);
      // A cell has an item or a successor. That leaves out `rdf:nil`, which every list in the store refers to.
      if (link.list && link.references)
        shared.push(...[RDF_FIRST, RDF_REST].map((part) => `${cells("?o")} ?o ${part} ${fresh()} . ?s ?p ?o .`));
      if (link.next) queue.push({ nodes: { bind: next, predicates: link.predicates }, links: link.next });
      else if (link.list) shared.push(`${next("?s")} ?s a ?o .`);
    }
    shared.push(...classPatterns(node, links, nodes.predicates !== undefined, scope).map(from));
  }
  return union(shared.length > 0 ? [...own, `${roots.bind("?n")}\n${union(shared)}`] : own);
}

/** The patterns for the classes of the nodes that plain links lead to. */
function classPatterns(node: string, links: readonly GraphLink[], narrow: boolean, scope: Scope): string[] {
  return [false, true].flatMap((inverse) => {
    const predicates = links
      .filter((link) => link.inverse === inverse && !link.list && !link.next)
      .map((link) => iri(link.predicate));
    const along = (edge: string): string => (inverse ? `?s ${edge} ${node} .` : `${node} ${edge} ?s .`);
    if (narrow || predicates.length <= 1) return predicates.map((predicate) => `${along(predicate)} ?s a ?o .`);
    // One pattern for all predicates keeps the query short, but passes over every triple of the node.
    const edge = scope.fresh();
    return `${along(edge)} FILTER(${edge} IN (${predicates.join(", ")})) ?s a ?o .`;
  });
}
