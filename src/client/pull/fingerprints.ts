// A fingerprint hashes one value of a node, or one whole list. A ledger lists those that a pull owns, so they must not change.

import { bindingOf } from "../../rdf/binding/index.ts";
import { dropList, readList, startsList } from "../../rdf/binding/list.ts";
import { isOfType } from "../../rdf/languages.ts";
import { type Slot, storedValuesOf } from "../../rdf/mapping/read-property.ts";
import { idOf, languageOf, namedNode, nodeOf, type Triple, TYPE, type Value, XSD } from "../../rdf/terms.ts";
import { shownKey } from "../../rdf/values.ts";
import type { Editor } from "../../repository/edit.ts";
import type { Statement } from "../../repository/operations.ts";
import { fingerprint } from "./marks.ts";

const NUMBER = /^(?:decimal|double|float|\w*[iI]nteger|(?:unsigned)?(?:[iI]nt|[lL]ong|[sS]hort|[bB]yte))$/;

/** A store may give a literal back in another spelling, so numbers, booleans and times go by their value. */
function textOf(value: Value): string {
  if (value.termType !== "Literal") return idOf(value);
  if (value.language) return `"${value.value}"@${languageOf(value)}`;
  const datatype = value.datatype.value.replace(XSD, "");
  if (NUMBER.test(datatype)) return `number ${Number(value.value.replace("INF", "Infinity"))}`;
  if (datatype === "boolean") return `boolean ${value.value === "true" || value.value === "1"}`;
  const time = datatype.startsWith("dateTime") ? Date.parse(value.value.replace(/T[\d:.]+$/, "$&Z")) : Number.NaN;
  return Number.isNaN(time) ? `"${value.value}"${datatype}` : `time ${time}`;
}

/** The fingerprint of a value that is no list. */
export function valueFingerprint(predicate: string, value: Value): string {
  return fingerprint(`${predicate} ${textOf(value)}`);
}

const isList = ({ graph }: Editor, value: Value): boolean => value.termType === "BlankNode" && startsList(graph, value);

/** The fingerprint of what a draft has on a predicate. */
export function fingerprintOf(editor: Editor, { predicate, object: value }: Triple): string {
  if (!isList(editor, value)) return valueFingerprint(predicate, value);
  return fingerprint(`${predicate} ${JSON.stringify(readList(editor.graph, value).items.map(textOf))}`);
}

/** Removes a triple, and the cells of a list that it holds. */
export function removeTriple(editor: Editor, triple: Triple): void {
  if (isList(editor, triple.object)) dropList(editor.graph, triple);
  else editor.graph.remove(triple);
}

/** The triples that give a field some values. */
export function triplesOf({ node, property }: Slot, values: readonly Value[]): Triple[] {
  return values.flatMap((value) => bindingOf(property).triplesOf(nodeOf(node), value));
}

function fingerprintsOf(editor: Editor, triples: readonly Triple[]): [subject: string, fingerprint: string][] {
  return triples.map((triple) => [idOf(triple.subject), fingerprintOf(editor, triple)]);
}

/** All that a draft holds on the edges of a field. */
export function fieldFingerprints(editor: Editor, slot: Slot): [subject: string, fingerprint: string][] {
  return fingerprintsOf(editor, triplesOf(slot, bindingOf(slot.property).valuesOf(editor.graph, slot.node)));
}

/** What a draft holds of a statement: the subject and the fingerprint of each triple. */
export function heldFingerprints(editor: Editor, statement: Statement): [subject: string, fingerprint: string][] {
  const { graph } = editor;
  const { node } = statement;
  if (statement.kind === "create") {
    const isHeld = graph.valuesOf(node, TYPE).some(({ value }) => value === statement.class);
    return isHeld ? [[node, valueFingerprint(TYPE, namedNode(statement.class ?? ""))]] : [];
  }
  const { property, values, language } = statement;
  if (values.length === 0) return [];
  if (property.kind === "relationship" && !property.ordered)
    return triplesOf(statement, values)
      .filter(graph.has)
      .map(({ subject, predicate, object }) => [idOf(subject), valueFingerprint(predicate, object)]);
  const { list, fitting } = storedValuesOf(editor, statement);
  if (list) return fingerprintsOf(editor, triplesOf(statement, [list.head]));
  const wanted = new Set(values.map((value) => shownKey(property, value)));
  const alike = fitting.filter((value) => wanted.has(shownKey(property, value)));
  const inLanguage = isOfType(property, "string") ? alike.filter((value) => languageOf(value) === language) : [];
  const held = triplesOf(statement, inLanguage.length > 0 ? inLanguage : alike);
  return held.map(({ predicate, object }) => [node, valueFingerprint(predicate, object)]);
}
