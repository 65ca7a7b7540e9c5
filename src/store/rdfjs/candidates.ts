// Where a selection starts: from the fewest nodes that are sure to include all of its rows.
import type { Quad } from "@rdfjs/types";
import { distinct, FIRST, idOf, isNode, type Node, namedNode, TYPE, type Value } from "../../rdf/terms.ts";
import type { Condition, Hop, Operand, Selection, Test } from "../contract.ts";
import { testsIn } from "../selections.ts";
import { endsOf, passing } from "./evaluate.ts";
import { cellsFrom, follow, membersAmong, nodesIn, type SourceWalk } from "./walk.ts";

/** Gives at least the subjects whose value on a predicate passes a condition, or nothing if it cannot, or they are too many. */
export type ValueLookUp = (predicate: string, condition: Condition, most: number) => Promise<Node[] | undefined>;

/** A source, with any index of values that is kept for it. */
export interface Search extends SourceWalk {
  readonly lookUp?: ValueLookUp | undefined;
}

/** Each way to start is tried with a low bound first, so the cost follows the most selective one. */
const BOUNDS = [100, 2000, 40_000, Infinity];

/** Every row of a selection, in no order. With `most`, nothing if no way to start is as narrow as that. */
export async function findRows(search: Search, selection: Selection): Promise<readonly Node[]>;
export async function findRows(
  search: Search,
  selection: Selection,
  most: number,
): Promise<readonly Node[] | undefined>;
export async function findRows(
  search: Search,
  selection: Selection,
  most = Infinity,
): Promise<readonly Node[] | undefined> {
  const tests = testsIn(selection);
  const all = { all: tests };
  const bounds = search.count ? BOUNDS.filter((bound) => bound <= most) : [most];
  for (const bound of tests.length > 0 ? bounds : []) {
    const start = await startOf(search, all, bound);
    if (start) return rowsAmong(search, distinct(start, idOf), selection);
    if (await hasFewMembers(search, selection, bound)) return passing(search, await membersOf(search, selection), all);
  }
  return most < Infinity ? undefined : passing(search, await membersOf(search, selection), all);
}

/** Those of some nodes that are rows of a selection. */
export async function rowsAmong(
  walk: SourceWalk,
  nodes: readonly Node[],
  selection: Selection,
): Promise<readonly Node[]> {
  const { members, within } = selection;
  let rows: readonly Node[] = await membersAmong(walk, nodes, members);
  if (within) {
    const path = [[{ ...within.edge, inverse: !within.edge.inverse }]];
    rows = await passing(walk, rows, { path, kind: "node", operator: "in", values: [within.node], negated: false });
  } else if (members.unclassed) {
    const classed = new Set(await membersAmong(walk, rows, { classes: members.classes }));
    const resources: Node[] = [];
    for (const node of rows) if (classed.has(node) || (await isResource(walk, node, selection))) resources.push(node);
    rows = resources;
  }
  return passing(walk, rows, { all: testsIn(selection) });
}

/** A node with no class is a resource if it has a triple, and is no cell of a property's list. */
async function isResource(walk: SourceWalk, node: Node, { listPredicates }: Selection): Promise<boolean> {
  const own = await walk.match(node, null, null);
  if (!own.some(({ predicate }) => predicate.value === FIRST)) return own.length > 0;
  const cells = await cellsFrom(walk, [node], true);
  for (const predicate of listPredicates)
    if ((await follow(walk, cells, { predicate, inverse: true, list: false })).size > 0) return false;
  return true;
}

async function hasFewMembers({ count }: SourceWalk, { members, within }: Selection, most: number): Promise<boolean> {
  if (!count || most === Infinity) return true;
  if (within?.edge.list || (!within && members.unclassed)) return false;
  if (within) {
    const predicate = namedNode(within.edge.predicate);
    return (
      (await count(within.edge.inverse ? [null, predicate, within.node] : [within.node, predicate, null], most)) <= most
    );
  }
  let total = 0;
  for (const iri of members.classes) total += await count([null, namedNode(TYPE), namedNode(iri)], most);
  return total <= most;
}

async function membersOf(walk: SourceWalk, { members, within, listPredicates }: Selection): Promise<Node[]> {
  if (within) return membersAmong(walk, nodesIn(await follow(walk, [within.node], within.edge)), members);
  const subjectsOf = async (predicate: Node | null, object: Node | null): Promise<Node[]> =>
    (await walk.match(null, predicate, object)).map(({ subject }) => subject).filter(isNode);
  if (!members.unclassed) {
    const nodes = await instancesOf(walk, members.classes);
    return members.except ? membersAmong(walk, nodes, members) : nodes;
  }
  const heads: Value[][] = [];
  for (const predicate of listPredicates)
    heads.push((await walk.match(null, namedNode(predicate), null)).map(({ object }) => object).filter(isNode));
  const holders = new Set(heads.length > 0 ? (await subjectsOf(namedNode(FIRST), null)).map(idOf) : []);
  const cells = (await cellsFrom(walk, heads.flat(), false)).filter((cell) => holders.has(idOf(cell)));
  // A cell that has one of the classes is a resource all the same.
  const parts = new Set(cells.map(idOf));
  for (const cell of await membersAmong(walk, cells, { classes: members.classes })) parts.delete(idOf(cell));
  const subjects = distinct(await subjectsOf(null, null), idOf);
  return membersAmong(
    walk,
    subjects.filter((node) => !parts.has(idOf(node))),
    members,
  );
}

async function instancesOf(walk: SourceWalk, classes: readonly string[]): Promise<Node[]> {
  const matches: Quad[][] = [];
  for (const iri of classes) matches.push(await walk.match(null, namedNode(TYPE), namedNode(iri)));
  const quads = matches.length === 1 ? (matches[0] ?? []) : matches.flat();
  const nodes = quads.map(({ subject }) => subject).filter(isNode);
  // One class in one graph has no instance twice.
  const mayRepeat = classes.length > 1 || quads.some(({ graph }) => !graph.equals(quads[0]?.graph));
  return mayRepeat ? distinct(nodes, idOf) : nodes;
}

/** At least the nodes that pass a test, if indexes can find them, and they are no more than `most`. */
async function startOf(search: Search, test: Test, most: number): Promise<Node[] | undefined> {
  if ("not" in test || "member" in test) return undefined;
  if ("all" in test) {
    let fewest: Node[] | undefined;
    for (const each of test.all)
      fewest = (await startOf(search, each, Math.min(most, fewest?.length ?? most))) ?? fewest;
    return fewest;
  }
  if ("any" in test) return union(test.any, most, (each, left) => startOf(search, each, left));
  if (test.negated) return undefined;
  const ends = endsOf(test);
  const last = test.path.at(-1);
  if (!last) return ends && ends.length <= most ? ends.filter(isNode) : undefined;
  const owners = await union(last, most, async (hop, left) => {
    if (ends) return stepBack(search, ends, hop, left);
    return hop.inverse || hop.list ? undefined : search.lookUp?.(hop.predicate, test, left);
  });
  return owners && walkBack(search, owners, test.path.slice(0, -1), most);
}

/** At least the nodes from which a path leads to some nodes, if no step on the way has more than `most`. */
export async function walkBack(
  walk: SourceWalk,
  ends: readonly Node[],
  path: Operand["path"],
  most: number,
): Promise<Node[] | undefined> {
  let nodes: Node[] | undefined = distinct(ends, idOf);
  for (const hops of path.toReversed()) {
    const later: readonly Node[] = nodes;
    nodes = await union(hops, most, (hop, left) => stepBack(walk, later, hop, left));
    if (!nodes) return undefined;
    nodes = distinct(nodes, idOf);
  }
  return nodes;
}

function stepBack(walk: SourceWalk, ends: readonly Value[], hop: Hop, most: number): Promise<Node[] | undefined> {
  const predicate = namedNode(hop.predicate);
  return union(ends, most, async (end, left) => {
    const pattern: Parameters<SourceWalk["match"]> = hop.inverse ? [end, predicate, null] : [null, predicate, end];
    if (hop.inverse && !isNode(end)) return [];
    if (left < Infinity && walk.count && (await walk.count(pattern, left)) > left) return undefined;
    const direct = (await walk.match(...pattern)).map(({ subject, object }) => (hop.inverse ? object : subject));
    if (!hop.list) return direct.filter(isNode);
    const firsts = (await walk.match(null, namedNode(FIRST), end)).map(({ subject }) => subject).filter(isNode);
    const owners = await follow(walk, await cellsFrom(walk, firsts, true), { ...hop, inverse: true, list: false });
    return [...direct.filter(isNode), ...nodesIn(owners)];
  });
}

/** The nodes that some parts give, or nothing if one of them gives nothing, or they come to more than `most`. */
async function union<Part>(
  parts: readonly Part[],
  most: number,
  nodesOf: (part: Part, left: number) => Promise<Node[] | undefined>,
): Promise<Node[] | undefined> {
  const all: Node[] = [];
  for (const part of parts) {
    const nodes = await nodesOf(part, most - all.length);
    if (!nodes || all.length + nodes.length > most) return undefined;
    for (const node of nodes) all.push(node);
  }
  return all;
}
