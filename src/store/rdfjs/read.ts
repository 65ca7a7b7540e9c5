// The contract's `read` and `exceeds`, and the check of what a change assumes.
import type { Quad } from "@rdfjs/types";
import { distinct, idOf, isNode, NIL, type Node, namedNode, REST, TYPE, tripleKey } from "../../rdf/terms.ts";
import type { Assumption, Edge, GraphLink, ReadBounds } from "../contract.ts";
import { follow, isValue, keep, nodesIn, type SourceWalk, step } from "./walk.ts";

type SourceAccess = Pick<SourceWalk, "match" | "count">;

/** Reads nodes, with what their links add. A quad may come more than once. */
export async function readNodes(
  { match, count }: SourceAccess,
  roots: readonly Node[],
  rootLinks: readonly GraphLink[],
  bounds: ReadBounds,
): Promise<Quad[]> {
  const kept: Quad[] = [];
  const walk = { match, count, bounds, kept };
  const loaded = new Map<string, Quad[]>();
  const linked = new Map<string, Node>();
  const queue: [readonly Node[], readonly GraphLink[], predicates?: readonly string[]][] = [
    [roots, rootLinks, bounds.predicates],
  ];
  for (const [nodes, links, predicates] of queue) {
    for (const predicate of predicates ?? []) {
      const isLinked = links.some((link) => link.predicate === predicate && !link.inverse && !link.only);
      if (!isLinked) await step(walk, nodes, predicate, false);
    }
    for (const node of predicates ? [] : nodes) {
      if (loaded.has(idOf(node))) continue;
      const found = match(node, null, null);
      const quads = Array.isArray(found) ? found : await found;
      loaded.set(idOf(node), quads);
      keep(walk, quads);
    }
    for (const link of links) {
      for (const { subject, predicate, object } of link.only ?? []) keep(walk, await match(subject, predicate, object));
      if (link.only) continue;
      const keptBefore = kept.length;
      // What a plain edge leads to is among the triples that are loaded already.
      const isLoaded = !predicates && !link.inverse && !link.list;
      const targets = isLoaded ? targetsAmong(loaded, nodes, link) : nodesIn(await follow(walk, nodes, link));
      if (link.references) await readReferences(walk, kept.slice(keptBefore));
      if (link.next) queue.push([targets, link.next, link.predicates && [...link.predicates, TYPE]]);
      else for (const target of targets) linked.set(idOf(target), target);
    }
  }
  const unread = [...linked.values()].filter((node) => !loaded.has(idOf(node)));
  await step(walk, unread, TYPE, false);
  return kept;
}

function targetsAmong(loaded: ReadonlyMap<string, Quad[]>, nodes: readonly Node[], edge: Edge): Node[] {
  const quads = nodes.flatMap((node) => loaded.get(idOf(node)) ?? []);
  const objects = quads.filter(({ predicate }) => predicate.value === edge.predicate).map(({ object }) => object);
  return distinct(objects.filter(isNode), idOf);
}

/** Every triple that points to a cell among some quads. A value that is no list is passed over, for much may point to it. */
async function readReferences(walk: SourceWalk, quads: readonly Quad[]): Promise<void> {
  const cells = quads.filter(({ predicate }) => predicate.value === REST).map(({ subject }) => subject);
  for (const cell of distinct(cells, idOf)) keep(walk, await walk.match(null, null, cell));
}

/** True if an edge leads from a node to more than so many values. */
export async function exceeds({ match, count }: SourceAccess, node: Node, edge: Edge, most: number): Promise<boolean> {
  const predicate = namedNode(edge.predicate);
  const pattern: Parameters<typeof match> = edge.inverse ? [null, predicate, node] : [node, predicate, null];
  if (!edge.list) return (count ? await count(pattern, most) : (await match(...pattern)).length) > most;
  const cells = new Map((await match(node, predicate, null)).map(({ object }) => [idOf(object), object]));
  cells.delete(NIL);
  for (const cell of cells.values()) {
    if (cells.size > most) return true;
    for (const { object } of isNode(cell) ? await match(cell, namedNode(REST), null) : [])
      if (object.value !== NIL) cells.set(idOf(object), object);
  }
  return false;
}

/** True if the triples that match an assumption's pattern are still just those that it lists. */
export async function stillHolds(
  { match }: SourceAccess,
  { subject, predicate, object, triples }: Assumption,
): Promise<boolean> {
  const quads = await match(subject ?? null, predicate === undefined ? null : namedNode(predicate), object ?? null);
  // A triple term is never read, so no assumption lists one.
  const found = new Set(quads.filter((item) => isNode(item.subject) && isValue(item.object)).map(tripleKey));
  return found.size === triples.length && triples.every((item) => found.has(tripleKey(item)));
}
