// Refuses quads that would not be read back as themselves, and readies the others for the writers.
import type { Literal, Quad, Term } from "@rdfjs/types";
import { fail } from "../../jsonapi/error.ts";
import { show } from "../../jsonapi/json.ts";
import { isLanguageTag } from "../../jsonapi/names.ts";
import type { Report } from "../../jsonapi/report.ts";
import { isIri, isWellFormed } from "../../metatype/ids.ts";
import { quadsIn } from "../graph.ts";
import { blankNode, defaultGraph, freshNodes, isNode, literal, namedNode, quad, STRING } from "../terms.ts";
import { isCommonIri, toStrictIri, warnOfLaxIri } from "./strict-iri.ts";
import { needsLanguage, type RdfFormat } from "./syntax.ts";

interface Census {
  readonly format: RdfFormat;
  readonly report: Report;
  readonly iris: Set<string>;
  readonly relabel: Relabeller;
}

/** Gives the blank node that stands for one whose label some syntax would refuse. */
export type Relabeller = (label: string) => Term;

/** Spells a label with only the characters that every syntax takes. Two labels never come out the same. */
function escapeLabel(label: string): string {
  return label.replace(/[^a-z\d]/gi, (char) => `_${char.charCodeAt(0).toString(16)}_`);
}

/** Makes a relabeller for one text. It spells the old label into the new one, so it has nothing to remember. */
export function createRelabeller(): Relabeller {
  let scope: string | undefined;
  return (label) => {
    scope ??= freshNodes()().value;
    return blankNode(`${scope}_${escapeLabel(label)}`);
  };
}

/** Gives the quads to write, and their IRIs if the syntax has prefixes. */
export function checkQuads(
  input: Iterable<Quad>,
  format: RdfFormat,
  report: Report,
  relabel: Relabeller,
): { quads: Quad[]; iris: Set<string> } {
  const census: Census = { format, report, iris: new Set(), relabel };
  return { quads: Array.from(quadsIn(input), (item) => checkQuad(census, item)), iris: census.iris };
}

function refuse(what: string, term: Term | undefined): never {
  return fail("invalid-rdf", `${what} cannot be written as RDF: ${show(term?.value)}.`, "");
}

function checkQuad(census: Census, item: Quad): Quad {
  const subject = checkTerm(census, item?.subject);
  const predicate = checkTerm(census, item.predicate);
  const object = checkTerm(census, item.object);
  const graph = checkTerm(census, item.graph);
  // JSON-LD skips each triple that has a triple term, with a warning.
  const isSkipped = subject.termType === "Quad" && census.format === "jsonld";
  if (!isNode(subject) && !isSkipped) refuse("A subject that is no IRI or blank node", subject);
  if (predicate.termType !== "NamedNode") refuse("A predicate that is no IRI", predicate);
  if (defaultGraph().equals(object)) refuse("The default graph as an object", object);
  if (graph.termType !== "DefaultGraph" && !isNode(graph)) refuse("A graph name that is no IRI or blank node", graph);
  return subject === item.subject && predicate === item.predicate && object === item.object && graph === item.graph
    ? item
    : quad(subject, predicate, object, graph);
}

/**
 * Gives a blank node a label that every syntax takes. Copies a term that is plain data, as the `jsonld` package
 * makes them: n3's writer calls `equals`, and where that throws it skips the triple.
 */
function checkTerm<Kind extends Term>(census: Census, term: Kind): Kind;
function checkTerm(census: Census, term: Term): Term {
  const isPlainData = typeof term?.equals !== "function";
  switch (term?.termType) {
    case "NamedNode": {
      const iri = checkIri(census, term);
      return isPlainData || iri !== term.value ? namedNode(iri) : term;
    }
    case "BlankNode":
      if (!/^\w[\w-]*$/.test(term.value)) return census.relabel(term.value);
      return isPlainData ? blankNode(term.value) : term;
    case "Literal":
      return checkLiteral(census, term, isPlainData);
    case "Quad":
      if (census.format !== "jsonld" && term.graph?.termType !== "DefaultGraph")
        refuse("A triple term with a graph name", term.graph);
      return checkQuad(census, term as Quad); // A term of this kind is a quad.
    case "DefaultGraph":
      return isPlainData ? defaultGraph() : term;
    default:
      return refuse("A variable, or what is no term,", term);
  }
}

/** Gives the IRI to write. */
function checkIri({ format, iris, report }: Census, term: Term): string {
  let iri = term.value;
  if (iris.has(iri)) return iri;
  if (!isCommonIri(iri)) {
    if (!isIri(iri)) refuse("An IRI that is relative or not valid", term);
    iri = toStrictIri(iri);
    if (iri !== term.value) warnOfLaxIri(report, term.value, "written");
  }
  if (format !== "ntriples" && format !== "nquads") iris.add(iri);
  return iri;
}

function checkLiteral(census: Census, term: Literal, isPlainData: boolean): Literal {
  const { value, language, direction } = term;
  if (!isWellFormed(value)) refuse("A text with half a surrogate pair", term);
  if (language) {
    if (!isLanguageTag(language)) refuse("A text with a language tag that is not valid", term);
    if (direction && direction !== "ltr" && direction !== "rtl")
      refuse('A text whose direction is not "ltr" or "rtl"', term);
    return isPlainData ? literal(value, language, direction) : term;
  }
  const { datatype } = term;
  if (needsLanguage(datatype.value)) refuse("A text whose datatype needs a language, and that has none,", term);
  const iri = datatype.value === STRING ? STRING : checkIri(census, datatype);
  return isPlainData || iri !== datatype.value ? literal(value, namedNode(iri)) : term;
}
