// Which graph a new triple goes in, where a store reads all graphs as one.
import type { Quad, Quad_Graph } from "@rdfjs/types";
import { ensure } from "../../jsonapi/json.ts";
import { FIRST, isNode, keyOf, NIL, REST } from "../../rdf/terms.ts";
import type { Change } from "../contract.ts";

/**
 * The graphs of the triples that a change adds. A value goes where the one that it replaces was, and a list's new cells
 * go where the triple that leads to them does. The others are not in the result. `removed` has the quads that go.
 */
export function graphsOf({ add }: Change, removed: readonly Quad[]): Map<Quad, Quad_Graph[]> {
  const placed = new Map<Quad, Quad_Graph[]>();
  if (removed.every(({ graph }) => graph.termType === "DefaultGraph")) return placed;
  const fromSubject = ({ subject, predicate }: Quad): string => `from ${keyOf(subject)} ${predicate.value}`;
  const toObject = ({ predicate, object }: Quad): string => `to ${keyOf(object)} ${predicate.value}`;
  const emptied = new Map<string, Map<string, Quad_Graph>>();
  for (const item of removed) {
    // An inverse relationship replaces the subject of a triple, and keeps its object.
    const slots =
      isNode(item.object) && item.object.value !== NIL ? [fromSubject(item), toObject(item)] : [fromSubject(item)];
    for (const slot of slots) ensure(emptied, slot, () => new Map()).set(keyOf(item.graph), item.graph);
  }
  const cells = new Map<string, Quad[]>();
  for (const item of add) {
    const graphs = emptied.get(fromSubject(item)) ?? emptied.get(toObject(item));
    if (graphs) placed.set(item, [...graphs.values()]);
    if (item.predicate.value === FIRST || item.predicate.value === REST)
      ensure(cells, keyOf(item.subject), () => []).push(item);
  }
  // A map's iterator also visits what is added on the way.
  for (const [{ object }, graphs] of placed)
    for (const item of cells.get(keyOf(object)) ?? []) placed.set(item, graphs);
  return placed;
}
