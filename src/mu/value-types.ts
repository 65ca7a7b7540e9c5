// mu's value types. The declared type governs writes and comparisons. A read follows the stored term.

import { isObject, own } from "../jsonapi/json.ts";
import { isLanguageTag } from "../jsonapi/names.ts";
import { ExactNumber, fitsDouble } from "../jsonapi/text/exact-number.ts";
import type { AttributeDescription } from "../metatype/description.ts";
import { isIri } from "../metatype/ids.ts";
import type { TermValue } from "../metatype/values/codecs.ts";
import { readDate, readDateTime } from "../metatype/values/dates.ts";
import { readDecimal, readDouble, readInteger } from "../metatype/values/numbers.ts";
import { XSD } from "../metatype/vocabulary.ts";
import { MU_BOOLEAN, type MuSettings } from "./domain.ts";

/** What the values of an attribute are compared as. A `term` goes by its text. */
export type Comparison = "string" | "iri" | "number" | "boolean" | "time" | "term";

/** One of mu's value types. */
export interface ValueType {
  /** How an ordinary description has it. */
  readonly described: Pick<AttributeDescription, "type" | "datatype" | "many">;
  readonly comparison: Comparison;
  /** Completes "Expected …" in a message. */
  readonly expected: string;
  /** The term for one value of a request. Gives nothing for a value that does not fit. */
  toTerm(value: unknown, settings: MuSettings): TermValue | undefined;
}

const WKT = "http://www.opengis.net/ont/geosparql#wktLiteral";

function typed(datatype: string, text: unknown): TermValue | undefined {
  return text === undefined ? undefined : { "@value": String(text), "@type": datatype };
}

function matching(pattern: RegExp, value: unknown): string | undefined {
  return (typeof value === "string" || typeof value === "number") && pattern.test(String(value))
    ? String(value)
    : undefined;
}

const string: ValueType = {
  described: { type: "string" },
  comparison: "string",
  expected: "a string",
  toTerm: (value) => (typeof value === "string" || typeof value === "number" ? { "@value": String(value) } : undefined),
};

const url: ValueType = {
  described: { type: "iri" },
  comparison: "iri",
  expected: "an absolute IRI",
  toTerm: (value) => (typeof value === "string" && isIri(value) ? { "@id": value } : undefined),
};

const dateTime: ValueType = {
  described: { type: "dateTime" },
  comparison: "time",
  expected: 'a time such as "2020-03-01T09:30:00Z"',
  toTerm: (value) => typed(`${XSD}dateTime`, readDateTime(value, false) ?? readDateTime(`${value}T00:00:00Z`, true)),
};

const decimal: ValueType = {
  described: { type: "double", datatype: `${XSD}decimal` },
  comparison: "number",
  expected: "a number",
  toTerm: (value) => typed(`${XSD}decimal`, readDecimal(value)),
};

const integer: ValueType = {
  described: { type: "integer" },
  comparison: "number",
  expected: "a whole number",
  toTerm: (value) => typed(`${XSD}integer`, readInteger(value, false)),
};

const boolean: ValueType = {
  described: { type: "boolean" },
  comparison: "boolean",
  expected: "true or false",
  toTerm: (value, { customBoolean }) =>
    typed(customBoolean ? MU_BOOLEAN : `${XSD}boolean`, matching(/^(?:true|false)$/, String(value))),
};

const languageString: ValueType = {
  described: { type: "langString" },
  comparison: "term",
  expected: 'a text with its language, such as {"content": "Hello", "language": "en"}',
  toTerm: (value) =>
    isObject(value) && typeof value.content === "string" && isLanguageTag(value.language)
      ? { "@value": value.content, "@language": value.language }
      : undefined,
};

/** A type that mu does not know goes by the kind of its JSON value. */
const unknown: ValueType = {
  described: { type: "string" },
  comparison: "term",
  expected: "a string, a number, true or false",
  toTerm(value, settings) {
    if (typeof value === "string") return { "@value": value };
    if (typeof value === "boolean") return boolean.toTerm(value, settings);
    return integer.toTerm(value, settings) ?? decimal.toTerm(value, settings);
  },
};

function ofDatatype(datatype: string, expected: string, pattern: RegExp): ValueType {
  return {
    described: { type: "string", datatype },
    comparison: "term",
    expected,
    toTerm: (value) => typed(datatype, matching(pattern, value)),
  };
}

const setOf = (type: ValueType): ValueType => ({ ...type, described: { ...type.described, many: true } });

const VALUE_TYPES: { readonly [name: string]: ValueType } = {
  string,
  "string-set": setOf(string),
  url,
  "uri-set": setOf(url),
  datetime: dateTime,
  date: {
    described: { type: "date" },
    comparison: "time",
    expected: 'a date such as "2020-03-01"',
    // Ember's own transform sends every date as a time.
    toTerm: (value) => typed(`${XSD}date`, readDate(value, false) ?? readDateTime(value, false)?.split("T")[0]),
  },
  time: ofDatatype(`${XSD}time`, 'a time of day such as "09:30:00"', /^\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)?$/),
  "g-year": ofDatatype(`${XSD}gYear`, 'a year such as "2020"', /^-?\d{4,}$/),
  geometry: ofDatatype(WKT, "a geometry as well-known text", /\S/),
  number: decimal,
  integer,
  float: {
    ...decimal,
    described: { type: "double", datatype: `${XSD}float` },
    toTerm: (value) => typed(`${XSD}float`, matching(/\d$/, readDouble(value, false))),
  },
  boolean,
  "language-string": languageString,
  "language-string-set": setOf(languageString),
  // mu does not know these names, and real applications use them all the same.
  decimal: { ...unknown, described: decimal.described, comparison: "number" },
  int: { ...unknown, described: integer.described, comparison: "number" },
  bool: { ...unknown, described: boolean.described, comparison: "boolean" },
};

/** The value type of a name. */
export function valueTypeOf(name: string): ValueType {
  return own(VALUE_TYPES, name) ?? unknown;
}

const NUMERIC =
  /^(?:decimal|float|double|integer|int|long|short|byte|unsigned\w+|(?:non)?(?:positive|negative)Integer)$/i;

/** A stored term as mu shows it. */
export function showTerm({ described }: ValueType, term: TermValue, settings: MuSettings): unknown {
  if ("@id" in term) return term["@id"];
  const { "@value": text, "@type": datatype = "", "@language": language = settings.fallbackLanguage } = term;
  if (described.type === "langString") return { content: text, language };
  if (datatype === MU_BOOLEAN || datatype === `${XSD}boolean`) return text === "true" || text === "1";
  const digits = datatype.startsWith(XSD) && NUMERIC.test(datatype.slice(XSD.length)) ? readDecimal(text) : undefined;
  if (digits === undefined) return text;
  const plain = digits
    .replace(/^\+?(-?)0*(?=\d)/, "$1")
    .replace(/^(-?)\./, "$10.")
    .replace(/\.$/, "");
  return fitsDouble(plain) ? Number(plain) : new ExactNumber(plain);
}
