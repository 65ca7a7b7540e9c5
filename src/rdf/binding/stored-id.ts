import { asLiteral } from "../literals.ts";
import { STRING } from "../terms.ts";
import type { Binding } from "./binding.ts";
import { directBinding } from "./direct.ts";
/** The wire id of a type with an `idPredicate`. Only a text with no language and no other datatype is one. */
export function storedIdBinding(predicate: string): Binding {
  return {
    ...directBinding(predicate),
    valuesOf: (graph, node) =>
      graph.valuesOf(node, predicate).filter((term) => asLiteral(term)?.datatype.value === STRING),
  };
}
