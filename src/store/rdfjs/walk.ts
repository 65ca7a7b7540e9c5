// Follows edges through a source, for many nodes at a time.
import type { Quad } from "@rdfjs/types";
import { ensure } from "../../jsonapi/json.ts";
import {
  distinct,
  FIRST,
  idOf,
  isNode,
  keyOf,
  NIL,
  type Node,
  namedNode,
  REST,
  TYPE,
  type Value,
} from "../../rdf/terms.ts";
import { isMember } from "../compare.ts";
import type { Bounds, Edge, Membership } from "../contract.ts";
import { checkBounds } from "../failures.ts";
import type { Count, Match } from "./source.ts";

/** Values by the id of the node that they belong to. */
export type ValuesByNode = Map<string, Value[]>;

const MANY = 2000;

const RDF_FIRST = namedNode(FIRST);
const RDF_REST = namedNode(REST);

/** One call's view of a source. With `kept`, every quad that is looked at is collected there. */
export interface SourceWalk {
  readonly match: Match;
  /** Counts matches, if the source can do that for less than it takes to list them. */
  readonly count?: Count | undefined;
  readonly bounds: Bounds;
  readonly kept?: Quad[];
}

/** Collects quads that have been looked at, within the bounds. */
export function keep({ kept, bounds }: SourceWalk, quads: readonly Quad[]): void {
  for (const quad of quads) kept?.push(quad);
  checkBounds(bounds, kept?.length ?? 0);
}

/** True for an IRI, a blank node or a literal. */
export const isValue = (term: Quad["object"]): term is Value => isNode(term) || term.termType === "Literal";

/** For many nodes, one pass over a predicate beats a look-up for each, unless they are few beside its triples. */
export async function isWorthOnePass({ count }: SourceWalk, predicate: Node, nodes: number): Promise<boolean> {
  if (nodes <= MANY) return false;
  const most = nodes * 4;
  return !count || (await count([null, predicate, null], most)) <= most;
}

/** The other ends of the triples that some nodes have on a predicate. */
export async function step(
  walk: SourceWalk,
  nodes: readonly Node[],
  predicate: string,
  inverse: boolean,
): Promise<ValuesByNode> {
  const term = namedNode(predicate);
  const values: ValuesByNode = new Map();
  const take = (quads: readonly Quad[]): void => {
    keep(walk, quads);
    for (const { subject, object } of quads) {
      const value = inverse ? subject : object;
      if (isValue(value)) ensure(values, idOf(inverse ? object : subject), () => []).push(value);
    }
  };
  if (await isWorthOnePass(walk, term, nodes.length)) {
    const ids = new Set(nodes.map(idOf));
    take(
      (await walk.match(null, term, null)).filter(
        ({ subject, object }) => isNode(inverse ? object : subject) && ids.has(idOf(inverse ? object : subject)),
      ),
    );
    return values;
  }
  for (const node of nodes) {
    const found = inverse ? walk.match(null, term, node) : walk.match(node, term, null);
    take(Array.isArray(found) ? found : await found);
  }
  return values;
}

/** Every cell that can be reached from some cells along `rdf:rest`, forwards or backwards. */
export async function cellsFrom(walk: SourceWalk, start: readonly Value[], backwards: boolean): Promise<Node[]> {
  const cells = new Map(start.filter(isNode).map((cell) => [idOf(cell), cell]));
  for (const cell of cells.values()) {
    if (cell.value === NIL) continue;
    const quads = await (backwards ? walk.match(null, RDF_REST, cell) : walk.match(cell, RDF_REST, null));
    keep(walk, quads);
    for (const next of quads.map(({ subject, object }) => (backwards ? subject : object)).filter(isNode))
      cells.set(idOf(next), next);
  }
  return [...cells.values()];
}

/** The values that an edge leads to from each of some nodes. A value that is no list stands for itself. */
export async function follow(
  walk: SourceWalk,
  nodes: readonly Node[],
  { predicate, inverse, list }: Edge,
): Promise<ValuesByNode> {
  if (!list) return step(walk, nodes, predicate, inverse);
  const values: ValuesByNode = new Map();
  if (inverse) {
    for (const [id, cells] of await step(walk, nodes, RDF_FIRST.value, true)) {
      values.set(id, [...(await step(walk, await cellsFrom(walk, cells, true), predicate, true)).values()].flat());
    }
    const heads = await step(walk, nodes, RDF_FIRST.value, false);
    const bare = nodes.filter((node) => !heads.has(idOf(node)) && node.value !== NIL);
    for (const [id, owners] of await step(walk, bare, predicate, true))
      values.set(id, owners.concat(values.get(id) ?? []));
    return values;
  }
  for (const [id, heads] of await step(walk, nodes, predicate, false)) {
    const items = await step(walk, await cellsFrom(walk, heads, false), RDF_FIRST.value, false);
    values.set(id, [
      ...heads.filter((head) => !isNode(head) || !(items.has(idOf(head)) || head.value === NIL)),
      ...[...items.values()].flat(),
    ]);
  }
  return values;
}

/** The distinct nodes among some values. */
export function nodesIn(values: ValuesByNode): Node[] {
  return distinct([...values.values()].flat().filter(isNode), keyOf);
}

/** The members among some nodes. */
export async function membersAmong(walk: SourceWalk, nodes: readonly Node[], members: Membership): Promise<Node[]> {
  const classesOf = await step(walk, nodes, TYPE, false);
  return nodes.filter((node) => isMember(idOf(node), classesOf.get(idOf(node)) ?? [], members));
}
