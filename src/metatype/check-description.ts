// The form of a description. What takes the whole description to judge is checked as it compiles.
import { type Check, type DocumentCheck, named, objectOf, oneOrMany, refuse, text } from "../jsonapi/check.ts";
import { JsonApiError, problem } from "../jsonapi/error.ts";
import { isEmptyArray, type Members, show } from "../jsonapi/json.ts";
import { isLanguageTag } from "../jsonapi/names.ts";
import { createReport } from "../jsonapi/report.ts";
import type { Description } from "./description.ts";
import { isIri, isWellFormed } from "./ids.ts";
import { isReservedKey } from "./records.ts";
import { VALUE_TYPES } from "./values/codecs.ts";

const string = text();
const word = text("a name", (value) => value !== "" && isWellFormed(value));
const iri = text("an absolute IRI or a prefixed name", (value) => isIri(value.replace(/^[\p{L}\p{N}_.-]*:/u, "x:")));
const iriOrNull: Check = (value, walk) => value === null || iri(value, walk);
const recordKey = text("a key of a record", (value) => value === "id" || (value !== "" && !isReservedKey(value)));
const flag: Check = (value, walk) =>
  typeof value === "boolean" || refuse(walk, `Expected true or false, not ${show(value)}.`);

const languageTags: Check = (value, walk) =>
  (Array.isArray(value) && value.every(isLanguageTag)) ||
  refuse(walk, 'Expected an array of language tags, such as ["en", "de-CH"].');

function oneOf(...choices: string[]): Check {
  return text(`one of ${choices.join(", ")}`, (value) => choices.includes(value));
}

function oneOrMore(check: Check): Check {
  return (value, walk) =>
    isEmptyArray(value) ? refuse(walk, "The list is empty. Name at least one.") : oneOrMany(check)(value, walk);
}

/** Keys that make no sense together, each with the reason. */
function checkCombination(property: Members, walk: DocumentCheck): void {
  const { type, to } = property;
  const key = String(walk.path.at(-1));
  const clash = (member: string, wrong: unknown, detail: string): void => {
    if (property[member] && wrong) refuse({ ...walk, path: [...walk.path, member] }, detail);
  };
  if ((type === undefined) === (to === undefined)) {
    refuse(walk, 'A property has either "type" (an attribute) or "to" (a relationship).');
  }
  if (isReservedKey(key))
    refuse(walk, `Records keep ${show(key)} for themselves. Use another key, with "name": ${show(key)}.`);
  else if (property.name === undefined) named()(key, walk);
  const name = property.name ?? key;
  if (to !== undefined && typeof name === "string" && !isWellFormed(name))
    refuse(walk, `${show(name)} has half a surrogate pair, so it cannot stand in a relationship's URL.`);
  for (const member of ["datatype", "languages", "in"]) clash(member, to, `Only an attribute has "${member}".`);
  for (const member of ["inverse", "foreignKey"]) clash(member, type, `Only a relationship has "${member}".`);
  clash("ordered", !property.many, 'An ordered property needs "many": true.');
  clash("ordered", property.inverse, "An rdf:List cannot be inverse.");
  clash("ordered", type === "langString", 'A langString has no order. Use the type "term".');
  clash(
    "datatype",
    type === "iri" || type === "langString" || type === "term",
    `The type ${show(type)} takes no datatype.`,
  );
  clash(
    "languages",
    type && type !== "string" && type !== "langString",
    "Only a string or a langString has languages.",
  );
  const isOneIri = type === "iri" && !property.many && !property.in && !property.writeOnly;
  clash(
    "predicate",
    property.predicate === "@id" && !isOneIri,
    'Only one plain attribute of the type "iri" can show "@id".',
  );
  clash("readOnly", property.writeOnly, "A property cannot be both readOnly and writeOnly.");
  const isLink = !property.many && (type === "string" || type === "iri" || type === "json");
  clash("in", property.in === "links" && !isLink, "A link is one string, iri or json value.");
}

const property = objectOf(
  {
    type: oneOf(...Object.keys(VALUE_TYPES)),
    to: oneOrMore(word),
    many: flag,
    ordered: flag,
    predicate: (value, walk) => value === "@id" || iriOrNull(value, walk),
    inverse: flag,
    datatype: iri,
    languages: languageTags,
    name: string,
    in: oneOf("meta", "links"),
    foreignKey: recordKey,
    required: flag,
    readOnly: flag,
    writeOnly: flag,
    description: string,
  },
  { whole: checkCombination },
);

const type = objectOf(
  {
    properties: objectOf({}, { others: property }),
    class: iriOrNull,
    base: iri,
    extends: word,
    path: text('a path such as "blog/posts"', (value) => /[^/]/.test(value) && isWellFormed(value)),
    idKey: oneOrMore(recordKey),
    idPredicate: iri,
    writesSuperclasses: flag,
    open: flag,
    description: string,
  },
  {
    whole: (_, walk) =>
      text("a type name", (name) => !/^\*?$/.test(name) && isWellFormed(name))(walk.path.at(-1), walk),
  },
);

const description = objectOf(
  {
    types: objectOf({}, { others: type }),
    prefixes: objectOf({}, { others: text("an absolute IRI", isIri) }),
    base: iri,
    vocab: iri,
    naming: oneOf("kebab-case", "snake_case", "camelCase"),
  },
  { whole: (object, walk) => object.types === undefined && refuse(walk, 'A description needs "types".') },
);

/** Throws unless the value has the form of a description. */
export function checkDescription(value: unknown): asserts value is Description {
  const report = createReport();
  try {
    description(value, { report, path: [], modern: false });
  } catch (error) {
    // At its cap the report throws, with the faults that it holds.
    if (!(error instanceof JsonApiError)) throw error;
  }
  if (report.errors.length === 0) return;
  throw new JsonApiError(
    report.errors.map(({ detail = "", source }) => problem("invalid-description", detail, source)),
  );
}
