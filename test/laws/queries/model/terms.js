// A statement is `{ s, p, o }`. Its object is `{ iri }`, `{ text, datatype }`, `{ text, language }` or a list, `{ items }`.

export const EX = "https://example.org/";
export const VOCAB = `${EX}vocab#`;
export const RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
export const XSD = "http://www.w3.org/2001/XMLSchema#";
export const TYPE = `${RDF}type`;

export const isBlank = (iri) => iri.startsWith("_:");

export const isWholeIri = (id) => /^([a-z]+:\/\/|urn:)/i.test(id);

/** The end of the IRI for a short id. */
export const escapeId = (id) => id.replace(/[^\p{L}\p{N},'./:]/gu, encodeURIComponent);

/** Holds statements, by their subjects and by the nodes that they lead to. */
export function graphOf(statements) {
  const [bySubject, byObject] = [new Map(), new Map()];
  const at = (map, iri) => map.get(iri) ?? [];
  const graph = {
    nodes: () => [...bySubject.keys()].filter((iri) => at(bySubject, iri).length > 0),
    /** With no predicate, all of the node's statements. */
    about: (iri, predicate) => at(bySubject, iri).filter(({ p }) => p === (predicate ?? p)),
    objects: (iri, predicate) => graph.about(iri, predicate).map(({ o }) => o),
    subjects: (iri, predicate) => at(byObject, iri).flatMap(({ s, p }) => (p === predicate ? { iri: s } : [])),
    add(statement) {
      bySubject.set(statement.s, [...at(bySubject, statement.s), statement]);
      if (statement.o.iri) byObject.set(statement.o.iri, [...at(byObject, statement.o.iri), statement]);
    },
    remove(statement) {
      const isOther = (each) => each !== statement;
      bySubject.set(statement.s, at(bySubject, statement.s).filter(isOther));
      byObject.set(statement.o.iri, at(byObject, statement.o.iri).filter(isOther));
    },
  };
  statements.forEach(graph.add);
  return graph;
}

const shorten = (iri) => iri.replace(VOCAB, ":").replace(XSD, "xsd:").replace(TYPE, "a").replace(EX, "");

export function printTerm({ iri, items, text, language, datatype }) {
  if (items) return `(${items.map(printTerm).join(" ")})`;
  if (iri) return isBlank(iri) || iri.startsWith(VOCAB) ? shorten(iri) : `<${shorten(iri)}>`;
  if (language) return `${JSON.stringify(text)}@${language}`;
  return JSON.stringify(text) + (datatype === `${XSD}string` ? "" : `^^${shorten(datatype)}`);
}

export const printStatement = ({ s, p, o }) => `${printTerm({ iri: s })} ${shorten(p)} ${printTerm(o)}.`;
