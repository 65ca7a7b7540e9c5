// Random filters, sorts and scopes. A filter is the object that `scope` takes, with each value as text.
import { isBlank } from "../model/terms.js";
import { candidatesOf } from "../model/types.js";
import { IDS } from "./graphs.js";

const ORDERING = ["eq", "ne", "in", "lt", "lte", "gt", "gte"];
const TEXTUAL = ["contains", "startsWith", "ieq", "icontains", "istartsWith"];

const isText = (field) => !field?.type || ["string", "langString", "iri", "term"].includes(field.type);

/** Whether some types mean different things by a key: other fields, or fields that share their predicates otherwise. */
function isForked(types, key) {
  const meaningOf = ({ fields }) =>
    JSON.stringify([
      fields[key],
      Object.values(fields).filter(({ targets, predicate }) => targets && predicate === fields[key].predicate),
    ]);
  return new Set(types.filter(({ fields }) => fields[key]).map(meaningOf)).size > 1;
}

/** Gives a dotted path, and the field that it ends in. A path to an `id` has none. */
function pathFrom({ random, types, without }, names, isSort) {
  const longest = without.includes("a path of three steps") ? 2 : 3;
  const keys = [];
  for (let targets = names, isAfterFork = false; ; ) {
    const owners = candidatesOf(types, targets);
    const all = owners.flatMap(({ fields }) => Object.values(fields));
    const givesOrder = ({ key }) => all.every((each) => each.key !== key || (!each.many && each.type !== "json"));
    // After two forks in a row, a node with several classes or none counts as the type that either way gives it.
    const fields = all.filter(
      (field) => (!isSort || givesOrder(field)) && !(isAfterFork && isForked(owners, field.key)),
    );
    const field = random.chance(10) ? undefined : random.pick(fields);
    keys.push(field?.key ?? "id");
    if (!field?.targets || keys.length === longest || random.chance(30)) return { path: keys.join("."), field };
    isAfterFork = isForked(owners, field.key);
    targets = all.filter(({ key }) => key === field.key).flatMap((each) => each.targets);
  }
}

function idFrom({ random, nodes }) {
  const { iri, type } = random.pick(nodes);
  if (isBlank(iri) || random.chance(20)) return random.pick([...IDS, "ghost", 'a"b', "{a}", "\\u0022"]);
  return iri.startsWith(type.base) && random.chance(80) ? decodeURIComponent(iri.slice(type.base.length)) : iri;
}

/** What a user may ask for in a field of each value type. */
const ASKABLE = { integer: /^(0|-?[1-9]\d*)$/, decimal: /^-?(0|[1-9]\d*)(\.\d+)?$/, double: /^(?!NaN|\+|00)/ };

function textFrom(source, field, operator) {
  const { random, values } = source;
  if (operator === "exists") return random.pick(["true", "false"]);
  if (!field?.type) return partOf(source, idFrom(source), operator) || "a";
  if (field.type === "boolean") return random.pick(["true", "false"]);
  if (field.type === "dateTime" && /^[lg]t/.test(operator) && random.chance(25)) return "2020-01-02";
  const texts = values[field.key].map(({ text, iri }) => text ?? iri).filter((text) => !isBlank(text));
  const text = random.pick(texts.filter((each) => ASKABLE[field.type]?.test(each) ?? true)) ?? "2";
  return isText(field) ? partOf(source, text, operator) : text;
}

function partOf({ random }, text, operator) {
  const letters = [...text];
  const start = /contains/.test(operator) ? random.between(0, letters.length - 1) : 0;
  const end = /contains|startsWith/.test(operator) ? random.between(start + 1, letters.length) : letters.length;
  const part = letters.slice(start, end).join("");
  if (!/^i[ecs]/.test(operator) || /^(http|urn)/i.test(part)) return part;
  return random.pick([part, part.toLowerCase(), part.toUpperCase()]);
}

function comparisonsFrom(source, field) {
  const { random } = source;
  const operators =
    field?.type === "json" ? ["exists"] : [...ORDERING, "eq", "exists", ...(isText(field) ? TEXTUAL : [])];
  const entries = random.times(1, random.chance(15) ? 2 : 1, () => {
    const operator = random.pick(operators);
    const text = () => textFrom(source, field, operator);
    return [operator, operator === "in" ? random.times(1, 6, text) : text()];
  });
  return Object.fromEntries(entries);
}

/** It has at most 16 comparisons, which is within the server's limit. */
function filterFrom(source, names, depth = 0) {
  const { random } = source;
  const entries = random.times(1, depth === 0 && random.chance(30) ? 2 : 1, () => {
    if (depth < 2 && random.chance(30))
      return [random.pick(["or", "or", "and", "not"]), random.times(1, 2, () => filterFrom(source, names, depth + 1))];
    const { path, field } = pathFrom(source, names, false);
    return [path, comparisonsFrom(source, field)];
  });
  return Object.fromEntries(entries);
}

function sortFrom(source, names) {
  const { random } = source;
  return random.times(1, 3, () => {
    const { path, field } = pathFrom(source, names, true);
    return { path, descending: random.chance(40), lower: isText(field) && random.chance(35) };
  });
}

/** A collection, or the related resources of some node's to-many. */
function placeFrom({ random, types, nodes }, isLarge) {
  const owners = (isLarge ? nodes.slice(0, 6) : nodes).filter(({ iri, type }) => type.class && !isBlank(iri));
  const owner = random.pick(owners);
  const field = random.pick(Object.values(owner?.type.fields ?? {}).filter(({ targets, many }) => targets && many));
  if (field && random.chance(isLarge ? 15 : 35))
    return { place: { type: owner.type.name, owner: owner.iri, key: field.key }, names: field.targets };
  const type = random.chance(isLarge ? 85 : 40) ? "works" : random.pick(types).name;
  return { place: { type }, names: [type] };
}

export function queryFrom(source, isLarge) {
  const { random } = source;
  const { place, names } = placeFrom(source, isLarge);
  let filter = random.chance(place.owner ? 45 : 75) ? filterFrom(source, names) : {};
  if (isLarge && Object.keys(filter).length > 0 && random.chance(40)) filter = { not: [filter] };
  return {
    ...place,
    filter,
    batch: !filter.id && random.chance(5) ? random.times(2, 4, () => idFrom(source)).join(",") : undefined,
    sort: random.chance(65) ? sortFrom(source, names) : [],
    languages: random.pick([
      [],
      [],
      ["de"],
      ["en-GB"],
      ["fr", "de"],
      ["de-DE", "de", "fr", "nl"],
      ["it", "es", "pt", "pl", "nl"],
    ]),
  };
}

/** The read scope of some of the types. */
export function scopeFrom(source) {
  const { random, types } = source;
  const ruleFrom = (name) => {
    if (random.chance(10)) return false;
    const filter = filterFrom(source, [name], 1);
    return random.chance(50) ? filter : { not: [filter] };
  };
  return Object.fromEntries(random.some(types, 45).map(({ name }) => [name, ruleFrom(name)]));
}
