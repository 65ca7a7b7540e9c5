import type { Quad, Term } from "@rdfjs/types";
import { Writer } from "n3";
import type { ErrorObject } from "../jsonapi/document.ts";
import { ensure } from "../jsonapi/json.ts";
import { addWarning, createReport, finish } from "../jsonapi/report.ts";
import { checkChoice, checkSpelling } from "../jsonapi/slips.ts";
import { RDF, RDFS, XSD } from "../metatype/vocabulary.ts";
import { checkHook, type Prefixes, type RdfFormat, WRITABLE_SYNTAXES } from "./syntax.ts";
import { distinct, keyOf, quad, splitIri, tripleKey } from "./terms.ts";
import { checkQuads } from "./write-checks.ts";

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
  let { quads, iris } = checkQuads(input, format, report);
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
  const usable = usablePrefixes({ rdf: RDF, rdfs: RDFS, xsd: XSD, ...prefixes }, iris);
  let chunks: Iterable<string>;
  if (format === "jsonld") {
    const { writeJsonLd } = await import("./write-jsonld.ts");
    chunks = [await writeJsonLd(quads, jsonLdPrefixes(usable, iris), schemesOf(iris), report)];
  } else if (format === "ntriples" || format === "nquads") chunks = lineChunks(quads);
  else chunks = turtleChunks(bySubject(quads), format, usable);
  finish(report, onWarning);
  return chunks;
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

/** JSON-LD reads `ex://a` as a whole IRI, so a prefix is left out where `//` would follow it. */
function jsonLdPrefixes(prefixes: Prefixes, iris: ReadonlySet<string>): Prefixes {
  const all = [...iris];
  const isSafe = ([, namespace]: [string, string]): boolean => !all.some((iri) => iri.startsWith(`${namespace}//`));
  return Object.fromEntries(Object.entries(prefixes).filter(isSafe));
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
    if (text.length < CHUNK_LENGTH) continue;
    yield text;
    text = "";
  }
  writer.end();
  yield text;
}
