// Terms in SPARQL. Whatever a user wrote reaches a query only through these two functions.
import { fail } from "../../jsonapi/error.ts";
import { show } from "../../jsonapi/json.ts";
import { isIri, isWellFormed } from "../../metatype/ids.ts";
import { isLanguageTag } from "../../metatype/values.ts";
import { FIRST, REST, STRING, type Value } from "../../rdf/terms.ts";
import type { Edge } from "../contract.ts";

const ESCAPES = new Map([
  ["\\", "\\\\"],
  ['"', '\\"'],
  ["\n", "\\n"],
  ["\r", "\\r"],
  ["\t", "\\t"],
]);

/** An IRI. There is no escape for what an IRI may not hold, so that is refused. */
export function iri(value: string): string {
  return isIri(value) ? `<${value}>` : fail("not-storable", `${show(value)} is not an IRI that SPARQL can name.`, "");
}

/**
 * A string. SPARQL lets a parser undo `\u0022` before it looks for quotes, so in the text `\u0022` the
 * `u` is itself escaped: either kind of parser then reads the same six characters.
 */
export function string(value: string): string {
  if (!isWellFormed(value) || value.includes("\0"))
    fail("not-storable", `SPARQL cannot hold U+0000 or half a surrogate pair, as in ${show(value)}.`, "");
  return `"${value.replace(/[\\"\n\r\t]|(?<=\\)[uU]/g, (char) => ESCAPES.get(char) ?? `\\u00${char.charCodeAt(0).toString(16)}`)}"`;
}

/** An IRI or a literal. A query cannot name a blank node. */
export function term(value: Value): string {
  if (value.termType === "BlankNode") return unaddressable();
  if (value.termType === "NamedNode") return iri(value.value);
  if (!value.language)
    return string(value.value) + (value.datatype.value === STRING ? "" : `^^${iri(value.datatype.value)}`);
  if (!isLanguageTag(value.language) || value.direction)
    fail("not-storable", "SPARQL 1.1 has no such language tag, and no text direction.", "");
  return `${string(value.value)}@${value.language}`;
}

/** Refuses what would have to name one blank node. */
export function unaddressable(): never {
  return fail(
    "not-storable",
    "This would have to name a blank node, which SPARQL cannot do. Give the node an IRI, or replace all of the field's values.",
    "",
  );
}

export const [RDF_FIRST, RDF_REST] = [`<${FIRST}>`, `<${REST}>`];

/** Makes the variables of one query. */
export function variables(): () => string {
  let count = 0;
  return () => `?v${count++}`;
}

/** The pattern of an edge from one term to another. */
export function edgePattern(from: string, { predicate, inverse, list }: Edge, to: string, fresh: () => string): string {
  const [owner, value] = inverse ? [to, from] : [from, to];
  if (!list) return `${owner} ${iri(predicate)} ${value} .`;
  const [head, cell] = [fresh(), fresh()];
  const triples = [
    `${owner} ${iri(predicate)} ${head} .`,
    `${head} ${RDF_REST}* ${cell} .`,
    `${cell} ${RDF_FIRST} ${value} .`,
  ];
  return (inverse ? triples.reverse() : triples).join(" ");
}

/** Any one of some patterns. */
export function union(patterns: readonly string[]): string {
  return patterns.length === 1
    ? String(patterns[0])
    : patterns.map((pattern) => `{ ${pattern} }`).join("\nUNION ") || "FILTER(false)";
}
