// Compares the resources in an answer with what the model says that they show.
import { isDenied, masked, possibleTypes, visibility } from "../model/access.js";
import { isComputed } from "../model/rules.js";
import { itemsOf, printIri, RDF_TYPE, statementKey } from "../model/terms.js";
import { fieldNamed, toIri, typeNamed } from "../model/types.js";
import { attributeValue, identifierOf, plainValue, readingsOf, targetType } from "../model/values.js";
import { Violation } from "./service.js";

/** JSON with its keys sorted. Arrays are sorted too, and lose their repeats, unless `keepOrder`. */
export function comparable(value, { keepOrder = false } = {}) {
  if (Array.isArray(value)) {
    const items = value.map((item) => comparable(item));
    return `[${keepOrder ? items : [...new Set(items)].sort()}]`;
  }
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const keys = Object.keys(value).sort();
  return `{${keys.map((key) => `${key}:${comparable(value[key])}`)}}`;
}

/** A node with no class that is also linked to as a subtype may be named as that subtype. */
function identifierFor(world, type, node, answered) {
  const spellings = possibleTypes(world, node)
    .filter(({ lineage }) => lineage.includes(type.name))
    .map((one) => identifierOf(one, node));
  const isAnswered = (identifier) => [answered].flat().some((other) => comparable(other) === comparable(identifier));
  return spellings.find(isAnswered) ?? identifierOf(type, node);
}

function wireValue(world, type, field, terms, answered) {
  if (!field.to) return attributeValue(field, terms);
  const targets = terms.map(({ iri }) => identifierFor(world, targetType(world, type, field, iri), iri, answered));
  return field.many ? targets : (targets[0] ?? null);
}

/** Checks the value that an answer gives for a field, and gives the stored terms behind it. */
export function checkField(world, node, type, field, value) {
  const name = `${type.name}.${field.key} of ${printIri(node)}`;
  if (visibility(world, node, type, field) === "hidden") throw new Violation(9, "a hidden field is shown", name);
  const readings = readingsOf(world, node, type, field).map(({ terms, list }) => {
    const shown = masked(world, type, field, terms);
    const keepOrder = Boolean(list);
    const expected = comparable(wireValue(world, type, field, shown, value), { keepOrder });
    return { shown, expected, matches: expected === comparable(value, { keepOrder }) };
  });
  const matching = readings.filter(({ matches }) => matches);
  if (matching.length > 0) return matching.map(({ shown }) => shown);
  const expected = readings.map((reading) => reading.expected).join(" or ");
  throw new Violation(
    8,
    "a field does not show what is stored",
    `${name} is ${JSON.stringify(value)}, not ${expected}`,
  );
}

/** Checks one resource object. Gives its fields as `{ node, type, field, readings }`. */
export function checkResource(world, resource, fieldsets = []) {
  const type = typeNamed(world, resource.type);
  const node = toIri(type, resource.id);
  const name = `${type.name} ${printIri(node)}`;
  if (isDenied(world, "read", type)) throw new Violation(9, "a resource of a denied type is shown", name);
  if (!possibleTypes(world, node).includes(type))
    throw new Violation(8, "a node is shown as a type that it lacks", name);

  const linkage = Object.entries(resource.relationships ?? {}).map(([key, { data }]) => [key, data]);
  const values = { ...resource.attributes, ...Object.fromEntries(linkage) };
  const fieldset = type.lineage.map((one) => fieldsets.find(({ owner }) => owner.name === one)).findLast(Boolean);
  for (const field of type.fields.filter(({ key }) => !(key in values) && (!fieldset || fieldset.value === key))) {
    const isAbsent = field.undeclared && readingsOf(world, node, type, field)[0].terms.length === 0;
    if (isAbsent || visibility(world, node, type, field) !== "shown") continue;
    throw new Violation(8, "a visible field is missing", `${field.key} of ${name}`);
  }
  return Object.entries(values).map(([key, value]) => {
    const field = fieldNamed(type, key);
    if (!field) throw new Violation(9, "a field is shown that the type lacks", `${key} of ${name}`);
    return { node, type, field, readings: checkField(world, node, type, field, value) };
  });
}

/** The triples that stand for a field's values, with each item of a list as a triple. A mask has no stored term. */
function triplesOf(world, { node, type, field }, terms) {
  const isMask = isComputed(world, type, field) && !field.to;
  return terms.map((term) => {
    const statement = field.inverse
      ? { s: term.iri, p: field.predicate, o: { iri: node } }
      : { s: node, p: field.predicate, o: term };
    const isSameValue = ({ s, p, o }) =>
      s === node && p === field.predicate && !o.iri && plainValue(field, o) === plainValue(field, term);
    return {
      name: statementKey(statement),
      is: isMask ? isSameValue : (other) => statementKey(other) === statementKey(statement),
    };
  });
}

/** An RDF answer has the stored terms of the fields that JSON:API showed, and beside them only classes. */
export function checkRdf(world, statements, fields) {
  const actual = statements.flatMap((statement) => itemsOf(statement.o).map((o) => ({ ...statement, o })));
  const allowed = [];
  for (const shown of fields) {
    const readings = shown.readings.map((terms) => triplesOf(world, shown, terms));
    allowed.push(...readings.flat());
    const missing = readings.map((triples) => triples.filter(({ is }) => !actual.some(is)));
    if (missing.every((triples) => triples.length > 0)) {
      throw new Violation(8, "the RDF answer lacks a stored term", missing[0][0].name);
    }
  }
  const isClass = ({ s, p, o }) => p === RDF_TYPE && possibleTypes(world, s).some((type) => type.class === o.iri);
  const extra = actual.find((statement) => !isClass(statement) && !allowed.some(({ is }) => is(statement)));
  if (extra) throw new Violation(9, "the RDF answer has more than the JSON:API answer", statementKey(extra));
}
