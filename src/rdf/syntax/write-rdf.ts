// Writing RDF, as a whole text or as a stream.
import type { Quad, Term } from "@rdfjs/types";
import { Writer } from "n3";
import type { ErrorObject } from "../../jsonapi/document.ts";
import { ensure } from "../../jsonapi/json.ts";
import { addWarning, createReport, finish, type Report } from "../../jsonapi/report.ts";
import { checkChoice, checkSpelling } from "../../jsonapi/typos.ts";
import { RDF, RDFS, XSD } from "../../metatype/vocabulary.ts";
import { distinct, keyOf, quad, splitIri, TYPE, tripleKey } from "../terms.ts";
import { batchesOf, checkHook, type Prefixes, type QuadSource, type RdfFormat, WRITABLE_SYNTAXES } from "./syntax.ts";
import { checkQuads, createRelabeller, type Relabeller } from "./write-checks.ts";

/** The options of `writeRdf`. */
export interface WriteRdfOptions {
  /** The syntax. The default is `"turtle"`. */
  format?: Exclude<RdfFormat, "rdfxml">;
  /** The prefixes to use where they fit, such as those of a description. */
  prefixes?: Readonly<Prefixes>;
  /** Hears of what the syntax cannot hold. */
  onWarning?: (warning: ErrorObject) => void;
}

/**
 * Writes quads as Turtle, TriG, N-Triples, N-Quads or compacted JSON-LD.
 *
 * @example
 * ```ts
 * const quads = toQuads(metatypes, { type: "people", id: "9", name: "Ada" });
 * console.log(await writeRdf(quads, { prefixes: { schema: "https://schema.org/" } }));
 * // → @prefix schema: <https://schema.org/>.
 * // → <https://example.org/people/9> a schema:Person;
 * // →     schema:name "Ada".
 * ```
 */
export async function writeRdf(quads: Iterable<Quad>, options: WriteRdfOptions = {}): Promise<string> {
  checkSpelling(options, ["format", "prefixes", "onWarning"]);
  checkHook("onWarning", options.onWarning);
  return [...(await rdfChunks(quads, options))].join("");
}

/** The text of `writeRdf` in pieces, since a string has a greatest length. Every fault is found before the first piece. */
export async function rdfChunks(
  input: Iterable<Quad>,
  { format = "turtle", prefixes, onWarning }: WriteRdfOptions,
): Promise<Iterable<string>> {
  checkChoice("format", format, WRITABLE_SYNTAXES);
  const report = createReport();
  const prepared = prepareQuads(input, format, prefixes, report, createRelabeller());
  let chunks: Iterable<string>;
  if (format === "jsonld") {
    const { quads, iris } = prepared;
    const { writeJsonLd } = await import("./jsonld/write.ts");
    chunks = [await writeJsonLd(quads, jsonLdPrefixes(prepared.prefixes, iris), schemesOf(iris), report)];
  } else chunks = textChunks(prepared, format, new Map());
  finish(report, onWarning);
  return chunks;
}

/** Quads that have been checked and that a syntax can hold, with their IRIs and the prefixes that those use. */
interface Prepared {
  readonly quads: Quad[];
  readonly iris: Set<string>;
  readonly prefixes: Prefixes;
}

/** Readies quads for a syntax. */
export function prepareQuads(
  input: Iterable<Quad>,
  format: RdfFormat,
  prefixes: Readonly<Prefixes> | undefined,
  report: Report,
  relabel: Relabeller,
): Prepared {
  let { quads, iris } = checkQuads(input, format, report, relabel);
  if ((format === "turtle" || format === "ntriples") && quads.some(({ graph }) => graph.termType !== "DefaultGraph")) {
    const detail = "This syntax has no graph names, so all graphs are written as one. TriG and N-Quads keep them.";
    if (!report.warnings?.has(detail)) addWarning(report, "not-carried", detail);
    quads = distinct(
      quads.map(({ subject, predicate, object }) => quad(subject, predicate, object)),
      tripleKey,
    );
  }
  return { quads, iris, prefixes: usablePrefixes({ rdf: RDF, rdfs: RDFS, xsd: XSD, ...prefixes }, iris) };
}

/** Writes any syntax but JSON-LD. `declared` has the prefixes of the text that went before, and gains the new ones. */
export function textChunks(
  { quads, prefixes }: Omit<Prepared, "iris">,
  format: RdfFormat,
  declared: Map<string, string>,
): Iterable<string> {
  if (format === "ntriples" || format === "nquads") return lineChunks(quads);
  const entries = Object.entries(prefixes);
  const isDeclared = entries.every(([prefix, namespace]) => declared.get(prefix) === namespace);
  for (const [prefix, namespace] of entries) declared.set(prefix, namespace);
  return turtleChunks(bySubject(quads), format, prefixes, isDeclared);
}

function schemesOf(iris: Iterable<string>): Set<string> {
  return new Set(Array.from(iris, (iri) => iri.slice(0, iri.indexOf(":"))));
}

/** The prefixes that some IRI uses. One that is also the scheme of an IRI, such as `geo`, would change that IRI's meaning. */
export function usablePrefixes(prefixes: Prefixes, iris: ReadonlySet<string>): Prefixes {
  const schemes = schemesOf(iris);
  const namespaces = new Set(Array.from(iris, (iri) => (iri === TYPE ? "" : splitIri(iri).namespace)));
  const usable: [string, string][] = [];
  // Of two prefixes for one namespace, the later is used.
  for (const [prefix, namespace] of Object.entries(prefixes).reverse()) {
    const isLegal = /^(?:[a-z][\w-]*)?$/i.test(prefix) && !schemes.has(prefix);
    if (!isLegal || namespace === "" || !namespaces.has(namespace)) continue;
    namespaces.delete(namespace);
    usable.unshift([prefix, namespace]);
  }
  return Object.fromEntries(usable);
}

/** JSON-LD reads `ex://a` as a whole IRI, so a prefix is left out where `//` would follow it. */
function jsonLdPrefixes(prefixes: Prefixes, iris: ReadonlySet<string>): Prefixes {
  const all = [...iris];
  const isSafe = ([, namespace]: [string, string]): boolean => !all.some((iri) => iri.startsWith(`${namespace}//`));
  return Object.fromEntries(Object.entries(prefixes).filter(isSafe));
}

/** Brings together the quads of each graph, and within it those of each subject. */
function bySubject(quads: readonly Quad[]): Quad[] {
  const graphs = new Map<string, Map<string, Quad[]>>();
  for (const item of quads) {
    const subjects = ensure(graphs, keyOf(item.graph), () => new Map<string, Quad[]>());
    ensure(subjects, keyOf(item.subject), () => []).push(item);
  }
  return [...graphs.values()].flatMap((subjects) => [...subjects.values()].flat());
}

/** How many characters make a piece worth handing over. */
const CHUNK_LENGTH = 65_536;

function* lineChunks(quads: readonly Quad[]): Iterable<string> {
  const writer = new Writer({ format: "N-Quads" });
  const nodeText = (node: Term): string => (node.termType === "BlankNode" ? `_:${node.value}` : `<${node.value}>`);
  // Inside a triple term n3 writes `rdf:type` as `a`, which only Turtle has. So it gets each innermost triple alone.
  const tripleText = ({ subject, predicate, object }: Quad): string =>
    object.termType === "Quad"
      ? `${nodeText(subject)} ${nodeText(predicate)} <<( ${tripleText(object)} )>>`
      : writer.quadToString(subject, predicate, object).slice(0, -" .\n".length);
  let text = "";
  for (const item of quads) {
    const { subject, predicate, object, graph } = item;
    if (object.termType !== "Quad") text += writer.quadToString(subject, predicate, object, graph);
    else text += `${tripleText(item)}${graph.termType === "DefaultGraph" ? "" : ` ${nodeText(graph)}`} .\n`;
    if (text.length < CHUNK_LENGTH) continue;
    yield text;
    text = "";
  }
  yield text;
}

function* turtleChunks(
  quads: readonly Quad[],
  format: string,
  prefixes: Prefixes,
  isDeclared: boolean,
): Iterable<string> {
  let text = "";
  const sink = {
    write(chunk: string): void {
      text += chunk;
    },
  };
  const writer = new Writer(sink, { format, prefixes, end: false });
  // So far the writer has written the prefixes.
  if (isDeclared) text = "";
  for (const item of quads) {
    writer.addQuad(item);
    if (text.length < CHUNK_LENGTH) continue;
    yield text;
    text = "";
  }
  writer.end();
  yield text;
}

const STREAMED_SYNTAXES = ["turtle", "ntriples", "nquads", "trig"] as const;

/** The options of `writeRdfStream`. */
export interface WriteRdfStreamOptions extends WriteRdfOptions {
  /** The syntax. The default is `"turtle"`. */
  format?: (typeof STREAMED_SYNTAXES)[number];
}

/** How many quads are written together. Turtle and TriG group those by subject. */
const BATCH = 2000;

/**
 * Writes quads as they come, and gives the text in chunks. A prefix is declared before its first use.
 *
 * @example
 * ```ts
 * const quads = parseRdfStream(new Response('PREFIX s: <https://schema.org/> <urn:x:ada> s:name "Ada".').body);
 * for await (const text of writeRdfStream(quads, { format: "ntriples" })) console.log(text);
 * // → <urn:x:ada> <https://schema.org/name> "Ada" .
 * ```
 */
export async function* writeRdfStream(
  quads: QuadSource,
  options: WriteRdfStreamOptions = {},
): AsyncGenerator<string, void> {
  checkSpelling(options, ["format", "prefixes", "onWarning"]);
  checkHook("onWarning", options.onWarning);
  const { format = "turtle" } = options;
  checkChoice("format", format, STREAMED_SYNTAXES);
  const report = createReport();
  const relabel = createRelabeller();
  const declared = new Map<string, string>();
  for await (const batch of batchesOf(quads, BATCH))
    yield* textChunks(prepareQuads(batch, format, options.prefixes, report, relabel), format, declared);
  finish(report, options.onWarning);
}
