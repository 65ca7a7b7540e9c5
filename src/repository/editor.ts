// What all edits share: the draft, and how a link is made and unmade.

import { mostSpecific, type Property, type Type } from "../metatype/model.ts";
import { reversed } from "../rdf/binding/binding.ts";
import { bindingOf, edgesOf } from "../rdf/binding/index.ts";
import { declaredTypes, targetType } from "../rdf/mapping/node-type.ts";
import { type GraphReader, type Slot, storedValuesOf, withNothingConcealed } from "../rdf/mapping/read-property.ts";
import { fieldsOn } from "../rdf/mapping/schema.ts";
import { idOf, isNode, nodeOf, type Value } from "../rdf/terms.ts";
import type { Draft } from "./draft.ts";
import type { Effect } from "./operations.ts";

/** A draft, seen through metatypes. */
export interface Editor extends GraphReader {
  readonly graph: Draft;
  /** Gathers what the edits do. */
  readonly effects: Effect[];
  /** Has the function in hand run again once a task is done. */
  waitFor(task: () => Promise<void>): void;
}

/** What it would be for a slot to gain or lose a value. */
export function effectsOf({ node, property }: Slot, value: Value, gained: boolean): Effect[] {
  return bindingOf(property)
    .triplesOf(nodeOf(node), value)
    .map((triple) => ({ ...triple, gained, inList: property.ordered }));
}

/** Adds or removes the triples between a slot's node and a value. True if that changed anything. */
export function setValue({ graph, effects }: Editor, { node, property }: Slot, value: Value, gained: boolean): boolean {
  const changed = bindingOf(property)
    .triplesOf(nodeOf(node), value)
    .filter(gained ? graph.add : graph.remove);
  for (const triple of changed) effects.push({ ...triple, gained, inList: false });
  return changed.length > 0;
}

/** Adds a value. Adding a comment to an article removes it from its old article, because a comment has only one. */
export function link(editor: Editor, slot: Slot, value: Value): void {
  const { node, type, property } = slot;
  if (!setValue(editor, slot, value, true) || property.kind === "attribute" || !isNode(value)) return;
  const target = idOf(value);
  const declared = mostSpecific(declaredTypes(editor, target));
  const assumed = declared.length === 0 ? targetType(editor, type, property, value) : undefined;
  for (const targetAs of assumed ? [assumed] : declared) {
    for (const back of toOnesBack(editor, targetAs, property)) {
      const backSlot = { node: target, type: targetAs, property: back };
      const { fitting } = storedValuesOf(withNothingConcealed(editor), backSlot);
      if (!fitting.some((each) => idOf(each) === node)) continue;
      for (const other of fitting) if (idOf(other) !== node) setValue(editor, backSlot, other, false);
    }
  }
}

/** The to-one relationships of a type that see a property's triples from the other end. */
function toOnesBack({ schema }: GraphReader, type: Type, property: Property): Property[] {
  const properties = fieldsOn(schema, type, reversed(edgesOf(property)));
  return properties.filter(({ kind, many }) => kind === "relationship" && !many);
}
