// RDF/JS terms, and the strings that stand for them in records and in indexes.
import type { BlankNode, Literal, NamedNode, Quad, Quad_Graph, Term } from "@rdfjs/types";
import { DataFactory } from "n3";
import { fail } from "../jsonapi/error.ts";
import { show } from "../jsonapi/json.ts";
import { isBlank, isIri } from "../metatype/ids.ts";
import { RDF, XSD } from "../metatype/vocabulary.ts";

export { isLanguageTag } from "../jsonapi/names.ts";
// What makes a term well formed, for the stores, which know nothing of metatypes.
export { isWellFormed } from "../metatype/ids.ts";
export { isIri, XSD };

/** What a record can stand for. */
export type Node = NamedNode | BlankNode;

/** What a property can hold. */
export type Value = Node | Literal;

/** A triple whose terms a record can hold. */
export interface Triple {
  readonly subject: Node;
  readonly predicate: string;
  readonly object: Value;
}

/** A way from a node to values. */
export interface Edge {
  readonly predicate: string;
  /** It leads from the object of a triple to the subject. */
  readonly inverse: boolean;
  /** The object is an `rdf:List`, and its items are what counts. */
  readonly list: boolean;
}

export const { namedNode, blankNode, defaultGraph, quad } = DataFactory;

export const TYPE = `${RDF}type`;
export const FIRST = `${RDF}first`;
export const REST = `${RDF}rest`;
export const NIL = `${RDF}nil`;
export const STRING = `${XSD}string`;

/** A literal with a datatype, a language, or a language and a direction. */
export function literal(value: string, tag?: NamedNode | string, direction?: string | null): Literal {
  // The typings of n3 do not know directions yet. Its factory does.
  return DataFactory.literal(
    value,
    direction && typeof tag === "string" ? ({ language: tag, direction } as never) : tag,
  );
}

/** True for an IRI or a blank node. */
export function isNode(term: Term): term is Node {
  return term.termType === "NamedNode" || term.termType === "BlankNode";
}

/** A node's id in a record: its IRI, or `_:label`. */
export function idOf(node: Term): string {
  return node.termType === "BlankNode" ? `_:${node.value}` : node.value;
}

/** The inverse of `idOf`. */
export function nodeOf(id: string): Node {
  return isBlank(id) ? blankNode(id.slice(2)) : namedNode(id);
}

/** A string that equal terms share, whichever library made them. */
export function keyOf(term: Term): string {
  if (term.termType === "Quad") return `<<${keyOf(term.subject)} ${keyOf(term.predicate)} ${keyOf(term.object)}>>`;
  if (term.termType !== "Literal") return idOf(term);
  if (!term.language) return `"${term.value}"${term.datatype.value}`;
  return `"${term.value}"@${term.language.toLowerCase()}${term.direction ? `--${term.direction}` : ""}`;
}

/** A string that equal triples share. */
export function tripleKey({ subject, predicate, object }: Pick<Quad, "subject" | "predicate" | "object">): string {
  return `${keyOf(subject)} ${predicate.value} ${keyOf(object)}`;
}

/** Keeps the first of each set of equal items. */
export function distinct<Item>(items: readonly Item[], key: (item: Item) => string): Item[] {
  const seen = new Set<string>();
  return items.filter((item) => {
    const text = key(item);
    if (seen.has(text)) return false;
    seen.add(text);
    return true;
  });
}

/** `distinct` for the values of one field. They are mostly few, and then comparing them is quicker than making keys. */
export function distinctValues(values: readonly Value[]): readonly Value[] {
  if (values.length > 8) return distinct(values, keyOf);
  for (let index = 1; index < values.length; index++) {
    for (let other = 0; other < index; other++)
      if (values[index]?.equals(values[other])) return distinct(values, keyOf);
  }
  return values;
}

/** Orders strings by code unit, so the result is the same in every locale. */
export function compareText(a: string, b: string): number {
  if (a < b) return -1;
  return a > b ? 1 : 0;
}

/** Makes blank nodes whose labels no other call, process or document uses. */
export function freshNodes(): () => BlankNode {
  let prefix: string | undefined;
  let count = 0;
  return () => {
    prefix ??= `n${Array.from(crypto.getRandomValues(new Uint32Array(2)), (bits) => bits.toString(36)).join("")}`;
    return blankNode(`${prefix}_${count++}`);
  };
}

/** The part of an IRI after its last `#`, `/` or `:`, and the namespace before it. */
export function splitIri(iri: string): { namespace: string; local: string } {
  const end = Math.max(iri.lastIndexOf("#"), iri.lastIndexOf("/"), iri.lastIndexOf(":")) + 1;
  return { namespace: iri.slice(0, end), local: iri.slice(end) };
}

/** True if an IRI's path has a `.` or `..` segment. Resolving it, as Jena does, gives another IRI. */
export function hasDotSegment(iri: string): boolean {
  return /^[^?#]*[/:]\.\.?(?:[/?#]|$)/.test(iri);
}

/** A `graph` option as a term. */
export function graphTerm(graph: Quad_Graph | string | undefined): Quad_Graph {
  if (typeof graph !== "string") return graph ?? defaultGraph();
  return isIri(graph) || isBlank(graph)
    ? nodeOf(graph)
    : fail("invalid-option", `A graph is named by an absolute IRI, not ${show(graph)}.`, { parameter: "graph" });
}

/** A value's language in lower case. It is empty where there is none. */
export function languageOf(value: Value): string {
  return value.termType === "Literal" ? value.language.toLowerCase() : "";
}
