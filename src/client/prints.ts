// A print stands for one value of a node, or for one whole list. A ledger says what a pull owns in prints.

import { readList, startsList } from "../rdf/lists.ts";
import { type Slot, storedValuesOf } from "../rdf/mapping/read-property.ts";
import { idOf, languageOf, namedNode, nodeOf, TYPE, type Value, XSD } from "../rdf/terms.ts";
import { shownKey } from "../rdf/values.ts";
import { dropList } from "../repository/edit-list.ts";
import { type Editor, effectOf } from "../repository/editor.ts";
import type { Statement } from "../repository/operations.ts";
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

/** The print of a value that is no list. */
export function valuePrint(predicate: string, value: Value): string {
  return fingerprint(`${predicate} ${textOf(value)}`);
}

const isList = ({ graph }: Editor, value: Value): boolean => value.termType === "BlankNode" && startsList(graph, value);

/** The print of what a draft has on a predicate. */
export function printOf(editor: Editor, predicate: string, value: Value): string {
  if (!isList(editor, value)) return valuePrint(predicate, value);
  return fingerprint(`${predicate} ${JSON.stringify(readList(editor.graph, value).items.map(textOf))}`);
}

/** Removes a value, with its cells if it is a list. */
export function removeValue(editor: Editor, node: string, predicate: string, value: Value): void {
  const { graph } = editor;
  if (isList(editor, value)) dropList(graph, node, predicate, readList(graph, value));
  else graph.remove(nodeOf(node), predicate, value);
}

/** All that a draft holds on the predicate of a field, which is not an inverse one. */
export function fieldPrints(editor: Editor, { node, property }: Slot): [subject: string, print: string][] {
  const predicate = property.predicate ?? "";
  return editor.graph.valuesOf(node, predicate).map((value) => [node, printOf(editor, predicate, value)]);
}

/** What a draft holds of a statement: the subject and the print of each triple. */
export function heldPrints(editor: Editor, statement: Statement): [subject: string, print: string][] {
  const { graph } = editor;
  const { node } = statement;
  if (statement.kind === "create") {
    const isHeld = graph.valuesOf(node, TYPE).some(({ value }) => value === statement.class);
    return isHeld ? [[node, valuePrint(TYPE, namedNode(statement.class ?? ""))]] : [];
  }
  const { property, values, language } = statement;
  const predicate = property.predicate ?? "";
  if (values.length === 0) return [];
  if (property.kind === "relationship" && !property.ordered) {
    const triples = values.map((value) => effectOf(statement, value, true));
    const held = triples.filter(({ subject, value }) => graph.has(nodeOf(subject), predicate, value));
    return held.map(({ subject, value }) => [subject, valuePrint(predicate, value)]);
  }
  const { list, fitting } = storedValuesOf(editor, statement);
  if (list) return [[node, printOf(editor, predicate, list.head)]];
  const wanted = new Set(values.map((value) => shownKey(property, value)));
  const alike = fitting.filter((value) => wanted.has(shownKey(property, value)));
  const inLanguage =
    property.kind === "attribute" && property.type === "string"
      ? alike.filter((value) => languageOf(value) === language)
      : [];
  return (inLanguage.length > 0 ? inLanguage : alike).map((value) => [node, valuePrint(predicate, value)]);
}
