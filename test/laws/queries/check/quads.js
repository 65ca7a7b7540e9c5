// The model's statements as RDF/JS quads.
import { DataFactory } from "n3";
import { isBlank, RDF } from "../model/terms.js";

const { blankNode, defaultGraph, literal, namedNode, quad } = DataFactory;

function termOf({ iri, text, language, datatype }) {
  if (iri) return isBlank(iri) ? blankNode(iri.slice(2)) : namedNode(iri);
  return literal(text, language ?? namedNode(datatype));
}

/** A node has at most one list on a predicate, so its cells can be named after the two. */
export function quadsOf({ s, p, o }) {
  const start = [termOf({ iri: s }), namedNode(p)];
  if (!o.items) return [quad(...start, termOf(o))];
  const label = Buffer.from(`${s} ${p}`).toString("hex");
  const cell = (index) => (index < o.items.length ? blankNode(`c${label}x${index}`) : namedNode(`${RDF}nil`));
  const cells = o.items.flatMap((item, index) => [
    quad(cell(index), namedNode(`${RDF}first`), termOf(item)),
    quad(cell(index), namedNode(`${RDF}rest`), cell(index + 1)),
  ]);
  return [quad(...start, cell(0)), ...cells];
}

const [NONE, ONE, TWO] = [defaultGraph(), namedNode("urn:graph:1"), namedNode("urn:graph:2")];
const PLACES = [[NONE], [ONE], [TWO], [NONE, TWO], [ONE, TWO]];

/** Spreads triples over three graphs, and puts some in two of them. */
export function inNamedGraphs(quads) {
  return quads.flatMap(({ subject, predicate, object }) => {
    const sum = Buffer.from(subject.value + predicate.value + object.value).reduce((a, b) => a + b);
    return PLACES[sum % PLACES.length].map((graph) => quad(subject, predicate, object, graph));
  });
}
