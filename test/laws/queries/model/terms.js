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

/** Gives the look-ups into some statements. */
export function graphOf(statements) {
  const [objects, subjects] = [new Map(), new Map()];
  const add = (map, key, value) => map.get(key)?.push(value) ?? map.set(key, [value]);
  for (const { s, p, o } of statements) {
    add(objects, `${s} ${p}`, o);
    if (o.iri) add(subjects, `${o.iri} ${p}`, { iri: s });
  }
  return {
    nodes: [...new Set(statements.map(({ s }) => s))],
    objects: (iri, predicate) => objects.get(`${iri} ${predicate}`) ?? [],
    subjects: (iri, predicate) => subjects.get(`${iri} ${predicate}`) ?? [],
  };
}

const shorten = (iri) => iri.replace(VOCAB, ":").replace(XSD, "xsd:").replace(TYPE, "a").replace(EX, "");

export function printTerm({ iri, items, text, language, datatype }) {
  if (items) return `(${items.map(printTerm).join(" ")})`;
  if (iri) return isBlank(iri) || iri.startsWith(VOCAB) ? shorten(iri) : `<${shorten(iri)}>`;
  if (language) return `${JSON.stringify(text)}@${language}`;
  return JSON.stringify(text) + (datatype === `${XSD}string` ? "" : `^^${shorten(datatype)}`);
}

export const printStatement = ({ s, p, o }) => `${printTerm({ iri: s })} ${shorten(p)} ${printTerm(o)}.`;
