import type { Quad, Term } from "@rdfjs/types";
import { Writer } from "n3";
import type { ErrorObject } from "../jsonapi/document.ts";
import { fail } from "../jsonapi/error.ts";
import { ensure, show } from "../jsonapi/json.ts";
import { addWarning, createReport, finish } from "../jsonapi/report.ts";
import { checkChoice } from "../jsonapi/slips.ts";
import { isIri, isWellFormed } from "../metatype/ids.ts";
import { isLanguageTag } from "../metatype/values.ts";
import { RDF, RDFS, XSD } from "../metatype/vocabulary.ts";
import { type Prefixes, type RdfFormat, WRITABLE_SYNTAXES } from "./syntax.ts";
import { distinct, freshNodes, keyOf, quad, splitIri, tripleKey } from "./terms.ts";

/** The options of `writeRdf`. */
export interface WriteRdfOptions {
  /** The syntax. The default is `"turtle"`. */
  format?: Exclude<RdfFormat, "rdfxml">;
  /** The prefixes to use where they fit, such as those of a description. */
  prefixes?: Readonly<Prefixes>;
  /** Hears of what the syntax cannot hold. */
  onWarning?: (warning: ErrorObject) => void;
}

/** Writes quads as Turtle, TriG, N-Triples, N-Quads or compacted JSON-LD. */
export async function writeRdf(quads: Iterable<Quad>, options: WriteRdfOptions = {}): Promise<string> {
  return [...(await rdfChunks(quads, options))].join("");
}

/** The text of `writeRdf` in pieces, since a string has a greatest length. Every fault is found before the first piece. */
export async function rdfChunks(
  input: Iterable<Quad>,
  { format = "turtle", prefixes, onWarning }: WriteRdfOptions,
): Promise<Iterable<string>> {
  checkChoice("format", format, WRITABLE_SYNTAXES);
  const report = createReport();
  const lines = format === "ntriples" || format === "nquads";
  const census: Census = { iris: new Set(), labels: new Map(), fresh: freshNodes(), keep: !lines };
  let quads = Array.from(input, (item) => checkQuad(census, item));
  if ((format === "turtle" || format === "ntriples") && quads.some(({ graph }) => graph.termType !== "DefaultGraph")) {
    addWarning(
      report,
      "not-carried",
      "This syntax has no graph names, so all graphs are written as one. TriG and N-Quads keep them.",
    );
    quads = distinct(
      quads.map(({ subject, predicate, object }) => quad(subject, predicate, object)),
      tripleKey,
    );
  }
  const usable = usablePrefixes({ rdf: RDF, rdfs: RDFS, xsd: XSD, ...prefixes }, census.iris);
  const chunks =
    format === "jsonld"
      ? [await (await import("./write-jsonld.ts")).writeJsonLd(quads, usable, schemesOf(census.iris), report)]
      : turtleChunks(lines ? quads : bySubject(quads), format, usable);
  finish(report, onWarning);
  return chunks;
}

interface Census {
  readonly iris: Set<string>;
  /** Whether to keep the IRIs. Only a syntax with prefixes needs them. */
  readonly keep: boolean;
  readonly labels: Map<string, Term>;
  readonly fresh: () => Term;
}

/** Refuses a term that would not be read back as itself, and gives a blank node a label that every syntax takes. */
function checkTerm<Kind extends Term>(census: Census, term: Kind): Kind;
function checkTerm(census: Census, term: Term): Term {
  const refuse = (what: string): never =>
    fail("invalid-rdf", `${what} cannot be written as RDF: ${show(term?.value)}.`, "");
  switch (term?.termType) {
    case "NamedNode":
      if (census.iris.has(term.value)) return term;
      if (!isIri(term.value)) refuse("An IRI that is relative or not valid");
      if (census.keep) census.iris.add(term.value);
      return term;
    case "BlankNode":
      return /^\w[\w-]*$/.test(term.value) ? term : ensure(census.labels, term.value, census.fresh);
    case "Literal":
      if (!isWellFormed(term.value)) refuse("A text with half a surrogate pair");
      if (term.language && !isLanguageTag(term.language)) refuse("A text with a language tag that is not valid");
      if (!term.language && term.datatype.value !== `${XSD}string`) checkTerm(census, term.datatype);
      return term;
    case "Quad":
      return checkQuad(census, term as Quad); // A term of this kind is a quad.
    case "DefaultGraph":
      return term;
    default:
      return refuse("A variable, or what is no term,");
  }
}

function checkQuad(census: Census, item: Quad): Quad {
  const subject = checkTerm(census, item?.subject);
  const object = checkTerm(census, item.object);
  const graph = checkTerm(census, item.graph);
  checkTerm(census, item.predicate);
  return subject === item.subject && object === item.object && graph === item.graph
    ? item
    : quad(subject, item.predicate, object, graph);
}

function schemesOf(iris: Iterable<string>): Set<string> {
  return new Set(Array.from(iris, (iri) => iri.slice(0, iri.indexOf(":"))));
}

/** The prefixes that some IRI uses. One that is also the scheme of an IRI, such as `geo`, would change that IRI's meaning. */
export function usablePrefixes(prefixes: Prefixes, iris: ReadonlySet<string>): Prefixes {
  const schemes = schemesOf(iris);
  const namespaces = new Set(Array.from(iris, (iri) => (iri === `${RDF}type` ? "" : splitIri(iri).namespace)));
  const usable = ([prefix, namespace]: [string, string]): boolean =>
    /^(?:[a-z][\w-]*)?$/i.test(prefix) && !schemes.has(prefix) && namespace !== "" && namespaces.delete(namespace);
  return Object.fromEntries(Object.entries(prefixes).reverse().filter(usable).reverse());
}

/** Brings together the quads of each graph, and within it those of each subject. */
function bySubject(quads: readonly Quad[]): Quad[] {
  const graphs = new Map<string, Map<string, Quad[]>>();
  for (const item of quads)
    ensure(
      ensure(graphs, keyOf(item.graph), () => new Map()),
      keyOf(item.subject),
      () => [],
    ).push(item);
  return [...graphs.values()].flatMap((subjects) => [...subjects.values()].flat());
}

function* turtleChunks(quads: readonly Quad[], format: string, prefixes: Prefixes): Iterable<string> {
  let text = "";
  const sink = {
    write(chunk: string): void {
      text += chunk;
    },
  };
  const writer = new Writer(sink, { format, prefixes, end: false });
  for (const item of quads) {
    writer.addQuad(item);
    if (text.length < 65_536) continue;
    yield text;
    text = "";
  }
  writer.end();
  yield text;
}
