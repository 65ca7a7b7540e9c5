// Part of a graph, read from a store and changed in memory. Nothing is written until the whole change is known.
import type { Quad } from "@rdfjs/types";
import { ensure } from "../jsonapi/json.ts";
import type { Graph, Statements } from "../rdf/graph.ts";
import { idOf, isNode, keyOf, type Node, namedNode, quad, tripleKey, type Value } from "../rdf/terms.ts";
import type { Change } from "./contract.ts";

/** A graph that remembers how it has been changed. */
export interface Draft extends Graph {
  add(subject: Node, predicate: string, object: Value): void;
  remove(subject: Node, predicate: string, object: Value): void;
  /** The difference from what was read. A triple that went and came back is no part of it. */
  change(): Change;
}

/** Starts a draft from what a store gave. */
export function createDraft(quads: readonly Quad[]): Draft {
  const forward = new Map<string, Map<string, Map<string, Value>>>();
  const backward = new Map<string, Map<string, Node>>();
  const views = new Map<string, Statements>();
  const added = new Map<string, Quad>();
  const removed = new Map<string, Quad>();

  /** Makes a triple present or absent, and tells whether that changed anything. */
  const set = (subject: Node, predicate: string, object: Value, present: boolean): boolean => {
    const id = idOf(subject);
    const statements = ensure(forward, id, () => new Map());
    const values = ensure(statements, predicate, () => new Map());
    const sources = isNode(object) ? ensure(backward, `${predicate} ${idOf(object)}`, () => new Map()) : undefined;
    const changed = values.has(keyOf(object)) !== present;
    if (present) {
      if (changed) values.set(keyOf(object), object);
      sources?.set(id, subject);
    } else {
      values.delete(keyOf(object));
      sources?.delete(id);
    }
    if (values.size === 0) statements.delete(predicate);
    if (changed) views.delete(id);
    return changed;
  };
  const edit =
    (present: boolean, own: Map<string, Quad>, opposite: Map<string, Quad>) =>
    (subject: Node, predicate: string, object: Value): void => {
      if (!set(subject, predicate, object, present)) return;
      const triple = quad(subject, namedNode(predicate), object);
      if (!opposite.delete(tripleKey(triple))) own.set(tripleKey(triple), triple);
    };

  for (const { subject, predicate, object } of quads) {
    if (isNode(subject) && (isNode(object) || object.termType === "Literal"))
      set(subject, predicate.value, object, true);
  }
  return {
    about(node) {
      const statements = forward.get(node);
      return statements?.size
        ? ensure(
            views,
            node,
            () => new Map(Array.from(statements, ([predicate, values]) => [predicate, [...values.values()]])),
          )
        : undefined;
    },
    linkingTo: (predicate, node) => [...(backward.get(`${predicate} ${node}`)?.values() ?? [])],
    add: edit(true, added, removed),
    remove: edit(false, removed, added),
    change: () => ({ remove: [...removed.values()], add: [...added.values()] }),
  };
}
