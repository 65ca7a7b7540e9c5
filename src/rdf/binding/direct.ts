import { idOf, namedNode } from "../terms.ts";
import type { Binding } from "./binding.ts";
/** One triple for each value, from the node. */
export function directBinding(predicate: string): Binding {
  const term = namedNode(predicate);
  return {
    edges: [{ predicate, inverse: false, list: false }],
    valuesOf: (graph, node) => graph.valuesOf(node, predicate),
    holdersOf: (graph, value) => graph.linkingTo(predicate, value).map(idOf),
    triplesOf: (subject, object) => [{ subject, predicate, object }],
    write(node, values, sink) {
      for (const value of values) sink.add(node, term, value);
    },
  };
}
