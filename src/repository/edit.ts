// What each operation does to a draft.
import { listOf } from "../jsonapi/json.ts";
import { readList } from "../rdf/lists.ts";
import { declaredTypes } from "../rdf/mapping/node-type.ts";
import { reads, storedValuesOf, withNothingConcealed } from "../rdf/mapping/read-property.ts";
import { idOf, isNode, namedNode, nodeOf, TYPE } from "../rdf/terms.ts";
import { addItems, dropList, removeItems, replaceItems } from "./edit-list.ts";
import { addValues, removeValues, replaceValues } from "./edit-set.ts";
import { type Editor, setTriple } from "./editor.ts";
import { inboundTo, slotsHolding } from "./inbound.ts";
import type { CreateOperation, DeleteOperation, Operation } from "./operations.ts";

const LIST_EDITS = { add: addItems, remove: removeItems, replace: replaceItems };
const SET_EDITS = { add: addValues, remove: removeValues, replace: replaceValues };

/** Applies an operation to the editor's draft. */
export function edit(editor: Editor, operation: Operation): void {
  if (operation.kind === "create") createNode(editor, operation);
  else if (operation.kind === "delete") deleteNode(withNothingConcealed(editor), operation);
  else if (operation.property.ordered) LIST_EDITS[operation.kind](editor, operation);
  else SET_EDITS[operation.kind](editor, operation);
}

function createNode({ graph, effects }: Editor, { node, class: iri, id }: CreateOperation): void {
  const triples = [...(iri === undefined ? [] : [{ predicate: TYPE, value: namedNode(iri) }]), ...listOf(id)];
  for (const { predicate, value } of triples) {
    if (graph.valuesOf(node, predicate).some((held) => held.equals(value))) continue;
    graph.add(nodeOf(node), predicate, value);
    effects.push({ subject: node, predicate, value, gained: true, inList: false });
  }
}

function deleteNode(editor: Editor, { node, type }: DeleteOperation): void {
  const { graph, effects } = editor;
  const term = nodeOf(node);
  const declared = declaredTypes(editor, node);
  const types = [...new Set([type, ...declared])];
  // A node with no class may be linked as several types.
  for (const inbound of inboundTo(editor, declared.length > 0 ? types : [...editor.schema.rank.keys()])) {
    const { ordered, inverse } = inbound.relationship;
    if (inverse) continue;
    for (const slot of slotsHolding(editor, inbound, node)) {
      if (ordered) removeItems(editor, { ...slot, kind: "remove", values: [term] });
      else if (declared.length > 0 || reads(editor, slot.type, slot.property, term))
        setTriple(editor, slot, term, false);
    }
  }
  for (const owner of types) {
    for (const property of owner.relationships.filter(({ inverse, predicate }) => inverse && predicate)) {
      const slot = { node, type: owner, property };
      for (const value of storedValuesOf(editor, slot).fitting) setTriple(editor, slot, value, false);
    }
  }
  for (const [predicate, values] of graph.about(node) ?? []) {
    for (const value of values) {
      const isList = isNode(value) && graph.countReferences(idOf(value)) !== undefined;
      if (isList) dropList(graph, node, predicate, readList(graph, value));
      else graph.remove(term, predicate, value);
      effects.push({ subject: node, predicate, value, gained: false, inList: false });
    }
  }
}
