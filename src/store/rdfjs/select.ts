// Finds, filters and sorts nodes in memory, from what a source matches.
import {
  compareText,
  distinct,
  FIRST,
  idOf,
  isNode,
  languageOf,
  type Node,
  namedNode,
  TYPE,
  type Value,
} from "../../rdf/terms.ts";
import { compareKeys, type Key, sortKey, testOf } from "../compare.ts";
import type { Operand, Order, Selection } from "../contract.ts";
import { cellsFrom, follow, membersAmong, nodesIn, type ValuesByNode, type Walk } from "./walk.ts";

/** Every node of a selection, in order. */
export async function selectNodes(walk: Walk, selection: Selection): Promise<Node[]> {
  let nodes = await candidatesOf(walk, selection);
  for (const condition of selection.where) {
    const test = testOf(condition);
    const passing = await foldPath(
      walk,
      nodes,
      condition,
      (value) => test(value) || undefined,
      (a) => a,
    );
    nodes = nodes.filter((node) => passing.has(idOf(node)) !== condition.negated);
  }
  if (selection.order.length === 0) return nodes.sort(byIri);
  const columns: Map<string, Ranked>[] = [];
  for (const order of selection.order)
    columns.push(await foldPath(walk, nodes, order, (value) => ranked(order, value), least));
  const rows = nodes.map((node) => ({ node, keys: columns.map((column) => column.get(idOf(node))?.key) }));
  rows.sort((a, b) => {
    for (const [index, { descending }] of selection.order.entries()) {
      const difference = compareKeys(a.keys[index], b.keys[index]);
      if (difference !== 0) return descending ? -difference : difference;
    }
    return byIri(a.node, b.node);
  });
  return rows.map(({ node }) => node);
}

/** As in SPARQL, blank nodes come first. */
function byIri(a: Node, b: Node): number {
  return a.termType === b.termType ? compareText(a.value, b.value) : a.termType === "BlankNode" ? -1 : 1;
}

async function candidatesOf(walk: Walk, { members, within, listPredicates }: Selection): Promise<Node[]> {
  if (within) return membersAmong(walk, nodesIn(await follow(walk, [within.node], within.edge)), members);
  const subjectsOf = async (predicate: Node | null, object: Node | null): Promise<Node[]> =>
    (await walk.match(null, predicate, object)).map(({ subject }) => subject).filter(isNode);
  if (!members.unclassed) {
    const instances: Node[][] = [];
    for (const iri of members.classes) instances.push(await subjectsOf(namedNode(TYPE), namedNode(iri)));
    const nodes = distinct(instances.flat(), idOf);
    return members.except ? membersAmong(walk, nodes, members) : nodes;
  }
  const heads: Value[][] = [];
  for (const predicate of listPredicates)
    heads.push((await walk.match(null, namedNode(predicate), null)).map(({ object }) => object).filter(isNode));
  const holders = new Set(heads.length > 0 ? (await subjectsOf(namedNode(FIRST), null)).map(idOf) : []);
  const cells = new Set((await cellsFrom(walk, heads.flat(), false)).map(idOf).filter((id) => holders.has(id)));
  return membersAmong(
    walk,
    distinct(await subjectsOf(null, null), idOf).filter((node) => !cells.has(idOf(node))),
    members,
  );
}

/**
 * Sums up the values at the end of a path for each node. It walks forward to learn the nodes of
 * each step, and folds backward, so a node that many paths share is looked at once.
 */
async function foldPath<Sum extends object | true>(
  walk: Walk,
  nodes: readonly Node[],
  { path }: Operand,
  sumOf: (value: Value) => Sum | undefined,
  join: (a: Sum, b: Sum) => Sum,
): Promise<Map<string, Sum>> {
  const steps: ValuesByNode[] = [];
  let front = nodes;
  for (const hops of path) {
    const step: ValuesByNode = new Map();
    for (const hop of hops) {
      const values = await follow(walk, hop.from ? await membersAmong(walk, front, hop.from) : front, hop);
      const allowed = hop.to && new Set((await membersAmong(walk, nodesIn(values), hop.to)).map(idOf));
      for (const [id, found] of values)
        step.set(id, [
          ...(step.get(id) ?? []),
          ...found.filter((value) => !allowed || (isNode(value) && allowed.has(idOf(value)))),
        ]);
    }
    steps.push(step);
    front = nodesIn(step);
  }
  if (steps.length === 0) steps.push(new Map(nodes.map((node) => [idOf(node), [node]])));

  let sums = new Map<string, Sum>();
  for (const [depth, step] of steps.reverse().entries()) {
    const after = sums;
    sums = new Map();
    for (const [id, values] of step) {
      const parts = values.flatMap((value) => (depth === 0 ? sumOf(value) : after.get(idOf(value))) ?? []);
      if (parts.length > 0) sums.set(id, parts.reduce(join));
    }
  }
  return sums;
}

interface Ranked {
  readonly rank: number;
  readonly key: Key;
}

function ranked(order: Order, value: Value): Ranked | undefined {
  const key = sortKey(order, value);
  const tag = languageOf(value);
  const rank =
    order.languages?.findIndex((range) => tag === range || (range !== "" && tag.startsWith(`${range}-`))) ?? 0;
  return key === undefined ? undefined : { rank: rank < 0 ? Infinity : rank, key };
}

function least(a: Ranked, b: Ranked): Ranked {
  return (a.rank === b.rank ? compareKeys(a.key, b.key) <= 0 : a.rank < b.rank) ? a : b;
}
