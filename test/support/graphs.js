import { DataFactory, Parser, Writer } from "n3";
import canonize from "rdf-canonize";

const XSD = "http://www.w3.org/2001/XMLSchema#";
const RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

export const PREFIXES = `@base <https://example.org/> . @prefix : <https://example.org/vocab#> .
@prefix schema: <https://schema.org/> . @prefix xsd: <${XSD}> . @prefix rdf: <${RDF}> .\n`;

/** Parses Turtle or TriG with n3 itself, under the prefixes that the tests share. */
export const turtle = (text) => new Parser().parse(PREFIXES + text);

const sortKeys = (_, value) =>
  value?.constructor === Object
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

/** One lexical form for each value of the common datatypes. */
function byValue(term) {
  if (term.termType !== "Literal" || term.language) return term;
  const type = term.datatype.value.replace(XSD, "").replace(RDF, "");
  let { value } = term;
  if (/^(integer|int|long|short|byte|nonNegativeInteger)$/.test(type) && /^[+-]?\d+$/.test(value))
    value = String(BigInt(value));
  if (/^(double|float)$/.test(type) && /^[+-]?[\d.]+(e[+-]?\d+)?$/i.test(value)) value = String(Number(value) + 0);
  if (type === "boolean") value = value.replace(/^1$/, "true").replace(/^0$/, "false");
  if (type === "JSON" && /^[[{1-9][^-]*$/.test(value) && !/\d{16}/.test(value))
    value = JSON.stringify(JSON.parse(value), sortKeys);
  return DataFactory.literal(value, term.datatype);
}

/** A graph as canonical N-Quads (RDFC-1.0), with literals compared by value. Isomorphic graphs give one text. */
export function canonical(quads) {
  const valued = Array.from(quads, (q) => DataFactory.quad(q.subject, q.predicate, byValue(q.object), q.graph));
  const lines = new Map(valued.map((quad) => [new Writer({ format: "N-Quads" }).quadsToString([quad]), quad]));
  return canonize._canonizeSync([...lines.values()], { algorithm: "RDFC-1.0", maxWorkFactor: Infinity });
}

/** Asserts that quads are the same graph as others, or as some Turtle. */
export function sameGraph(t, actual, expected, message) {
  t.is(canonical(actual), canonical(typeof expected === "string" ? turtle(expected) : expected), message);
}
