// Which values a field holds, which of them it shows, and how they look on the wire.
import { isAlwaysShown } from "./rules.js";
import { hasValidForm, isTrue, RDF, RDF_TYPE, termKey, unique, XSD } from "./terms.js";
import { toId, typeNamed, typesByClass, withSubtypes } from "./types.js";

/** The datatypes that a value type holds without loss. */
const LOSSLESS = {
  string: [`${XSD}string`, `${XSD}token`, `${RDF}langString`],
  langString: [`${XSD}string`],
  integer: [`${XSD}integer`, `${XSD}int`],
  double: [`${XSD}integer`, `${XSD}int`, `${XSD}decimal`, `${XSD}double`],
  boolean: [`${XSD}boolean`],
};

export const onSameEdge = (field, other) => field.predicate === other.predicate && field.inverse === other.inverse;

/** The type that a relationship of `type` sees a node as, if it sees it at all. */
export function targetType(world, type, field, node) {
  const candidates = withSubtypes(world, field.to);
  const declared = typesByClass(world, node);
  if (declared.length > 0) return declared.find((candidate) => candidates.includes(candidate));
  const named = unique(type.fields.filter((other) => onSameEdge(field, other)).flatMap((other) => other.to ?? []));
  const all = withSubtypes(world, named);
  const classless = all.filter((candidate) => !candidate.class);
  const holds = (candidate) => node.startsWith(candidate.base);
  const holders = all
    .filter(holds)
    .filter((one, _, others) => !others.some((other) => other !== one && one.lineage.includes(other.name)));
  const chosen =
    classless.find(holds) ??
    classless[0] ??
    (holders.length === 1 ? holders[0] : undefined) ??
    (named.length === 1 ? typeNamed(world, named[0]) : undefined);
  return candidates.includes(chosen) ? chosen : undefined;
}

/** How well a value suits a field. 0 is not at all. */
function suitability(world, type, field, term) {
  if (field.to) return term.iri && targetType(world, type, field, term.iri) ? 4 : 0;
  if (field.type === "term") return 1;
  if (term.iri) return field.type === "iri" ? 3 : 0;
  if (!hasValidForm(term)) return 0;
  if (field.undeclared) return term.language ? 0 : 1;
  if (field.type === "langString" ? term.language : term.datatype === field.datatype) return 3;
  return LOSSLESS[field.type]?.includes(term.datatype) ? 2 : 0;
}

const isBest = (field, rivals, score) => score(field) > 0 && rivals.every((other) => score(other) <= score(field));

/** Whether a value belongs to a field: it suits it, and suits no other field on the predicate better. */
export function claims(world, type, field, term) {
  const rivals = type.fields.filter((other) => onSameEdge(field, other));
  return isBest(field, rivals, (one) => suitability(world, type, one, term));
}

/** A list that some ordered field can hold whole is one value. Of any other list, each field takes its own items. */
function claimedItems(world, type, field, items) {
  const rivals = type.fields.filter((other) => onSameEdge(field, other) && other.ordered);
  const forAll = (one) => Math.min(...items.map((item) => suitability(world, type, one, item)));
  if (!field.ordered) return [];
  if (rivals.some((one) => forAll(one) > 0)) return isBest(field, rivals, forAll) ? items : [];
  return items.filter((item) => isBest(field, rivals, (one) => suitability(world, type, one, item)));
}

/** The statements on a field's predicate, whether the field reads them or not. */
export const statementsAt = ({ graph }, node, field) =>
  graph.filter(({ s, p, o }) => p === field.predicate && (field.inverse ? o.iri : s) === node);

/** The end of a statement that is the field's value. */
export const valueIn = (statement, field) => (field.inverse ? { iri: statement.s } : statement.o);

/** The values in one statement that belong to a field. */
export function claimedIn(world, type, field, statement) {
  const value = valueIn(statement, field);
  if (value.items) return claimedItems(world, type, field, value.items);
  return claims(world, type, field, value) ? [value] : [];
}

/** The statements that a field reads. */
export const statementsOf = (world, node, type, field) =>
  statementsAt(world, node, field).filter((statement) => claimedIn(world, type, field, statement).length > 0);

/** All that a field holds, shown or not, as a text to compare. */
export function contentsOf(world, node, type, field) {
  const lines = statementsOf(world, node, type, field).map((statement) => {
    const values = claimedIn(world, type, field, statement).map(termKey).join(" ");
    return statement.o.items ? `(${values})` : values;
  });
  return unique(lines).sort().join(", ");
}

const textOf = (term) => term.iri ?? term.text;
const leastOf = (terms) => terms.filter((term) => terms.every((other) => textOf(term) <= textOf(other)));
const languagesOf = (terms) => unique(terms.map(({ language }) => language)).sort();
const inLanguage = (terms, language) => terms.filter((term) => term.language === language);

function inPreferredLanguage(terms, field, accepted) {
  const present = languagesOf(terms);
  const preferred = [...accepted, ...(field.many ? [] : ["", "en", ...present])].find((tag) => present.includes(tag));
  return preferred === undefined ? terms : inLanguage(terms, preferred);
}

/** The texts of the `langString`s on its predicate that a `string` shows for want of its own, if none can be hidden. */
export function borrowedBy(world, node, type, field) {
  const lendersOf = ({ fields }) => fields.filter((one) => one.type === "langString" && onSameEdge(field, one));
  if (field.type !== "string" || field.ordered || field.undeclared || lendersOf(type).length === 0) return [];
  if (statementsOf(world, node, type, field).length > 0) return [];
  const others = world.types.filter((one) => one.class && one.class !== type.class && !type.lineage.includes(one.name));
  if (![type, ...others].every((one) => lendersOf(one).every((lender) => isAlwaysShown(world, one, lender)))) return [];
  return statementsAt(world, node, field).filter(({ o }) => o.language);
}

/**
 * What a field may show, before any mask: `{ terms, list }`, where `list` is the statement of an ordered field's list.
 * There are several readings where the manual does not say which wins: among lists, or among values with one text.
 */
export function readingsOf(world, node, type, field) {
  const statements = [...statementsOf(world, node, type, field), ...borrowedBy(world, node, type, field)];
  const lists = statements.filter(({ o }) => o.items);
  if (lists.length > 0) return lists.map((list) => ({ list, terms: claimedIn(world, type, field, list) }));
  let terms = unique(
    statements.map((statement) => valueIn(statement, field)),
    termKey,
  );
  if (field.ordered) {
    const foreign = terms.length > 0 ? statementsAt(world, node, field).filter(({ o }) => o.items) : [];
    return [{ terms }, ...foreign.map((list) => ({ list, terms: [] }))];
  }
  if (field.undeclared) {
    const all = unique(statementsAt(world, node, field), ({ o }) => termKey(o));
    return [{ terms: all.length === 1 ? terms : [] }];
  }
  if (field.type === "string") terms = inPreferredLanguage(terms, field, world.caller.accepted);
  if (field.many) return [{ terms }];
  if (field.type === "langString")
    return [{ terms: languagesOf(terms).flatMap((tag) => leastOf(inLanguage(terms, tag))[0]) }];
  return terms.length > 0 ? leastOf(terms).map((term) => ({ terms: [term] })) : [{ terms }];
}

function undeclaredValue(term) {
  if (term.datatype === `${XSD}boolean`) return isTrue(term);
  return [`${XSD}integer`, `${XSD}int`, `${XSD}double`].includes(term.datatype) ? Number(term.text) : term.text;
}

function termValue(term) {
  if (term.iri) return { "@id": term.iri };
  if (term.language) return { "@value": term.text, "@language": term.language };
  return term.datatype === `${XSD}string` ? { "@value": term.text } : { "@value": term.text, "@type": term.datatype };
}

/** One value as the field gives it. A target is its IRI, and a `langString` is a pair of language and text. */
export function plainValue(field, term) {
  if (field.undeclared) return undeclaredValue(term);
  if (field.type === "term") return termValue(term);
  if (field.type === "langString") return [term.language || "@none", term.text];
  if (field.type === "boolean") return isTrue(term);
  return field.type === "integer" || field.type === "double" ? Number(term.text) : textOf(term);
}

/** Equal for two terms that the field shows as the same value. */
export const valueKey = (field, term) => JSON.stringify(plainValue(field, term));

/** An attribute's values as they stand in a document. */
export function attributeValue(field, terms) {
  const values = terms.map((term) => plainValue(field, term));
  if (field.type !== "langString") return field.many ? values : (values[0] ?? null);
  const map = {};
  for (const [language, text] of values) map[language] = field.many ? [...(map[language] ?? []), text] : text;
  return values.length > 0 ? map : null;
}

export const identifierOf = (type, node) => ({ type: type.name, id: toId(type, node) });

export const isClassField = (field) => field.predicate === RDF_TYPE;
