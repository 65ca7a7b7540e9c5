// Reads RDF with Oxigraph, which shares no code with our parsers and writers, and compares graphs exactly.
import { DataFactory } from "n3";
import oxigraph from "oxigraph";
import canonize from "rdf-canonize";

const { blankNode, defaultGraph, literal, namedNode, quad } = DataFactory;

const MEDIA_TYPES = {
  turtle: "text/turtle",
  ntriples: "application/n-triples",
  nquads: "application/n-quads",
  trig: "application/trig",
  jsonld: "application/ld+json",
  rdfxml: "application/rdf+xml",
};

/** The quads of a text. With `lenient`, Oxigraph does not check IRIs and language tags. */
export function readWithOxigraph(text, format, { base, lenient } = {}) {
  return oxigraph.parse(text, { format: MEDIA_TYPES[format], base_iri: base, lenient }).map(copy);
}

/** Oxigraph's terms live in WebAssembly memory, where each look at one is slow. */
function copy(term) {
  const { termType, value } = term;
  if (termType === "Quad") return quad(copy(term.subject), copy(term.predicate), copy(term.object), copy(term.graph));
  if (termType === "NamedNode") return namedNode(value);
  if (termType === "BlankNode") return blankNode(value);
  if (termType === "DefaultGraph") return defaultGraph();
  const { language, direction } = term;
  return literal(value, language ? { language, direction } : copy(term.datatype));
}

/**
 * A dataset as canonical N-Quads (RDFC-1.0), with each literal in its own spelling. That algorithm knows only RDF 1.1,
 * so a triple term becomes a blank node with three triples, and a direction becomes part of the language tag.
 */
export function exactForm(quads) {
  const plain = new Map();
  const standIns = new Map();
  const add = (...terms) => plain.set(JSON.stringify(terms.map(({ id }) => id)), quad(...terms));
  const lower = (term) => {
    if (term.direction) return literal(term.value, `${term.language}-x-direction-${term.direction}`);
    // rdf-canonize leaves a label that starts with `c14n` as it is.
    if (term.termType === "BlankNode") return blankNode(`given-${term.value}`);
    if (term.termType !== "Quad") return term;
    const parts = [term.subject, term.predicate, term.object].map(lower);
    const key = JSON.stringify(parts.map(({ id }) => id));
    if (!standIns.has(key)) standIns.set(key, blankNode(`triple-term-${standIns.size}`));
    for (const [index, part] of parts.entries()) add(standIns.get(key), namedNode(`urn:part:${index}`), part);
    return standIns.get(key);
  };
  for (const { subject, predicate, object, graph } of quads)
    add(lower(subject), predicate, lower(object), lower(graph));
  return canonize._canonizeSync([...plain.values()], { algorithm: "RDFC-1.0", maxWorkFactor: Infinity });
}
