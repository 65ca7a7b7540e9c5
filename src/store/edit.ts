// The one home of change logic: which triples a field's new value takes away, and which it brings.
import type { Property, Type } from "../metatype/model.ts";
import { typesIn } from "../metatype/paths.ts";
import { edgeKey, type Schema } from "../rdf/classes.ts";
import { type List, writeList } from "../rdf/lists.ts";
import { fromTerm, toTerm } from "../rdf/literals.ts";
import { type Holding, holdingOf, type Lens, languageOf, type Slot, targetType } from "../rdf/read-property.ts";
import { FIRST, idOf, isNode, keyOf, literal, type Node, nodeOf, REST, type Value } from "../rdf/terms.ts";
import type { Draft } from "./draft.ts";

/** A draft, seen through metatypes. */
export interface Editor extends Lens {
  readonly graph: Draft;
  readonly fresh: () => Node;
  /** The language of the new texts, in lower case, if it is known. */
  readonly language?: string | undefined;
}

/** A key that terms share when a record shows them alike. */
function shownKey(property: Property, term: Value): string {
  if (property.kind === "relationship" || property.type === "langString") return keyOf(term);
  const value = fromTerm(property, term);
  return keyOf((value === undefined ? undefined : toTerm(property, value)) ?? term);
}

/** Tells whether a read of the slot would show these values. */
export function shows({ shown }: Holding, property: Property, values: readonly Value[]): boolean {
  const [a = [], b = []] = [shown, values].map((terms) => terms.map((term) => shownKey(property, term)));
  if (property.ordered) return a.length === b.length && a.every((key, index) => key === b[index]);
  const keys = new Set(a);
  return b.every((key) => keys.has(key)) && new Set(b).size === keys.size;
}

/** Gives a slot these values. If it shows them already, no triple changes, whatever else lies there unseen. */
export function setField(editor: Editor, slot: Slot, values: readonly Value[]): void {
  const { property } = slot;
  const holding = holdingOf(editor, slot);
  if (shows(holding, property, values)) return;
  if (property.ordered) {
    for (const value of holding.owned) unlink(editor, slot, value);
    for (const list of holding.lists) removeCells(editor.graph, list);
    const head =
      values.length > 0 &&
      writeList(values, editor.fresh, (cell, { value }, item) => editor.graph.add(cell, value, item));
    if (head) editor.graph.add(nodeOf(slot.node), property.predicate ?? "", head);
    return;
  }

  // A string shows one language. A new text replaces the one in that language, and takes its tag.
  // Where tags are in use and the text is known to be in another language, it goes beside that one.
  const [shownLanguage, otherLanguage] = new Set(holding.shown.map(languageOf));
  const language = shownLanguage && (editor.language ?? shownLanguage);
  const oneLanguage =
    property.kind === "attribute" &&
    property.type === "string" &&
    values.length > 0 &&
    language !== undefined &&
    otherLanguage === undefined;
  // A to-one attribute gives up a value that it cannot show, or it would have two. Elsewhere that value may be another's.
  const replaced = property.kind === "attribute" && !property.many ? holding.owned : holding.fitting;
  const current = replaced.filter((term) => !oneLanguage || languageOf(term) === language);
  const wanted = new Map(values.map((term) => [shownKey(property, term), term]));
  const fitting = new Set(holding.fitting);
  const kept = new Set<string>();
  for (const term of current) {
    const key = shownKey(property, term);
    if (wanted.has(key) && fitting.has(term)) kept.add(key);
    else unlink(editor, slot, term);
  }
  for (const [key, term] of wanted)
    if (!kept.has(key)) link(editor, slot, oneLanguage && language ? literal(term.value, language) : term);
}

/** Removes the triples that make a list. */
export function removeCells(draft: Draft, { cells }: List): void {
  for (const cell of cells) {
    for (const predicate of [FIRST, REST])
      for (const value of draft.about(cell)?.get(predicate) ?? []) draft.remove(nodeOf(cell), predicate, value);
  }
}

function unlink({ graph }: Editor, { node, property }: Slot, value: Value): void {
  if (!property.inverse) graph.remove(nodeOf(node), property.predicate ?? "", value);
  else if (isNode(value)) graph.remove(value, property.predicate ?? "", nodeOf(node));
}

/** Adds a value. If the target sees the same triple as a to-one, it lets go of what it had there. */
function link(editor: Editor, { node, type, property }: Slot, value: Value): void {
  const predicate = property.predicate ?? "";
  if (!property.inverse) editor.graph.add(nodeOf(node), predicate, value);
  else if (isNode(value)) editor.graph.add(value, predicate, nodeOf(node));
  const target = property.kind === "relationship" ? targetType(editor, type, property, value) : undefined;
  for (const back of target ? toOnesBack(editor.schema, [target], property) : []) {
    const slot = { node: idOf(value), type: target ?? type, property: back };
    const { fitting } = holdingOf(editor, slot);
    if (fitting.some((each) => idOf(each) === node))
      for (const other of fitting) if (idOf(other) !== node) unlink(editor, slot, other);
  }
}

function toOnesBack(schema: Schema, types: readonly Type[], { predicate, inverse }: Property): Property[] {
  const properties = types.flatMap(
    (type) => schema.byEdge.get(type)?.get(edgeKey({ predicate, inverse: !inverse })) ?? [],
  );
  return properties.filter(({ kind, many }) => kind === "relationship" && !many);
}

/** The to-one relationships that see a property's triples from the other end. A write must load them for its targets. */
export function counterpartsOf(schema: Schema, property: Property): Property[] {
  return property.kind === "relationship" && !property.ordered
    ? toOnesBack(schema, typesIn([property.targets]), property)
    : [];
}
