// Edits of an ordered field. Its list may hold items that it does not show, and may be shared with other nodes.

import type { List } from "../rdf/binding/binding.ts";
import { bindingOf } from "../rdf/binding/index.ts";
import { languageWritten, removableIn, withLanguage } from "../rdf/languages.ts";
import { type Slot, storedValuesOf, suits } from "../rdf/mapping/read-property.ts";
import { distinct, keyOf, languageOf, nodeOf, type Value } from "../rdf/terms.ts";
import { replaceAlike, showAlike, shownKey, without } from "../rdf/values.ts";
import { type Editor, effectsOf, setValue } from "./editor.ts";
import type { FieldOperation } from "./operations.ts";

/** Appends the values that the field does not show yet. */
export function addItems(editor: Editor, operation: FieldOperation): void {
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
  const language = languageWritten(operation, { shown });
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
