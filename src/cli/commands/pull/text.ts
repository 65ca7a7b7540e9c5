// Turtle or N-Triples, a page at a time and in any order of pages. The prefixes that were used are known at the end.
// It does not go through `writeRdf`, whose checks and grouping would take most of a pull's time.
import type { Literal, Quad, Term } from "@rdfjs/types";
import { Literal as N3Literal } from "n3";
import { ensure } from "../../../jsonapi/json.ts";
import type { Report } from "../../../jsonapi/report.ts";
import { isWellFormed } from "../../../metatype/ids.ts";
import { RDF, RDFS, XSD } from "../../../metatype/vocabulary.ts";
import { isUsualIri } from "../../../rdf/syntax/strict-iri.ts";
import type { Prefixes } from "../../../rdf/syntax/syntax.ts";
import { checkQuads, createRelabeller, escapeLabel } from "../../../rdf/syntax/write-checks.ts";
import { namedNode, quad, STRING, splitIri, TYPE } from "../../../rdf/terms.ts";

/** Writes the pages of one graph. */
export interface PageWriter {
  textOf(quads: readonly Quad[]): string;
  /** What must stand before the text of all pages. */
  header(): string;
}

const RDF_TYPE = namedNode(TYPE);
const PLAIN_STRING = /^"[ !#-[\]-\uD7FF]*"$/;
const PLAIN_TYPED = /^"[ !#-[\]-\uD7FF]*"\^\^[^"]+$/;

/** Starts a writer. In Turtle, predicates, classes and datatypes get prefixes. */
export function createPageWriter(isTurtle: boolean, prefixes: Readonly<Prefixes>, report: Report): PageWriter {
  const declared = isTurtle ? Object.entries({ rdf: RDF, rdfs: RDFS, xsd: XSD, ...prefixes }) : [];
  const prefixOf = new Map(
    declared.filter(([name]) => /^(?:[a-z][\w-]*)?$/i.test(name)).map(([name, iri]) => [iri, name]),
  );
  const used = new Set<string>();
  const names = new Map<string, string>();

  /** Refuses a term that no syntax holds, and warns of one that a strict parser would refuse. */
  const check = (term: Quad["object"]): void => {
    checkQuads([quad(RDF_TYPE, RDF_TYPE, term)], "ntriples", report, createRelabeller());
  };
  const iriText = (iri: string): string => {
    if (!isUsualIri(iri)) check(namedNode(iri));
    return `<${iri}>`;
  };
  const nameOf = (iri: string): string =>
    names.get(iri) ??
    ensure(names, iri, () => {
      const whole = iriText(iri);
      const { namespace, local } = splitIri(iri);
      if (!prefixOf.has(namespace) || !/^[a-z_][\w-]*$/i.test(local)) return whole;
      used.add(namespace);
      return `${prefixOf.get(namespace)}:${local}`;
    });
  const literalText = (term: Literal): string => {
    // n3 holds a literal as one text, and each getter cuts it up again. Most need no escape, and are written from that.
    const id = term instanceof N3Literal ? term.id : "";
    if (PLAIN_STRING.test(id)) return id;
    const end = PLAIN_TYPED.test(id) ? id.indexOf('"', 1) + 1 : 0;
    if (end > 0) return `${id.slice(0, end)}^^${nameOf(id.slice(end + 2))}`;
    const { value, language } = term;
    if (language || !isWellFormed(value)) check(term);
    // Each escape that JSON writes is one of Turtle's too.
    const quoted = JSON.stringify(value);
    if (language) return `${quoted}@${language}${term.direction ? `--${term.direction}` : ""}`;
    const datatype = term.datatype.value;
    return datatype === STRING ? quoted : `${quoted}^^${nameOf(datatype)}`;
  };
  const termText = (term: Term): string => {
    if (term.termType === "Literal") return literalText(term);
    if (term.termType !== "BlankNode") return iriText(term.value);
    return `_:${escapeLabel(term.value)}`;
  };

  return {
    textOf(quads) {
      let text = "";
      let last: Term | undefined;
      let start = "";
      for (const { subject, predicate, object } of quads) {
        const isSame = subject === last;
        if (!isSame) start = termText(subject);
        const isClass = predicate.value === TYPE && object.termType === "NamedNode";
        const verb = isTurtle && isClass ? "a" : nameOf(predicate.value);
        const value = isClass ? nameOf(object.value) : termText(object);
        if (isTurtle && isSame) text += `;\n    ${verb} ${value}`;
        else text += `${last ? " .\n" : ""}${start} ${verb} ${value}`;
        last = subject;
      }
      return last ? `${text} .\n` : "";
    },
    header: () =>
      Array.from(used, (iri) => `@prefix ${prefixOf.get(iri)}: <${iri}> .\n`).join("") + (used.size > 0 ? "\n" : ""),
  };
}
