// What each operation does to a draft.

import { listOf } from "../jsonapi/json.ts";
import { hasForwardEdge, hasInverseEdge } from "../rdf/binding/index.ts";
import { dropList } from "../rdf/binding/list.ts";
import { declaredTypes } from "../rdf/mapping/node-type.ts";
import { reads, storedValuesOf, withNothingConcealed } from "../rdf/mapping/read-property.ts";
import { idOf, isNode, namedNode, nodeOf, TYPE } from "../rdf/terms.ts";
import { addItems, removeItems, replaceItems } from "./edit-list.ts";
import { addValues, removeValues, replaceValues } from "./edit-set.ts";
import { type Editor, setValue } from "./editor.ts";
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

function createNode({ graph, effects }: Editor, { node, class: iri, id = [] }: CreateOperation): void {
  const classes = listOf(iri).map((each) => ({ subject: nodeOf(node), predicate: TYPE, object: namedNode(each) }));
  for (const triple of [...classes, ...id]) {
    if (graph.valuesOf(node, triple.predicate).some((held) => held.equals(triple.object))) continue;
    graph.add(triple);
    effects.push({ ...triple, gained: true, inList: false });
  }
}

function deleteNode(editor: Editor, { node, type }: DeleteOperation): void {
  const { graph, effects } = editor;
  const term = nodeOf(node);
  const declared = declaredTypes(editor, node);
  const types = [...new Set([type, ...declared])];
  // A node with no class may be linked as several types.
  for (const inbound of inboundTo(editor, declared.length > 0 ? types : [...editor.schema.rank.keys()])) {
    if (!hasForwardEdge(inbound.relationship)) continue;
    for (const slot of slotsHolding(editor, inbound, node)) {
      if (slot.property.ordered) removeItems(editor, { ...slot, kind: "remove", values: [term] });
      else if (declared.length > 0 || reads(editor, slot.type, slot.property, term))
        setValue(editor, slot, term, false);
    }
  }
  for (const owner of types) {
    for (const property of owner.relationships.filter(hasInverseEdge)) {
      const slot = { node, type: owner, property };
      for (const value of storedValuesOf(editor, slot).fitting) setValue(editor, slot, value, false);
    }
  }
  for (const [predicate, values] of graph.about(node) ?? []) {
    for (const object of values) {
      const triple = { subject: term, predicate, object };
      const isList = isNode(object) && graph.countReferences(idOf(object)) !== undefined;
      if (isList) dropList(graph, triple);
      else graph.remove(triple);
      effects.push({ ...triple, gained: false, inList: false });
    }
  }
}
