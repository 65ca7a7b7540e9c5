// The model's terms: `{ iri }`, `{ text, datatype, language }`, and `{ items }` for a whole rdf:List.
// A graph is an array of statements `{ s, p, o, g }`, where only `o` is a term and the rest are IRIs.
export const EX = "https://example.org/";
export const VOCAB = `${EX}vocab#`;
export const XSD = "http://www.w3.org/2001/XMLSchema#";
export const RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
export const RDF_TYPE = `${RDF}type`;

const PREFIXES = { v: VOCAB, xsd: XSD, rdf: RDF };

export const expand = (name) => name.replace(/^(v|xsd|rdf):/, (_, prefix) => PREFIXES[prefix]);

/** An IRI as Turtle, under the prefixes that the tests share. */
export function printIri(iri) {
  if (iri === RDF_TYPE) return "a";
  if (iri.startsWith(VOCAB)) return `:${iri.slice(VOCAB.length)}`;
  if (iri.startsWith(XSD)) return `xsd:${iri.slice(XSD.length)}`;
  return iri.startsWith("_:") ? iri : `<${iri.replace(EX, "")}>`;
}

export const typed = (value, datatype) => ({ text: String(value), datatype: expand(datatype), language: "" });

export const tagged = (text, language) =>
  language ? { text, datatype: `${RDF}langString`, language } : typed(text, "xsd:string");

export function printTerm(term) {
  if (term.items) return `(${term.items.map(printTerm).join(" ")})`;
  if (term.iri) return printIri(term.iri);
  const text = JSON.stringify(term.text);
  if (term.language) return `${text}@${term.language}`;
  return term.datatype === `${XSD}string` ? text : `${text}^^${printIri(term.datatype)}`;
}

export const printStatement = ({ s, p, o }) => `${printIri(s)} ${printIri(p)} ${printTerm(o)}`;

const INTEGER = /^[+-]?\d+$/;
const FORMS = {
  [`${XSD}integer`]: INTEGER,
  [`${XSD}int`]: INTEGER,
  [`${XSD}gYear`]: /^\d{4}$/,
  [`${XSD}decimal`]: /^[+-]?\d+(\.\d*)?$/,
  [`${XSD}double`]: /^[+-]?\d+(\.\d*)?(e[+-]?\d+)?$/i,
  [`${XSD}boolean`]: /^(true|false|1|0)$/,
};

export const hasValidForm = (literal) => FORMS[literal.datatype]?.test(literal.text) ?? true;

export const isTrue = (literal) => literal.text === "true" || literal.text === "1";

/** The term with one lexical form for each value. */
export function byValue(term) {
  if (term.items) return { items: term.items.map(byValue) };
  if (!FORMS[term.datatype] || !hasValidForm(term)) return term;
  return { ...term, text: String(term.datatype === `${XSD}boolean` ? isTrue(term) : Number(term.text)) };
}

export const termKey = (term) => printTerm(byValue(term));

export const statementKey = (statement) => printStatement({ ...statement, o: byValue(statement.o) });

/** The items of a list, or the term alone. */
export const itemsOf = (term) => term.items ?? [term];

export const unique = (values, keyOf = (value) => value) =>
  values.filter((value, index) => values.findIndex((other) => keyOf(other) === keyOf(value)) === index);

/** Whether two arrays of strings have the same members. */
export const sameSet = (some, others) =>
  some.every((value) => others.includes(value)) && others.every((value) => some.includes(value));
