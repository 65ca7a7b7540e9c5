// The naive evaluator: looks at every node, follows each path by hand, and sorts the whole result.
// A world is `{ types, graph, scope }`, and a row is `{ iri, type }`.
import { escapeId, isBlank, isWholeIri } from "./terms.js";
import { candidatesOf, hasClass, typeAsTarget, typeInCollection, typeWithin } from "./types.js";
import { compare, keyOf, numberIn, satisfies, shows, textOf } from "./values.js";

/** A row must pass the scope of its type and of each supertype. A scope itself sees the whole graph. */
function isInScope(world, { iri, type }) {
  return type.lineage.every((name) => {
    const rule = world.scope?.[name] ?? true;
    if (typeof rule === "boolean") return rule;
    return passes({ ...world, scope: undefined }, { iri, type: typeWithin(world, iri, name) }, [name], rule);
  });
}

/** The rows that a relationship leads to, or the values of an attribute, each with its value type. */
function follow(world, { iri, type }, key) {
  const field = type.fields[key];
  if (!field) return [];
  const stored = world.graph[field.inverse ? "subjects" : "objects"](iri, field.predicate);
  const values = stored.flatMap((value) => value.items ?? value);
  if (!field.targets)
    return values.filter((value) => shows(field, value)).map((value) => ({ ...value, valueType: field.type }));
  return values
    .filter((value) => value.iri)
    .map((value) => ({ iri: value.iri, type: typeAsTarget(world, value.iri, type, field) }))
    .filter((row) => row.type && isInScope(world, row));
}

const keysIn = (path) => path.split(".").filter((key) => key !== "id");

const endsOf = (world, row, path) =>
  keysIn(path).reduce((rows, key) => rows.flatMap((each) => follow(world, each, key)), [row]);

/** The bases of all types that may stand at the end of a path, the longest first. */
function basesAt({ types }, names, path) {
  const step = (from, key) => candidatesOf(types, from).flatMap(({ fields }) => fields[key]?.targets ?? []);
  const bases = candidatesOf(types, keysIn(path).reduce(step, names)).map(({ base }) => base);
  return bases.sort((a, b) => b.length - a.length);
}

const shortId = (iri, bases) =>
  isBlank(iri) ? undefined : iri.slice(bases.find((base) => iri.startsWith(base))?.length);

function idMatches({ iri }, bases, operator, id) {
  if (isWholeIri(id)) return !isBlank(iri) && satisfies(iri, operator, id);
  if (operator === "eq") return bases.some((base) => base + escapeId(id) === iri);
  return satisfies(shortId(iri, bases), operator, escapeId(id));
}

function valueMatches(value, operator, wanted) {
  const { valueType } = value;
  if (valueType === "term" && /^[lg]t/.test(operator) && /^-?[\d.]+$/.test(wanted))
    return satisfies(numberIn(value), operator, Number(wanted));
  return satisfies(keyOf(valueType, textOf(value)), operator, keyOf(valueType, wanted));
}

function holds(ends, bases, operator, wanted) {
  if (operator === "exists") return ends.length > 0 === (wanted === "true");
  if (operator === "ne") return !holds(ends, bases, "eq", wanted);
  if (operator === "in") return wanted.some((each) => holds(ends, bases, "eq", each));
  return ends.some((end) => (end.type ? idMatches(end, bases, operator, wanted) : valueMatches(end, operator, wanted)));
}

function passes(world, row, names, filter) {
  const passesMember = (member) => passes(world, row, names, member);
  return Object.entries(filter).every(([path, entry]) => {
    if (path === "and") return entry.every(passesMember);
    if (path === "or") return entry.some(passesMember);
    if (path === "not") return !entry.some(passesMember);
    const [ends, bases] = [endsOf(world, row, path), basesAt(world, names, path)];
    return Object.entries(entry).every(([operator, wanted]) => holds(ends, bases, operator, wanted));
  });
}

/** The texts in the one language that is shown: the reader's, then none, then English, then the first by its tag. */
function inBestLanguage(values, languages) {
  const wishes = languages.flatMap((tag) => [tag.toLowerCase(), tag.split("-")[0]]);
  const tags = values.map(({ language = "" }) => language).sort();
  const found = [...wishes, "", "en"].map((wish) => tags.find((tag) => tag === wish || tag.startsWith(`${wish}-`)));
  const best = found.find((tag) => tag !== undefined) ?? tags[0];
  return values.filter(({ language = "" }) => language === best);
}

const least = (keys) => keys.filter((key) => key !== undefined).sort(compare)[0];

/** Each key of a sort gives two: the least number of a `term`, and then the least value. */
function sortKeysOf(world, row, names, { sort, languages }) {
  return sort.flatMap(({ path, lower, descending }) => {
    const ends = endsOf(world, row, path);
    const isTerm = ends[0]?.valueType === "term";
    const keys = (isTerm ? ends : inBestLanguage(ends, languages)).map((end) =>
      end.type ? shortId(end.iri, basesAt(world, names, path)) : keyOf(end.valueType, textOf(end)),
    );
    return [isTerm ? ends.map(numberIn) : [], lower ? keys.map((key) => key?.toLowerCase()) : keys].map((some) => ({
      key: least(some),
      sign: descending ? -1 : 1,
    }));
  });
}

/** Compares rows by their `keys`, and then by IRI. They may come from different states of the graph. */
export function compareRows(a, b) {
  const differences = a.keys.map(({ key, sign }, index) => sign * compare(key, b.keys[index].key));
  return differences.find((difference) => difference !== 0) ?? compare(a.iri, b.iri);
}

/** The rows of a URL before any filter, with the names of their types. */
function membersOf(world, { type: name, owner, key }) {
  if (!owner) {
    const rows = world.graph.nodes().map((iri) => ({ iri, type: typeInCollection(world, iri, name) }));
    return { names: [name], rows: rows.filter((row) => row.type && isInScope(world, row)) };
  }
  const type = hasClass(world, owner) ? typeInCollection(world, owner, name) : undefined;
  if (type?.name !== name) return { isOtherType: true };
  if (!isInScope(world, { iri: owner, type })) return { isMissing: true };
  const rows = new Map(follow(world, { iri: owner, type }, key).map((row) => [row.iri, row]));
  return { names: type.fields[key].targets, rows: [...rows.values()], isList: type.fields[key].ordered };
}

/**
 * Gives the `rows` of a query in their order. `isList` says that this is the order of a list. The owner of related
 * resources may be out of scope (`isMissing`), or not of the type that the query was made for (`isOtherType`).
 */
export function evaluate(world, query) {
  const { names, rows, isList, ...absence } = membersOf(world, query);
  if (!rows) return absence;
  const { batch, sort } = query;
  const filter = { ...query.filter, ...(batch && { id: { in: [batch, ...batch.split(",")] } }) };
  if (isList && sort.length === 0 && Object.keys(filter).length === 0)
    return { isList, rows: rows.map((row, key) => ({ ...row, keys: [{ key, sign: 1 }] })) };
  const passing = rows.filter((row) => passes(world, row, names, filter));
  return { rows: passing.map((row) => ({ ...row, keys: sortKeysOf(world, row, names, query) })).sort(compareRows) };
}
