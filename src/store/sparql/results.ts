// From the bindings of a result to RDF/JS terms, with Virtuoso's habits undone.
import type { Literal } from "@rdfjs/types";
import { XSD } from "../../metatype/vocabulary.ts";
import { blankNode, freshNodes, literal, namedNode, STRING, type Value } from "../../rdf/terms.ts";
import type { Binding, Row } from "./endpoint.ts";

/** Starts the label of every blank node that came from a store, which tells it from one that is new. */
export const STORED = "stored-";

/** What `STR` gave for a literal whose text we have mended. An update finds the literal again by that. */
export const storedTexts = new WeakMap<Literal, string>();

/**
 * The columns that give a literal exactly. Virtuoso prints a double with six digits, and its `STR`
 * with sixteen, so what is left over comes as a number of its own.
 */
export function exactly(variable: string): string {
  const double = `<${XSD}double>`;
  return `(STR(${variable}) AS ?text) (IF(isLiteral(${variable}) && DATATYPE(${variable}) = ${double}, ${variable} - ${double}(STR(${variable})), 0) AS ?rest)`;
}

/** An id of Virtuoso's, or a long random label, names the same blank node in every result. One such as `b0` does not. */
export function hasLastingLabel(label: string): boolean {
  return /^nodeID:\/\/|[\da-f]{16}/i.test(label);
}

/** Makes the terms of one result. A label that means something only there gets a prefix of its own. */
export function termReader(): (binding: Binding | undefined, exact?: Row) => Value | undefined {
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

function literalOf({ value, datatype = STRING, "xml:lang": language }: Binding, exact: Row | undefined): Literal {
  if (language) return literal(value, language);
  const text = datatype === STRING ? value : (exact?.text?.value ?? value);
  const mended =
    datatype === `${XSD}double`
      ? mendDouble(text, Number(exact?.rest?.value))
      : datatype === `${XSD}float` && text !== value
        ? shortestFloat(text)
        : text;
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
