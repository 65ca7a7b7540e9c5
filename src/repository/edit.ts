// What each operation does to a draft.
import { listOf } from "../jsonapi/json.ts";
import { type Attribute, mostSpecific, type Property, type Type } from "../metatype/model.ts";
import { type List, reversed } from "../rdf/binding/binding.ts";
import { bindingOf, edgesOf, hasForwardEdge, hasInverseEdge, holdsClasses } from "../rdf/binding/index.ts";
import { dropList } from "../rdf/binding/list.ts";
import { languageWritten, removableIn, replacedBy, withLanguage } from "../rdf/languages.ts";
import { asLiteral, Fit, fitOf } from "../rdf/literals.ts";
import { declaredTypes, targetType } from "../rdf/mapping/node-type.ts";
import {
  type GraphReader,
  reads,
  type Slot,
  storedValuesOf,
  suits,
  withNothingConcealed,
} from "../rdf/mapping/read-property.ts";
import { fieldsOn } from "../rdf/mapping/schema.ts";
import { distinct, idOf, isNode, keyOf, namedNode, nodeOf, TYPE, type Value } from "../rdf/terms.ts";
import { replaceAlike, showAlike, shownKey, showSameJson, without } from "../rdf/values.ts";
import type { Draft } from "./draft.ts";
import { inboundTo, slotsHolding } from "./inbound.ts";
import type { CreateOperation, DeleteOperation, Effect, FieldOperation, Operation } from "./operations.ts";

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

// What all edits share: the draft, and how a link is made and unmade.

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
function setValue({ graph, effects }: Editor, { node, property }: Slot, value: Value, gained: boolean): boolean {
  const changed = bindingOf(property)
    .triplesOf(nodeOf(node), value)
    .filter(gained ? graph.add : graph.remove);
  for (const triple of changed) effects.push({ ...triple, gained, inList: false });
  return changed.length > 0;
}

/** Adds a value. Adding a comment to an article removes it from its old article, because a comment has only one. */
function link(editor: Editor, slot: Slot, value: Value): void {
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

// Edits of a field whose values stand right on its predicate.

/** Adds values. For a relationship it looks only at those triples, however many others there are. */
function addValues(editor: Editor, operation: FieldOperation): void {
  const { property, values } = operation;
  const stored = property.kind === "attribute" ? storedValuesOf(editor, operation) : { shown: [] };
  const language = languageWritten(operation, stored);
  for (const value of without(property, values, stored.shown))
    link(editor, operation, withLanguage(property, value, language));
}

/** Removes values, but none that belongs to another field on the same predicate. */
function removeValues(editor: Editor, operation: FieldOperation): void {
  const { type, property, values } = operation;
  if (property.kind === "relationship") {
    for (const value of values) if (reads(editor, type, property, value)) unlink(editor, operation, value);
    return;
  }
  const { shown } = storedValuesOf(editor, operation);
  const staying = new Set(without(property, shown, values));
  for (const value of shown.filter(removableIn(operation, shown)))
    if (!staying.has(value)) unlink(editor, operation, value);
}

/** Gives a field these values. If it shows them already, no triple changes, whatever else lies there unseen. */
function replaceValues(editor: Editor, operation: FieldOperation): void {
  const { type, property, values } = operation;
  if (property.kind === "attribute" && property !== type.idProperty && !type.byKey.has(property.key)) {
    replaceUndeclared(editor, operation, property);
    return;
  }
  const stored = storedValuesOf(editor, operation);
  const { owned, fitting, shown } = stored;
  if (showAlike(property, shown, values)) return;
  const language = languageWritten(operation, stored);
  // A to-one that links to what the writer cannot see looks empty to them. A new link must replace that one too.
  const isLinked = !property.many && values.length > 0 && editor.conceals;
  const replaceable = isLinked ? storedValuesOf(withNothingConcealed(editor), operation).fitting : fitting;
  const current = replaceable.filter(replacedBy(operation, language));
  for (const value of without(property, current, values)) unlink(editor, operation, value);
  if (property.kind === "attribute" && !property.many) {
    // A malformed literal of the field's own datatype is its broken value. One of another datatype may be someone else's.
    const valid = new Set(fitting);
    for (const value of owned)
      if (!valid.has(value) && fitOf(property, value) === Fit.exact) unlink(editor, operation, value);
  }
  for (const value of without(property, values, current))
    link(editor, operation, withLanguage(property, value, language));
}

/** An open type's undeclared field has no datatype of its own. It shows the one untagged literal on its predicate. */
function replaceUndeclared(editor: Editor, operation: FieldOperation, attribute: Attribute): void {
  const { node, type, values } = operation;
  const { edges, valuesOf } = bindingOf(attribute);
  const all = fieldsOn(editor.schema, type, edges).length > 0 ? [] : valuesOf(editor.graph, node);
  const literals = all.flatMap((term) => asLiteral(term) ?? []).filter(({ language }) => !language);
  const [wanted] = values;
  if (showSameJson(all.length === 1 ? literals[0] : undefined, wanted)) return;
  for (const term of literals) setValue(editor, operation, term, false);
  if (wanted) setValue(editor, operation, wanted, true);
}

/** A property on `rdf:type` may not take away the class that makes the resource what it is. */
function unlink(editor: Editor, operation: FieldOperation, value: Value): void {
  const { type, property } = operation;
  const isOwnClass = holdsClasses(property) && value.value === type.class;
  if (!isOwnClass) setValue(editor, operation, value, false);
}

// Edits of an ordered field. Its list may hold items that it does not show, and may be shared with other nodes.

/** Appends the values that the field does not show yet. */
function addItems(editor: Editor, operation: FieldOperation): void {
  const { property, values } = operation;
  const { list, shown } = storedValuesOf(editor, operation);
  const language = languageWritten(operation, { shown });
  const missing = distinct(without(property, values, shown), keyOf).map((value) =>
    withLanguage(property, value, language),
  );
  if (missing.length === 0) return;
  // Values that stand on the predicate with no list are shown as one, and now become one.
  if (!list) for (const value of shown) setValue(editor, operation, value, false);
  setItems(editor, operation, list, [...(list?.items ?? shown), ...missing]);
}

/** Removes values wherever they stand in the field's lists. */
function removeItems(editor: Editor, operation: FieldOperation): void {
  const { property, values } = operation;
  const keys = new Set(values.map((value) => shownKey(property, value)));
  const isRemovable = removableIn(
    operation,
    operation.language === undefined ? [] : storedValuesOf(editor, operation).shown,
  );
  removeWhere(editor, operation, (item) => keys.has(shownKey(property, item)) && isRemovable(item));
}

/** Gives the field these items. Those that it does not show keep their places, and those that stay keep their terms. */
function replaceItems(editor: Editor, operation: FieldOperation): void {
  const { type, property, values } = operation;
  const { list, shown } = storedValuesOf(editor, operation);
  if (showAlike(property, shown, values)) return;
  const language = languageWritten(operation, { shown });
  if (values.length === 0) {
    removeWhere(editor, operation, replacedBy(operation, language || undefined));
    return;
  }

  // The caller may pass some of the stored terms themselves, such as those behind a mask. They stay as they are.
  const stored = new Set(shown);
  const given = new Set(values);
  const isSent = (value: Value): boolean => !stored.has(value);
  const tagged = values.filter(isSent).map((value) => withLanguage(property, value, language));
  const others = shown.filter((term) => !given.has(term));
  const wanted = refill(values, isSent, replaceAlike(property, tagged, others, others));
  const items = refill(list?.items ?? [], (item) => suits(editor, type, property, item), wanted);
  // A surplus list would be shown in place of the new one.
  removeWhere(editor, operation, () => true, list);
  setItems(editor, operation, list, items);
}

/** Puts new items, in order, in the places of those that can be replaced. The others stay, and any more come last. */
export function refill(
  items: readonly Value[],
  isReplaceable: (item: Value) => boolean,
  wanted: readonly Value[],
): Value[] {
  let next = 0;
  const refilled = items.flatMap((item) => (isReplaceable(item) ? (wanted[next++] ?? []) : item));
  return [...refilled, ...wanted.slice(next)];
}

/** Removes those of the field's own items that pass a test, from its lists and from beside them. */
function removeWhere(editor: Editor, slot: Slot, test: (item: Value) => boolean, spared?: List): void {
  const { owned, lists } = storedValuesOf(editor, slot);
  const goes = (item: Value): boolean => suits(editor, slot.type, slot.property, item) && test(item);
  const heads = new Set(lists.map(({ head }) => head));
  for (const value of owned) if (!heads.has(value) && goes(value)) setValue(editor, slot, value, false);
  for (const list of lists) {
    const staying = list.items.filter((item) => !goes(item));
    if (!list.head.equals(spared?.head) && staying.length < list.items.length) setItems(editor, slot, list, staying);
  }
}

function setItems(editor: Editor, slot: Slot, list: List | undefined, items: readonly Value[]): void {
  noteEffects(editor, slot, list?.items ?? [], items);
  bindingOf(slot.property).setItems?.(editor.graph, nodeOf(slot.node), list, items);
}

function noteEffects({ effects }: Editor, slot: Slot, before: readonly Value[], after: readonly Value[]): void {
  const had = new Set(before.map(keyOf));
  const has = new Set(after.map(keyOf));
  for (const item of before) if (!has.has(keyOf(item))) effects.push(...effectsOf(slot, item, false));
  const kept = before.filter((item) => has.has(keyOf(item)));
  const stayed = after.filter((item) => had.has(keyOf(item)));
  const moved = new Set([...stayed.filter((item, index) => !item.equals(kept[index])), ...kept.slice(stayed.length)]);
  for (const item of [...moved, ...after.filter((each) => !had.has(keyOf(each)))])
    effects.push(...effectsOf(slot, item, true));
}
