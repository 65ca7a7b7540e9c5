// The attributes that a description may have, the values that are stored for them, and the texts that filters ask for.
// A value with a `trait` is one that some engine cannot agree on. The engine names the traits that it must go without.
import { EX, RDF, XSD } from "../model/terms.js";

const typed = (name, texts, trait) =>
  texts.map((text) => ({ text, datatype: name.includes(":") ? name : XSD + name, trait }));

const WORDS = ["a", "A", "ab", "Ab", "b", "B", "a b", "a,b", "10", "9", ""];
const SYNTAX = ['"', 'a"b', "'", "\\", "a\\", "\\u0022", '") } #', "{a}", "?s", "a\nb", "%", ".*", "[a", "$1"];
const SCRIPTS = ["é", "É", "Zoë", "я", "Я", "日本", "οδοσ", "οδος", "ς", "strasse", "STRASSE"];

const TEXTS = [
  ...typed("string", [...WORDS, ...WORDS, ...SYNTAX, ...SCRIPTS, "😀"]),
  ...typed("string", ["a text that is too long to be stored inline", "Zoë has a long text of her own too"]),
  ...typed("string", ["straße", "ß"], "a letter whose upper case is two letters"),
  ...typed("string", ["ΟΔΟΣ", "İ"], "a letter with a special lower case"),
  ...typed("string", ["Ａ"], "a letter that UTF-16 sorts after an emoji"),
];
const TOKENS = typed("token", ["a", "b"], "a datatype derived from string");
const INTEGERS = [
  ...typed("integer", ["0", "1", "2", "9", "10", "-1", "-10", "1999", "007", "+2"]),
  ...typed("int", ["2", "7"]),
];
const LONG_INTEGERS = typed("integer", ["9007199254740992", "9007199254740993"], "an integer past 2^53");
const DECIMALS = [
  ...typed("decimal", ["1.5"]),
  ...typed("decimal", ["1.50"], "a decimal that ends in zero"),
  ...typed("decimal", ["-0.5", "0.1", "10.25", "9.75"]),
  ...typed("decimal", ["2.0"], "a whole decimal with a point"),
];
const LONG_DECIMALS = typed("decimal", ["0.10000000000000000001"], "a decimal of 20 digits");
const DOUBLES = [
  ...typed("double", ["1.5E0", "1e1", "-2.5E-1", "0.1", "1.0E21", "1.0000001E0", "0.0E0"]),
  ...typed("double", ["-0.0E0"], "negative zero"),
  ...typed("double", ["INF", "-INF"], "infinity"),
  ...typed("double", ["NaN"], "NaN"),
  ...typed("float", ["1.5", "0.25"]),
  ...typed("float", ["0.1"], "a float that is no double"),
];
const BOOLEANS = typed("boolean", ["true", "false", "1", "0"]);
const EARLY = "a year from -999 to -1";
const DATES = [
  ...typed("date", ["2020-01-01", "2020-01-02", "2020-02-29", "1999-12-31"]),
  ...typed("date", ["-0400-01-01", "-0044-03-12", "-0044-03-15"], EARLY),
  ...typed("date", ["-1250-03-12", "-1250-03-15", "0800-12-25", "12020-01-01", "12020-01-02"]),
  ...typed("date", ["2020-01-02Z", "2020-01-02+05:00"], "a date with a zone"),
];
const ZONED = [
  "2020-01-02T10:00:00Z",
  "2020-01-02T12:00:00+02:00",
  "2020-01-01T23:30:00-05:00",
  "2020-01-02T00:00:00Z",
];
const TIMES = [
  ...typed("dateTime", [...ZONED, "2020-01-02T10:00:00.5Z", "2020-01-02T10:00:00.500Z", "1969-12-31T23:59:59Z"]),
  ...typed("dateTime", ["2020-01-02T10:00:00", "2020-01-02T00:00:00", "2020-01-01T23:59:59.9"]),
  ...typed("dateTime", ["2020-01-02T10:00:00.0001Z"], "a time finer than a millisecond"),
  ...typed("dateTime", ["-0400-01-01T00:00:00Z", "-0044-03-15T11:00:00Z"], EARLY),
  ...typed("dateTime", ["-1250-03-15T11:00:00Z", "-1250-03-15T12:00:00+02:00"]),
  ...typed("dateTime", ["12020-01-01T00:00:00Z"]),
  ...typed("dateTimeStamp", ZONED),
];
const IRIS = [`${EX}a`, `${EX}A`, `${EX}a/b`, `${EX}é`, "urn:x:1"];
const LINKS = [...IRIS.map((iri) => ({ iri })), ...typed("anyURI", IRIS.slice(0, 2))];

/** Values that may turn up on any predicate, where most fields do not show them. */
export const STRAYS = [
  ...typed("string", ["2", "true", "2020-01-02"]),
  ...typed("integer", ["1"]),
  ...typed("decimal", ["1.5"]),
  ...typed("double", ["2.5E0"]),
  ...typed("boolean", ["true"], "a boolean among numbers"),
  ...typed("date", ["2020-01-02"]),
  ...typed("dateTime", ["2020-01-02T10:00:00Z"]),
  ...typed("gYear", ["1999"]),
  ...typed(`${EX}other`, ["2", "a"]),
  ...["integer", "boolean", "dateTime"].flatMap((name) => typed(name, ["x"], "a malformed literal")),
  { iri: `${EX}a` },
];

const attribute = (type, values, datatype) => ({ declared: { type, ...(datatype && { datatype }) }, values });

/** By their keys. So a key has one value type in every type that declares it, as a path demands. */
export const ATTRIBUTES = {
  name: attribute("string", [...TEXTS, ...TOKENS]),
  title: attribute("string", TEXTS),
  code: attribute("string", [...typed(`${EX}code`, ["a", "B", 'a"b', "é"]), ...typed("string", WORDS)], `${EX}code`),
  label: attribute("langString", TEXTS),
  count: attribute("integer", [...INTEGERS, ...LONG_INTEGERS, ...typed("decimal", ["3"])]),
  year: attribute("integer", [...typed("gYear", ["1999", "2020", "0800"]), ...typed("integer", ["2000"])], "xsd:gYear"),
  price: attribute("decimal", [...DECIMALS, ...LONG_DECIMALS, ...INTEGERS]),
  weight: attribute("double", [...DOUBLES, ...DECIMALS, ...INTEGERS.slice(0, 5)]),
  done: attribute("boolean", BOOLEANS),
  flag: attribute("boolean", [...typed(`${EX}flag`, ["true", "false", "1", "0"]), BOOLEANS[0]], `${EX}flag`),
  day: attribute("date", DATES),
  time: attribute("dateTime", TIMES),
  stamp: attribute("dateTime", TIMES, "xsd:dateTimeStamp"),
  page: attribute("iri", LINKS),
  data: attribute("json", typed(`${RDF}JSON`, ["{}", "[1]"])),
  any: attribute("term", [
    ...typed("string", WORDS),
    ...typed("integer", ["2", "10", "-1"]),
    ...typed("decimal", ["1.5"]),
    ...typed("date", ["2020-01-02"]),
    ...LINKS,
    { iri: "_:value" },
  ]),
};

export const LANGUAGES = ["en", "en-gb", "de", "de-at", "fr", "nl"];

/** The few values that one case has for each attribute, so that rows often tie and filters often match. */
export function valuesFrom(random, without) {
  const isAllowed = ({ trait }) => !without.includes(trait);
  const fewOf = (values) => random.times(4, 8, () => random.pick(values.filter(isAllowed)));
  const byKey = Object.entries(ATTRIBUTES).map(([key, { values }]) => [key, fewOf(values)]);
  return { ...Object.fromEntries(byKey), strays: fewOf(STRAYS) };
}
