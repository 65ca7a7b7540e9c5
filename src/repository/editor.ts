// What all edits share: the draft, and how a link is made and unmade.
import { mostSpecific, type Property, type Type } from "../metatype/model.ts";
import { declaredTypes, targetType } from "../rdf/mapping/node-type.ts";
import { type GraphReader, type Slot, storedValuesOf, withNothingConcealed } from "../rdf/mapping/read-property.ts";
import { edgeKey } from "../rdf/mapping/schema.ts";
import { idOf, isNode, nodeOf, type Value } from "../rdf/terms.ts";
import type { Draft } from "./draft.ts";
import type { Effect } from "./operations.ts";

/** A draft, seen through metatypes. */
export interface Editor extends GraphReader {
  readonly graph: Draft;
  /** The store can change some cells of a list and keep the others. */
  readonly editsLists: boolean;
  /** Gathers what the edits do. */
  readonly effects: Effect[];
  /** Has the function in hand run again once a task is done. */
  waitFor(task: () => Promise<void>): void;
}

/** What it would be for a slot to gain or lose a value. */
export function effectOf({ node, property }: Slot, value: Value, gained: boolean): Effect {
  const { inverse, ordered: inList } = property;
  const predicate = property.predicate ?? "";
  return inverse
    ? { subject: idOf(value), predicate, value: nodeOf(node), gained, inList }
    : { subject: node, predicate, value, gained, inList };
}

/** Makes or unmakes the one triple between a slot's node and a value. Tells whether that changed anything. */
export function setTriple({ graph, effects }: Editor, slot: Slot, value: Value, present: boolean): boolean {
  const effect = effectOf(slot, value, present);
  const changed = graph[present ? "add" : "remove"](nodeOf(effect.subject), effect.predicate, effect.value);
  if (changed) effects.push({ ...effect, inList: false });
  return changed;
}

/** Adds a value. Adding a comment to an article removes it from its old article, because a comment has only one. */
export function link(editor: Editor, slot: Slot, value: Value): void {
  const { node, type, property } = slot;
  if (!setTriple(editor, slot, value, true) || property.kind === "attribute" || !isNode(value)) return;
  const target = idOf(value);
  const declared = mostSpecific(declaredTypes(editor, target));
  const assumed = declared.length === 0 ? targetType(editor, type, property, value) : undefined;
  for (const targetAs of assumed ? [assumed] : declared) {
    for (const back of toOnesBack(editor, targetAs, property)) {
      const backSlot = { node: target, type: targetAs, property: back };
      const { fitting } = storedValuesOf(withNothingConcealed(editor), backSlot);
      if (!fitting.some((each) => idOf(each) === node)) continue;
      for (const other of fitting) if (idOf(other) !== node) setTriple(editor, backSlot, other, false);
    }
  }
}

/** The to-one relationships of a type that see a property's triples from the other end. */
function toOnesBack({ schema }: GraphReader, type: Type, { predicate, inverse }: Property): Property[] {
  const properties = schema.byEdge.get(type)?.get(edgeKey({ predicate, inverse: !inverse })) ?? [];
  return properties.filter(({ kind, many }) => kind === "relationship" && !many);
}
