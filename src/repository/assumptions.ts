// What a transaction has looked at. Its change is right only while all of that stays as it was.

import { ensure } from "../jsonapi/json.ts";
import type { Triple } from "../rdf/terms.ts";
import { FIRST, idOf, isNode, nodeOf } from "../rdf/terms.ts";
import type { Assumption } from "../store/contract.ts";
import { entriesOn, type Knowledge } from "./knowledge.ts";
import { createTripleSet, type TripleSet, toQuad } from "./triple-set.ts";

/** The questions that have been put to the knowledge. The maps hold nodes by predicate. */
export interface Consulted {
  readonly outgoing: Map<string, Set<string>>;
  readonly incoming: Map<string, Set<string>>;
  readonly wholeNodes: Set<string>;
  readonly listItems: Set<string>;
  readonly triples: TripleSet;
}

/** Starts with none. */
export function createConsulted(): Consulted {
  return {
    outgoing: new Map(),
    incoming: new Map(),
    wholeNodes: new Set(),
    listItems: new Set(),
    triples: createTripleSet(),
  };
}

/** Notes a look at the values of a node on a predicate. */
export function consult(slots: Map<string, Set<string>>, node: string, predicate: string): void {
  ensure(slots, predicate, () => new Set()).add(node);
}

/** The answers that were used, as a store can check them. None is implied by another. */
export function assumptionsOf(
  known: Knowledge,
  { outgoing, incoming, wholeNodes, listItems, triples }: Consulted,
): Assumption[] {
  const assumptions: Assumption[] = [];
  const assume = (pattern: Omit<Assumption, "triples">, found: readonly Triple[] | undefined): void => {
    if (found) assumptions.push({ ...pattern, triples: found.map(toQuad) });
  };
  const from = (node: string, predicate: string): readonly Triple[] | undefined =>
    entriesOn(known.outgoing, predicate).get(node);
  const isCovered = (node: string): boolean => wholeNodes.has(node) || known.newCells.has(node);

  for (const node of wholeNodes) {
    const predicates = known.newCells.has(node) ? undefined : known.predicates.get(node);
    assume(
      { subject: nodeOf(node) },
      predicates?.flatMap((predicate) => from(node, predicate) ?? []),
    );
  }
  for (const [predicate, nodes] of outgoing)
    for (const node of nodes) if (!isCovered(node)) assume({ subject: nodeOf(node), predicate }, from(node, predicate));
  for (const [predicate, nodes] of incoming)
    for (const node of nodes)
      assume({ predicate, object: nodeOf(node) }, entriesOn(known.incoming, predicate).get(node));
  for (const item of listItems) assume({ predicate: FIRST, object: nodeOf(item) }, known.cellsHolding.get(item));
  for (const triple of triples.all()) {
    const { subject, predicate, object } = triple;
    if (!isNode(object) || isCovered(idOf(subject))) continue;
    if (outgoing.get(predicate)?.has(idOf(subject)) || incoming.get(predicate)?.has(idOf(object))) continue;
    assume({ subject, predicate, object }, known.present.has(triple) ? [triple] : []);
  }
  return assumptions;
}
