// From the bindings of a result to RDF/JS terms, with Virtuoso's habits undone.
import type { Literal, Quad, Term } from "@rdfjs/types";
import {
  blankNode,
  freshNodes,
  isNode,
  literal,
  namedNode,
  quad,
  STRING,
  TYPE,
  type Value,
  XSD,
} from "../../../rdf/terms.ts";
import type { Binding, Solution } from "./endpoint.ts";

/** Starts the label of every blank node that came from a store, which tells it from one that is new. */
const STORED = "stored-";

/** What `STR` gave for a literal whose text we have mended. An update finds the literal again by that. */
const storedTexts = new WeakMap<Term, string>();

/** A language tag as the store spelled it. Our terms have it in lower case, and Jena tells the two apart. */
const storedTags = new WeakMap<Term, string>();

/** True for a blank node that came from a store. */
export function isStoredBlank(node: Term): boolean {
  return node.termType === "BlankNode" && node.value.startsWith(STORED);
}

/** The IRI by which Virtuoso lets a query name one of its blank nodes. */
export function virtuosoName(node: Term): string | undefined {
  const id = node.value.slice(STORED.length);
  return isStoredBlank(node) && /^b?\d+$/.test(id) ? `nodeID://${id}` : undefined;
}

/** What `STR` gives for a term in the store. */
export function storedText(value: Term): string {
  return storedTexts.get(value) ?? value.value;
}

/** A literal's language tag as the store spells it. */
export function storedTag(value: Literal): string {
  return storedTags.get(value) ?? value.language;
}

/** Only a short literal is ever printed inexactly. A long one need not be sent twice. */
const SHORT_TEXT = 100;

/**
 * The columns that give a literal exactly. Virtuoso prints a double with six digits, and its `STR`
 * with sixteen, so what is left over comes as a number of its own.
 */
export function exactly(variable: string, prefix = ""): string {
  const double = `<${XSD}double>`;
  // `?none` is never bound, so a row has these columns only where it needs them.
  const text = `IF(isLiteral(${variable}), SUBSTR(STR(${variable}), 1, ${SHORT_TEXT}), ?none)`;
  const isDouble = `isNumeric(${variable}) && DATATYPE(${variable}) = ${double}`;
  const rest = `IF(${isDouble}, ${variable} - ${double}(STR(${variable})), ?none)`;
  return `(${text} AS ?${prefix}text) (${rest} AS ?${prefix}rest)`;
}

/** An id of Virtuoso's, or a long random label, names the same blank node in every result. One such as `b0` does not. */
export function hasLastingLabel(label: string): boolean {
  return /^nodeID:\/\/|[\da-f]{16}/i.test(label);
}

/** Makes the terms of one result. A label that means something only there gets a prefix of its own. */
export function termReader(): (binding: Binding | undefined, exact?: Solution) => Value | undefined {
  const scope = freshNodes()().value;
  return (binding, exact) => {
    if (binding === undefined || binding.type === "triple") return undefined;
    const { type, value } = binding;
    if (type === "bnode" || (type === "uri" && value.startsWith("nodeID://"))) {
      const label = value
        .replace("nodeID://", "")
        .replace(/[^a-z\d]/gi, (char) => `_${char.charCodeAt(0).toString(16)}`);
      return blankNode(STORED + (hasLastingLabel(value) ? label : `${scope}-${label}`));
    }
    return type === "uri" ? namedNode(value) : literalOf(binding, exact);
  };
}

/** The triples among the rows of a read. A row with no `?p` stands for `rdf:type`. */
export function quadsInRows(rows: readonly Solution[], termOf: ReturnType<typeof termReader>): Quad[] {
  return rows.flatMap((row) => {
    const subject = termOf(row.s);
    const predicate = termOf(row.p) ?? namedNode(TYPE);
    const object = termOf(row.o, row);
    return subject && isNode(subject) && predicate.termType === "NamedNode" && object
      ? quad(subject, predicate, object)
      : [];
  });
}

/** Virtuoso's `STR` spells these as C does. */
const NOT_FINITE = new Map([
  ["inf", "INF"],
  ["-inf", "-INF"],
  ["nan", "NaN"],
  ["-nan", "NaN"],
]);

function literalOf({ value, datatype = STRING, "xml:lang": language }: Binding, exact: Solution | undefined): Literal {
  if (language) {
    const tagged = literal(value, language);
    if (tagged.language !== language) storedTags.set(tagged, language);
    return tagged;
  }
  const text = datatype === STRING || value.length >= SHORT_TEXT ? value : (exact?.text?.value ?? value);
  let mended = text;
  if (datatype === `${XSD}double`) mended = NOT_FINITE.get(text) ?? mendDouble(text, Number(exact?.rest?.value));
  if (datatype === `${XSD}float` && text !== value) mended = NOT_FINITE.get(text) ?? shortestFloat(text);
  // Virtuoso counts the sign among the four digits of a year.
  if (/#(?:date|gYear)/.test(datatype) && datatype.startsWith(XSD)) mended = text.replace(/^-(?=\d{3}(?!\d))/, "-0");
  const term = literal(mended, namedNode(datatype));
  if (mended !== text) storedTexts.set(term, text);
  return term;
}

function mendDouble(text: string, rest: number): string {
  // Rounded to sixteen digits, the greatest double is past itself.
  if (/^-?1\.797693134862316e\+308$/.test(text)) return String(Math.sign(Number(text)) * Number.MAX_VALUE);
  return rest && Number.isFinite(rest) ? String(Number(text) + rest) : text;
}

function shortestFloat(text: string): string {
  const float = Math.fround(Number(text));
  const digits = [1, 2, 3, 4, 5, 6, 7, 8, 9].find((count) => Math.fround(Number(float.toPrecision(count))) === float);
  return digits && Number.isFinite(float) ? String(Number(float.toPrecision(digits))) : text;
}
