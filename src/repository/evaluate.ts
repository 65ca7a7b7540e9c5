// Puts a store's test to one node of a draft, so that it can be asked of a state that is in no store.
import { readList, startsList } from "../rdf/binding/list.ts";
import { distinct, idOf, isNode, keyOf, type Node, nodeOf, TYPE, type Value } from "../rdf/terms.ts";
import { isMember, testOf } from "../store/compare.ts";
import type { Condition, Hop, Membership, Test } from "../store/contract.ts";
import type { Draft } from "./draft.ts";

/** True if a node passes a test. Every part of it is tried, so that all that it needs is loaded together. */
export function passes(graph: Draft, node: string, test: Test): boolean {
  if ("member" in test) return isAmong(graph, node, test.member);
  if ("not" in test) return !passes(graph, node, test.not);
  if ("all" in test) return !test.all.map((each) => passes(graph, node, each)).includes(false);
  if ("any" in test) return test.any.map((each) => passes(graph, node, each)).includes(true);
  let values: Value[] = [nodeOf(node)];
  for (const [step, hops] of test.path.entries()) {
    const ends = step === test.path.length - 1 ? nodesNamedBy(test) : undefined;
    const next = values.filter(isNode).flatMap((from) => hops.flatMap((hop) => follow(graph, from, hop, ends)));
    values = distinct(next, keyOf);
  }
  return values.some(testOf(test)) !== test.negated;
}

function isAmong(graph: Draft, node: string, members: Membership | undefined): boolean {
  return !members || isMember(node, graph.valuesOf(node, TYPE), members);
}

/** Where a condition asks for a few nodes, their links are looked up, and not all the others. */
function nodesNamedBy({ kind, operator, values }: Condition): Node[] | undefined {
  return kind === "node" && operator === "in" && values.length <= 4 ? values.filter(isNode) : undefined;
}

function follow(graph: Draft, from: Node, hop: Hop, ends: readonly Node[] | undefined): readonly Value[] {
  const { predicate, inverse, list, to, test } = hop;
  if (!isAmong(graph, idOf(from), hop.from)) return [];
  let values: readonly Value[];
  if (ends && !list)
    values = ends.filter((end) =>
      graph.has(inverse ? { subject: end, predicate, object: from } : { subject: from, predicate, object: end }),
    );
  else values = inverse ? graph.linkingTo(predicate, idOf(from)) : graph.valuesOf(idOf(from), predicate);
  if (list) values = values.flatMap((value) => (startsList(graph, value) ? readList(graph, value).items : value));
  if (!to && !test) return values;
  return values.filter(
    (value) => isNode(value) && isAmong(graph, idOf(value), to) && (!test || passes(graph, idOf(value), test)),
  );
}
