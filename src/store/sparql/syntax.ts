// Terms and patterns in SPARQL. Whatever a user wrote reaches a query only through `iri`, `string` and `term`.
import type { Term } from "@rdfjs/types";
import { fail } from "../../jsonapi/error.ts";
import { show } from "../../jsonapi/json.ts";
import { FIRST, hasDotSegment, isIri, isLanguageTag, isWellFormed, REST, STRING, type Value } from "../../rdf/terms.ts";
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

/** A quad of a change holds no variable and no triple term. */
export function asValue(node: Term): Value {
  return node as Value;
}

/** Refuses what would have to name one blank node. */
export function unaddressable(): never {
  return fail(
    "not-storable",
    "This would have to name a blank node, which SPARQL cannot do. Give the node an IRI, or replace all of the field's values.",
    "",
  );
}

export const RDF_FIRST = `<${FIRST}>`;
export const RDF_REST = `<${REST}>`;

/** What the patterns of one query share. */
export interface Scope {
  /** Values may be tested with Virtuoso's own functions. */
  readonly isVirtuoso?: boolean;
  /** The engine puts a time before the year 1 after all others, as Virtuoso does. */
  misordersEarlyTimes?: boolean;
  /** Gives a variable that the query has not used. */
  readonly fresh: () => string;
  /** Lists are followed many cells at a time. */
  readonly strides: boolean;
  /** Some pattern follows a list. */
  followsList: boolean;
}

/** Starts a query. */
export function createScope(strides: boolean): Scope {
  let count = 0;
  return { fresh: () => `?v${count++}`, strides, followsList: false };
}

/** The path that takes one step so many times. */
function repeated(step: string, count: number): string {
  return Array.from({ length: count }, () => step).join("/");
}

/**
 * The pattern from a list's head to each of its cells. `backwards` tells that the cell is the end that is known.
 * Jena recurses once for each repetition of a `*`, so strides repeat 64 steps at once and add the rest in binary.
 */
export function cellsPattern(head: string, cell: string, scope: Scope, backwards = false): string {
  scope.followsList = true;
  if (!scope.strides) return `${head} ${RDF_REST}* ${cell} .`;
  const step = backwards ? `^${RDF_REST}` : RDF_REST;
  const remainder = [32, 16, 8, 4, 2, 1].map((count) => `(${repeated(step, count)})?`);
  // The outer `?` keeps this one path. Oxigraph would split a bare sequence into joins, and start in the middle.
  const path = `(${[`(${repeated(step, 64)})*`, ...remainder].join("/")})?`;
  return backwards ? `${cell} ${path} ${head} .` : `${head} ${path} ${cell} .`;
}

/** The pattern of an edge from one term to another. */
export function edgePattern(from: string, { predicate, inverse, list }: Edge, to: string, scope: Scope): string {
  const [owner, value] = inverse ? [to, from] : [from, to];
  if (!list) return `${owner} ${iri(predicate)} ${value} .`;
  const head = scope.fresh();
  const cell = scope.fresh();
  const triples = [
    `${owner} ${iri(predicate)} ${head} .`,
    cellsPattern(head, cell, scope, inverse),
    `${cell} ${RDF_FIRST} ${value} .`,
  ];
  return (inverse ? triples.reverse() : triples).join(" ");
}

/** Any one of some patterns. Engines recurse along a chain of unions, so a long one is written as a tree. */
export function union(patterns: readonly string[]): string {
  if (patterns.length === 1) return String(patterns[0]);
  if (patterns.length > 128) return union(batches(patterns, 128).map(union));
  return patterns.map((pattern) => `{ ${pattern} }`).join("\nUNION ") || "FILTER(false)";
}

/** A `VALUES` block for several variables. Each row is its terms with spaces between. */
export function valuesBlock(variables: string, rows: readonly string[]): string {
  return `VALUES (${variables}) { ${rows.map((row) => `(${row})`).join("\n")} }`;
}

/** Splits items into groups of at most one size. */
export function batches<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}

/**
 * True if an engine might take this IRI for another node. Jena resolves each IRI in a query, which drops dot
 * segments and completes `file:x`. To Virtuoso, `nodeID://b1` is a blank node.
 */
export function mayBeResolved(value: string): boolean {
  return hasDotSegment(value) || /^(?:file:|nodeID:|https?:(?!\/\/))/i.test(value);
}

/** Binds a variable to each of some IRIs, but never to the node that an engine has resolved one of them to. */
export function bindIris(variable: string, values: readonly string[]): string {
  const plain = values.filter((value) => !mayBeResolved(value));
  const doubtful = values.filter(mayBeResolved);
  const block = (some: readonly string[]): string => `VALUES ${variable} { ${some.map(iri).join(" ")} }`;
  if (doubtful.length === 0) return block(plain);
  const unchanged = `{ ${block(doubtful)} FILTER(${isAmongIris(variable, doubtful)}) }`;
  return plain.length === 0 ? unchanged : union([block(plain), unchanged]);
}

/** The test that a variable holds one of some IRIs. They are written as text, which no engine resolves. */
export function isAmongIris(variable: string, values: readonly string[]): string {
  return `(isIRI(${variable}) && ${anyOf(values.map((value) => `STR(${variable}) = ${string(value)}`))})`;
}

/** On Virtuoso, `IN` misses text that is not ASCII, and a long chain of `||` nests too deep. A balanced one does neither. */
export function anyOf(tests: readonly string[]): string {
  const half = Math.floor(tests.length / 2);
  return half === 0 ? (tests[0] ?? "false") : `(${anyOf(tests.slice(0, half))} || ${anyOf(tests.slice(half))})`;
}

/** The test that all of some tests hold. */
export function allOf(tests: readonly string[]): string {
  const half = Math.floor(tests.length / 2);
  return half === 0 ? (tests[0] ?? "true") : `(${allOf(tests.slice(0, half))} && ${allOf(tests.slice(half))})`;
}
