// Edits of an ordered field. Its list may hold items that it does not show, and may be shared with other nodes.

import { type List, writeList } from "../rdf/lists.ts";
import { type Slot, storedValuesOf, suits } from "../rdf/mapping/read-property.ts";
import { distinct, FIRST, keyOf, languageOf, NIL, nodeOf, REST, type Value } from "../rdf/terms.ts";
import { replaceAlike, showAlike, shownKey, without } from "../rdf/values.ts";
import type { Draft } from "./draft.ts";
import { type Editor, effectOf, setTriple } from "./editor.ts";
import { languageWritten, removableIn, withLanguage } from "./languages.ts";
import type { FieldOperation } from "./operations.ts";

/** Appends the values that the field does not show yet. */
export function addItems(editor: Editor, operation: FieldOperation): void {
  const { property, values } = operation;
  const { list, shown } = storedValuesOf(editor, operation);
  const language = languageWritten(operation, shown);
  const missing = distinct(without(property, values, shown), keyOf).map((value) =>
    withLanguage(property, value, language),
  );
  if (missing.length === 0) return;
  // Values that stand on the predicate with no list are shown as one, and now become one.
  if (!list) for (const value of shown) setTriple(editor, operation, value, false);
  setItems(editor, operation, list, [...(list?.items ?? shown), ...missing]);
}

/** Removes values wherever they stand in the field's lists. */
export function removeItems(editor: Editor, operation: FieldOperation): void {
  const { property, values } = operation;
  const keys = new Set(values.map((value) => shownKey(property, value)));
  const isRemovable = removableIn(
    operation,
    operation.language === undefined ? [] : storedValuesOf(editor, operation).shown,
  );
  removeWhere(editor, operation, (item) => keys.has(shownKey(property, item)) && isRemovable(item));
}

/** Gives the field these items. Those that it does not show keep their places, and those that stay keep their terms. */
export function replaceItems(editor: Editor, operation: FieldOperation): void {
  const { type, property, values } = operation;
  const { list, shown } = storedValuesOf(editor, operation);
  if (showAlike(property, shown, values)) return;
  const language = languageWritten(operation, shown);
  if (values.length === 0) {
    removeWhere(editor, operation, (item) => !language || languageOf(item) === language);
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
  for (const value of owned) if (!heads.has(value) && goes(value)) setTriple(editor, slot, value, false);
  for (const list of lists) {
    const staying = list.items.filter((item) => !goes(item));
    if (!list.head.equals(spared?.head) && staying.length < list.items.length) setItems(editor, slot, list, staying);
  }
}

/** Changes the stretch of a list that differs. A list that others hold too is left to them, and the slot gets a new one. */
function setItems(editor: Editor, slot: Slot, list: List | undefined, items: readonly Value[]): void {
  const { graph } = editor;
  const owner = nodeOf(slot.node);
  const predicate = slot.property.predicate ?? "";
  noteEffects(editor, slot, list?.items ?? [], items);
  if (!list || !editor.editsLists || items.length === 0 || !isPrivate(graph, list)) {
    if (list) dropList(graph, slot.node, predicate, list);
    if (items.length > 0) graph.add(owner, predicate, writeCells(graph, items, NIL));
    return;
  }
  const { cells, items: old } = list;
  const shorter = Math.min(old.length, items.length);
  let start = 0;
  while (start < shorter && old[start]?.equals(items[start])) start++;
  let end = 0;
  while (start + end < shorter && old.at(-1 - end)?.equals(items.at(-1 - end))) end++;

  const previous = cells[start - 1];
  const [from, via] = previous === undefined ? [owner, predicate] : [nodeOf(previous), REST];
  graph.remove(from, via, nodeOf(cells[start] ?? NIL));
  for (const cell of cells.slice(start, old.length - end)) removeCell(graph, cell);
  graph.add(from, via, writeCells(graph, items.slice(start, items.length - end), cells[old.length - end] ?? NIL));
}

function noteEffects({ effects }: Editor, slot: Slot, before: readonly Value[], after: readonly Value[]): void {
  const had = new Set(before.map(keyOf));
  const has = new Set(after.map(keyOf));
  for (const item of before) if (!has.has(keyOf(item))) effects.push(effectOf(slot, item, false));
  const kept = before.filter((item) => has.has(keyOf(item)));
  const stayed = after.filter((item) => had.has(keyOf(item)));
  const moved = new Set([...stayed.filter((item, index) => !item.equals(kept[index])), ...kept.slice(stayed.length)]);
  for (const item of [...moved, ...after.filter((each) => !had.has(keyOf(each)))])
    effects.push(effectOf(slot, item, true));
}

function isPrivate(graph: Draft, { cells, wellFormed }: List): boolean {
  const counts = cells.map(graph.countReferences);
  return wellFormed && cells.length > 0 && counts.every((count) => count === 1);
}

function writeCells(graph: Draft, items: readonly Value[], tail: string): Value {
  return writeList(items, graph.newCell, (cell, { value }, item) => graph.add(cell, value, item), nodeOf(tail));
}

function removeCell(graph: Draft, cell: string): void {
  for (const predicate of [FIRST, REST])
    for (const value of graph.valuesOf(cell, predicate)) graph.remove(nodeOf(cell), predicate, value);
}

/** Takes a list from a node, and removes its cells up to the first that something else points to, or that is broken. */
export function dropList(graph: Draft, owner: string, predicate: string, { head, cells, items }: List): void {
  graph.remove(nodeOf(owner), predicate, head);
  // Asking about all cells first lets them be loaded together.
  cells.forEach(graph.countReferences);
  for (const cell of cells.slice(0, items.length)) {
    if (graph.countReferences(cell) !== 0) return;
    removeCell(graph, cell);
  }
}
