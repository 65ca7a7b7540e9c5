// What the parsers and writers of the RDF syntaxes share.
import type { NamedNode, Quad } from "@rdfjs/types";
import { fail } from "../../jsonapi/error.ts";
import { show } from "../../jsonapi/json.ts";
import { exceeded, type Limits } from "../../jsonapi/limits.ts";
import type { Report } from "../../jsonapi/report.ts";
import { type Flow, itemsOf } from "../../jsonapi/text/text-stream.ts";
import { isIri } from "../../metatype/ids.ts";
import { RDF } from "../../metatype/vocabulary.ts";
import { namedNode } from "../terms.ts";
import { isCommonIri, toStrictIri, warnOfLaxIri } from "./strict-iri.ts";

/** The syntaxes that can be written. */
export const WRITABLE_SYNTAXES = ["turtle", "ntriples", "nquads", "trig", "jsonld"] as const;

/** The syntaxes that can be read. */
export const READABLE_SYNTAXES = [...WRITABLE_SYNTAXES, "rdfxml"] as const;

/** A syntax that can be read. All but `rdfxml` can be written too. */
export type RdfFormat = (typeof READABLE_SYNTAXES)[number];

/** The syntaxes that a service answers in, by media type. */
export const RDF_MEDIA_TYPES: ReadonlyMap<string, (typeof WRITABLE_SYNTAXES)[number]> = new Map([
  ["text/turtle", "turtle"],
  ["application/n-triples", "ntriples"],
  ["application/ld+json", "jsonld"],
] as const);

/** Namespaces by prefix. */
export type Prefixes = { [prefix: string]: string };

/** One text as it is being parsed. */
export interface Parsing {
  readonly base: string | undefined;
  readonly limits: Limits;
  readonly report: Report;
  readonly quads: Quad[];
  readonly prefixes: Map<string, string>;
  /** The length of all IRIs so far. A prefix or an entity can make a short text stand for a vast one. */
  expanded: number;
}

/** Takes a text in pieces that may end anywhere, and adds its quads to a `Parsing` as it finds them. */
export interface PieceParser {
  write(text: string): void;
  end(): void | Promise<void>;
}

/** Takes a parsed quad, within the limits. */
export function addQuad(parsing: Parsing, quad: Quad): void {
  parsing.quads.push(quad);
  if (parsing.quads.length > parsing.limits.quads) exceeded(parsing.limits, "quads");
}

/** Counts text that a parser has expanded. It may come to twice the size limit. */
export function spend(parsing: Parsing, length: number): void {
  parsing.expanded += length;
  if (parsing.expanded > parsing.limits.size * 2) exceeded(parsing.limits, "size");
}

/** Makes the term of a parsed IRI, which must be absolute. */
export function parsedIri<Iri extends string>(parsing: Parsing, iri: Iri, line?: number): NamedNode<Iri> {
  const isCommon = isCommonIri(iri);
  // One character past Latin-1 makes the engine keep the whole string at two bytes each.
  spend(parsing, !isCommon && /[\u0100-\uFFFF]/.test(iri) ? iri.length * 2 : iri.length);
  if (isCommon) return namedNode(iri);
  if (isIri(iri)) {
    if (toStrictIri(iri) !== iri) warnOfLaxIri(parsing.report, iri, "read");
    return namedNode(iri);
  }
  const relative = lacksBase(parsing, iri);
  const where = line === undefined ? "" : ` on line ${line}`;
  return fail(
    "invalid-rdf",
    relative ? `The IRI ${show(iri)}${where} is relative. Give a base.` : `${show(iri)}${where} is not a valid IRI.`,
    "",
  );
}

/** True if what is no absolute IRI is a relative one, for which the caller gave no base. */
export function lacksBase(parsing: Parsing, iri: string): boolean {
  return parsing.base === undefined && isIri(`x:${iri}`);
}

/** True for the datatypes that only a text with a language may have. */
export function needsLanguage(datatype: string): boolean {
  return datatype === `${RDF}langString` || datatype === `${RDF}dirLangString`;
}

/** Refuses a hook that is no function. One that is switched off with `null` or `false` passes. */
export function checkHook(option: string, hook: unknown): void {
  if (hook && typeof hook !== "function")
    fail("invalid-option", `The option "${option}" is a function, not ${show(hook)}.`, { parameter: option });
}

/** The message of whatever a library threw. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Quads that come one by one, or in arrays, which is faster. */
export type QuadSource = Flow<Quad | readonly Quad[]>;

/** Gives the quads of a source in batches of a fixed size, but for the last. */
export async function* batchesOf(source: QuadSource, size: number): AsyncGenerator<Quad[], void> {
  let batch: Quad[] = [];
  // An array of quads needs no `await` for each of them.
  for await (const item of itemsOf(Array.isArray(source) ? [source.flat()] : source, "quads")) {
    for (const quad of Array.isArray(item) ? item : [item]) {
      batch.push(quad);
      if (batch.length < size) continue;
      yield batch;
      batch = [];
    }
  }
  if (batch.length > 0) yield batch;
}
