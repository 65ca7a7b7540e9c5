// Edits of a field whose values stand right on its predicate.

import type { Attribute } from "../metatype/model.ts";
import { bindingOf, holdsClasses } from "../rdf/binding/index.ts";
import { languageWritten, removableIn, replacedBy, withLanguage } from "../rdf/languages.ts";
import { asLiteral, Fit, fitOf } from "../rdf/literals.ts";
import { reads, storedValuesOf, withNothingConcealed } from "../rdf/mapping/read-property.ts";
import { fieldsOn } from "../rdf/mapping/schema.ts";
import type { Value } from "../rdf/terms.ts";
import { showAlike, showSameJson, without } from "../rdf/values.ts";
import { type Editor, link, setValue } from "./editor.ts";
import type { FieldOperation } from "./operations.ts";

/** Adds values. For a relationship it looks only at those triples, however many others there are. */
export function addValues(editor: Editor, operation: FieldOperation): void {
  const { property, values } = operation;
  const stored = property.kind === "attribute" ? storedValuesOf(editor, operation) : { shown: [] };
  const language = languageWritten(operation, stored);
  for (const value of without(property, values, stored.shown))
    link(editor, operation, withLanguage(property, value, language));
}

/** Removes values, but none that belongs to another field on the same predicate. */
export function removeValues(editor: Editor, operation: FieldOperation): void {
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
export function replaceValues(editor: Editor, operation: FieldOperation): void {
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
