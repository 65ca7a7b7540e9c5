// Puts tests and orders to nodes, a whole set of them at a time.

import { languageRank } from "../../rdf/languages.ts";
import { compareText, idOf, isNode, languageOf, type Node, namedNode, type Value } from "../../rdf/terms.ts";
import { compareKeys, type Key } from "../../rdf/values.ts";
import { sortKey, testOf } from "../compare.ts";
import type { Condition, Hop, Operand, Order, Test } from "../contract.ts";
import { follow, isValue, isWorthOnePass, membersAmong, nodesIn, type SourceWalk, type ValuesByNode } from "./walk.ts";

/** The nodes that pass a test, in their order. */
export async function passing(walk: SourceWalk, nodes: readonly Node[], test: Test): Promise<readonly Node[]> {
  if (nodes.length === 0) return nodes;
  if ("member" in test) return membersAmong(walk, nodes, test.member);
  if ("not" in test) return without(nodes, await passing(walk, nodes, test.not));
  if ("all" in test) {
    let left = nodes;
    for (const each of test.all) left = await passing(walk, left, each);
    return left;
  }
  if ("any" in test) {
    let failing = nodes;
    for (const each of test.any) failing = without(failing, await passing(walk, failing, each));
    return without(nodes, failing);
  }
  const passes = testOf(test);
  const matched = await foldPath(
    walk,
    nodes,
    test,
    (value) => passes(value) || undefined,
    (first) => first,
    endsOf(test),
  );
  return nodes.filter((node) => matched.has(idOf(node)) !== test.negated);
}

function without(nodes: readonly Node[], others: readonly Node[]): Node[] {
  const excluded = new Set(others);
  return nodes.filter((node) => !excluded.has(node));
}

/** The very terms that a condition's path must end in, if it names them. */
export function endsOf({ operator, kind, values, terms }: Condition): readonly Value[] | undefined {
  return terms ?? (operator === "in" && kind === "node" ? values : undefined);
}

/** A value's key, with how well its language suits the order. */
export interface Ranked {
  readonly rank: string;
  readonly key: Key;
}

/** What each node is sorted by, by its id. */
export function sortKeysOf(walk: SourceWalk, nodes: readonly Node[], order: Order): Promise<Map<string, Ranked>> {
  const ranked = (value: Value): Ranked | undefined => {
    const key = sortKey(order, value);
    return key === undefined
      ? undefined
      : { rank: order.languages ? languageRank(order.languages, languageOf(value)) : "", key };
  };
  const least = (a: Ranked, b: Ranked): Ranked =>
    (compareText(a.rank, b.rank) || compareKeys(a.key, b.key)) <= 0 ? a : b;
  return foldPath(walk, nodes, order, ranked, least);
}

/** The nodes among some that a hop may lead to. */
export async function targetsAmong(
  walk: SourceWalk,
  nodes: readonly Node[],
  { to, test }: Hop,
): Promise<readonly Node[]> {
  const members = to ? await membersAmong(walk, nodes, to) : nodes;
  return test ? passing(walk, members, test) : members;
}

/** A node may have very many values. If only a few terms matter, each is looked up. */
async function followTo(
  walk: SourceWalk,
  nodes: readonly Node[],
  hop: Hop,
  ends: readonly Value[] | undefined,
): Promise<ValuesByNode> {
  if (!ends || ends.length > 4 || hop.list || nodes.length > 1000) return follow(walk, nodes, hop);
  const predicate = namedNode(hop.predicate);
  const values: ValuesByNode = new Map();
  for (const node of nodes) {
    const found: Value[] = [];
    for (const end of ends)
      if ((await (hop.inverse ? walk.match(end, predicate, node) : walk.match(node, predicate, end))).length > 0)
        found.push(end);
    values.set(idOf(node), found);
  }
  return values;
}

/** The values that one step of a path leads to from each of some nodes. */
async function takeStep(
  walk: SourceWalk,
  nodes: readonly Node[],
  hops: readonly Hop[],
  ends: readonly Value[] | undefined,
): Promise<ValuesByNode> {
  const step: ValuesByNode = new Map();
  for (const hop of hops) {
    const values = await followTo(walk, hop.from ? await membersAmong(walk, nodes, hop.from) : nodes, hop, ends);
    const allowed = (hop.to ?? hop.test) && new Set((await targetsAmong(walk, nodesIn(values), hop)).map(idOf));
    for (const [id, found] of values) {
      const kept = allowed ? found.filter((value) => isNode(value) && allowed.has(idOf(value))) : found;
      step.set(id, step.get(id)?.concat(kept) ?? kept);
    }
  }
  return step;
}

/**
 * Sums up the values at the end of a path for each node. It walks forward to learn the nodes of each step, and folds
 * backward, so a node that many paths share is looked at once. The result may have other nodes too.
 */
async function foldPath<Sum>(
  walk: SourceWalk,
  nodes: readonly Node[],
  { path }: Operand,
  sumOf: (value: Value) => Sum | undefined,
  join: (a: Sum, b: Sum) => Sum,
  ends?: readonly Value[],
): Promise<Map<string, Sum>> {
  let sums = new Map<string, Sum>();
  const add = (id: string, sum: Sum | undefined): void => {
    if (sum === undefined) return;
    const known = sums.get(id);
    sums.set(id, known === undefined ? sum : join(known, sum));
  };
  const [hop, ...otherHops] = path.flat();
  if (path.length === 0) {
    for (const node of nodes) add(idOf(node), sumOf(node));
    return sums;
  }
  // The usual sort or filter of a whole collection is on one plain attribute, and takes one pass over its triples.
  const isPlain =
    hop && path.length === 1 && otherHops.length === 0 && !(hop.inverse || hop.list || hop.from || hop.to || hop.test);
  if (isPlain && (await isWorthOnePass(walk, namedNode(hop.predicate), nodes.length))) {
    for (const { subject, object } of await walk.match(null, namedNode(hop.predicate), null))
      if (isValue(object)) add(idOf(subject), sumOf(object));
    return sums;
  }

  const steps: ValuesByNode[] = [];
  for (const [index, hops] of path.entries()) {
    const previous = steps.at(-1);
    steps.push(
      await takeStep(walk, previous ? nodesIn(previous) : nodes, hops, index === path.length - 1 ? ends : undefined),
    );
  }
  for (const [depth, step] of steps.reverse().entries()) {
    const after = sums;
    sums = new Map();
    for (const [id, values] of step)
      for (const value of values) add(id, depth === 0 ? sumOf(value) : after.get(idOf(value)));
  }
  return sums;
}
