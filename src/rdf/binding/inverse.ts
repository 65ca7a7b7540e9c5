import { idOf, isNode, namedNode } from "../terms.ts";
import type { Binding } from "./binding.ts";
/** One triple for each target, from that target to the node. */
export function inverseBinding(predicate: string): Binding {
  const term = namedNode(predicate);
  return {
    edges: [{ predicate, inverse: true, list: false }],
    valuesOf: (graph, node) => graph.linkingTo(predicate, node),
    holdersOf: (graph, value) => graph.valuesOf(value, predicate).filter(isNode).map(idOf),
    triplesOf: (object, subject) => (isNode(subject) ? [{ subject, predicate, object }] : []),
    write(node, values, sink) {
      for (const value of values.filter(isNode)) sink.add(value, term, node);
    },
  };
}
