// The RDF side of each value type. See `spec-notes/literals.md`.
import type { Literal, NamedNode } from "@rdfjs/types";
import { JsonApiError } from "../jsonapi/error.ts";
import { membersOf } from "../jsonapi/json.ts";
import { DEFAULT_LIMITS } from "../jsonapi/limits.ts";
import { parseJson } from "../jsonapi/text/parse.ts";
import { canonicalJson } from "../jsonapi/text/stringify.ts";
import type { ValueTypeName } from "../metatype/description.ts";
import { isIri } from "../metatype/ids.ts";
import type { Attribute } from "../metatype/model.ts";
import type { TermValue } from "../metatype/values/codecs.ts";
import { readDate, readDateTime } from "../metatype/values/dates.ts";
import { readDecimal, readInteger, writeDouble } from "../metatype/values/numbers.ts";
import { RDF, XSD } from "../metatype/vocabulary.ts";
import { idOf, literal, namedNode, nodeOf, STRING, type Value } from "./terms.ts";

/** A value type whose values are typed literals. */
interface Lexical {
  readonly datatype: NamedNode;
  /** Other datatypes whose literals it holds without loss. */
  readonly akin: readonly string[];
  /** Gives nothing for a lexical form that is not valid. */
  readonly parse: (text: string) => unknown;
  readonly print: (value: unknown) => string;
}

const bits = (size: bigint): [bigint, bigint] => [-(2n ** (size - 1n)), 2n ** (size - 1n) - 1n];
const unsigned = (size: bigint): [bigint, bigint] => [0n, 2n ** size - 1n];

/** The datatypes that XML Schema derives from `xsd:integer`, with their least and greatest values. */
const INTEGER_RANGES = new Map(
  Object.entries<[bigint | number, bigint | number]>({
    long: bits(64n),
    int: bits(32n),
    short: bits(16n),
    byte: bits(8n),
    unsignedLong: unsigned(64n),
    unsignedInt: unsigned(32n),
    unsignedShort: unsigned(16n),
    unsignedByte: unsigned(8n),
    nonNegativeInteger: [0, Infinity],
    positiveInteger: [1, Infinity],
    nonPositiveInteger: [-Infinity, 0],
    negativeInteger: [-Infinity, -1],
  }).map(([name, range]) => [XSD + name, range]),
);

/** `xsd:integer`, and the datatypes that are derived from it. */
export const INTEGERS = [`${XSD}integer`, ...INTEGER_RANGES.keys()];
/** The texts of `xsd:boolean`. */
export const BOOLEANS = new Map([
  ["true", true],
  ["1", true],
  ["false", false],
  ["0", false],
]);
const xsd = (...names: string[]): string[] => names.map((name) => XSD + name);

function parseInteger(text: string): unknown {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  return /^[+-]?\d+$/.test(text) ? readInteger(text.replace(/^\+?(-?)0*(?=\d)/, "$1"), false) : undefined;
}

function parseDouble(text: string): number | undefined {
  return /^(?:[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?|INF)|NaN)$/.test(text)
    ? Number(text.replace("INF", "Infinity"))
    : undefined;
}

/** The canonical form, such as `1.5E0`, with as many digits as it takes to give the same double again. */
export function printDouble(value: unknown): string {
  if (typeof value !== "number" || !Number.isFinite(value)) return String(writeDouble(value));
  const [mantissa = "", exponent] = value.toExponential().split("e");
  return `${Object.is(value, -0) ? "-" : ""}${mantissa}${mantissa.includes(".") ? "" : ".0"}E${Number(exponent)}`;
}

function parseJsonLiteral(text: string): unknown {
  try {
    return parseJson(text, DEFAULT_LIMITS) ?? undefined;
  } catch (error) {
    if (error instanceof JsonApiError) return undefined;
    throw error;
  }
}

function lexical(datatype: string, akin: string[], parse: Lexical["parse"], print: Lexical["print"] = String): Lexical {
  return { datatype: namedNode(datatype), akin, parse, print };
}

const LEXICAL: { readonly [Name in ValueTypeName]: Name extends "iri" | "langString" | "term" ? undefined : Lexical } =
  {
    string: lexical(
      STRING,
      xsd("normalizedString", "token", "language", "Name", "NCName", "NMTOKEN", "anyURI"),
      (text) => text,
    ),
    boolean: lexical(`${XSD}boolean`, [], (text) => BOOLEANS.get(text)),
    // Virtuoso keeps a long integer as a decimal.
    integer: lexical(`${XSD}integer`, [...INTEGERS, `${XSD}decimal`], parseInteger),
    decimal: lexical(`${XSD}decimal`, INTEGERS, readDecimal),
    double: lexical(`${XSD}double`, [...xsd("float", "decimal"), ...INTEGERS], parseDouble, printDouble),
    date: lexical(`${XSD}date`, [], readDate),
    dateTime: lexical(`${XSD}dateTime`, xsd("dateTimeStamp"), (text) => readDateTime(text, true)),
    json: lexical(`${RDF}JSON`, [], parseJsonLiteral, canonicalJson),
    iri: undefined,
    langString: undefined,
    term: undefined,
  };

/** How an attribute's values are typed. */
export type Typing = Pick<Attribute, "type" | "datatype">;

/** The datatype that an attribute's literals are written with, if they have one. */
export function datatypeOf({ type, datatype }: Typing): string | undefined {
  return datatype ?? LEXICAL[type]?.datatype.value;
}

/** The value type that holds literals of a datatype, with `datatype` set where it is not that type's own. */
export function typingOf(datatype: string): Typing {
  const entries = Object.entries(LEXICAL) as [ValueTypeName, Lexical | undefined][]; // `Object.entries` widens the keys.
  const [exact] = entries.find(([, row]) => row?.datatype.value === datatype) ?? [];
  if (exact) return { type: exact, datatype: undefined };
  return { type: entries.find(([, row]) => row?.akin.includes(datatype))?.[0] ?? "string", datatype };
}

/** How well a term suits an attribute. Of several on one predicate, the best suited reads it. */
export const Fit = { none: 0, any: 1, akin: 2, exact: 3 } as const;

/** Judges a term by its kind and datatype alone. Its lexical form may still be invalid. */
export function fitOf(attribute: Typing, term: Value): number {
  const { type } = attribute;
  if (type === "term") return Fit.any;
  if (term.termType !== "Literal") return type === "iri" && term.termType === "NamedNode" ? Fit.exact : Fit.none;
  if (term.language) {
    if (term.direction) return Fit.none;
    if (type === "langString") return Fit.exact;
    return type === "string" ? Fit.akin : Fit.none;
  }
  const datatype = term.datatype.value;
  if (type === "langString") return datatype === STRING ? Fit.akin : Fit.none;
  if (type === "iri") return datatype === `${XSD}anyURI` ? Fit.akin : Fit.none;
  if (datatype === datatypeOf(attribute)) return Fit.exact;
  return datatype === LEXICAL[type].datatype.value || LEXICAL[type].akin.includes(datatype) ? Fit.akin : Fit.none;
}

/** The datatype of text with a language. */
export const LANG_STRING = `${RDF}langString`;

/** Every datatype whose literals an attribute can show. `@id` stands for an IRI. A `term` shows all, and gives nothing. */
export function datatypesOf(attribute: Typing): string[] | undefined {
  const { type } = attribute;
  if (type === "term") return undefined;
  if (type === "iri") return ["@id", `${XSD}anyURI`];
  if (type === "langString") return [LANG_STRING, STRING];
  const { datatype, akin } = LEXICAL[type];
  return [
    ...new Set([
      attribute.datatype ?? datatype.value,
      datatype.value,
      ...(type === "string" ? [LANG_STRING] : []),
      ...akin,
    ]),
  ];
}

/** A language tag in its usual spelling, such as `zh-Hant-TW`. RDF ignores the case, and most stores lower it. */
export function spellTag(tag: string): string {
  const [, main = "", extensions = ""] = /^(.*?)((?:^|-)\w-.*)?$/.exec(tag.toLowerCase()) ?? [];
  return (
    main.replace(/-(?:[a-z]{2}(?=-|$)|[a-z](?=[a-z]{3}(?:-|$)))/g, (letters) => letters.toUpperCase()) + extensions
  );
}

/** The value of a term that fits, or nothing if its lexical form is invalid. For a `langString`, just the text. */
export function fromTerm({ type }: Typing, term: Value): unknown {
  if (type === "term") return toTermValue(term);
  if (type === "iri") return isIri(term.value) ? term.value : undefined;
  return type === "langString" ? term.value : LEXICAL[type].parse(term.value);
}

/** A term in the notation of JSON-LD. */
export function toTermValue(term: Value): TermValue {
  if (term.termType !== "Literal") return { "@id": idOf(term) };
  const { value, language, direction, datatype } = term;
  if (language)
    return { "@value": value, "@language": spellTag(language), ...(direction && { "@direction": direction }) };
  return datatype.value === STRING ? { "@value": value } : { "@value": value, "@type": datatype.value };
}

/** The term of one value that its codec has checked, or nothing if it lies outside the `datatype`'s range. */
export function toTerm({ type, datatype }: Typing, value: unknown): Value | undefined {
  if (type === "iri") return namedNode(String(value));
  if (type === "langString") return literal(String(value));
  // The codec has checked the shape.
  if (type === "term") return fromTermValue(value as TermValue);
  const row = LEXICAL[type];
  if (datatype === undefined) return literal(row.print(value), type === "string" ? undefined : row.datatype);
  const text = lexicalForm(type, datatype, value);
  return text === undefined ? undefined : literal(text, namedNode(datatype));
}

/** `toTerm` for one attribute, with its row of the table looked up once. */
export function termWriterOf(attribute: Typing): (value: unknown) => Value | undefined {
  const row = attribute.datatype === undefined ? LEXICAL[attribute.type] : undefined;
  if (row === undefined) return (value) => toTerm(attribute, value);
  if (attribute.type === "string") return (value) => literal(String(value));
  return (value) => literal(row.print(value), row.datatype);
}

/** A value's text under another datatype than its value type's own, or nothing if that datatype has no such value. */
function lexicalForm(type: keyof typeof LEXICAL, datatype: string, value: unknown): string | undefined {
  const isNumber = type === "integer" || type === "decimal" || type === "double";
  if (isNumber && datatype === `${XSD}decimal`) return readDecimal(value);
  if (isNumber && INTEGERS.includes(datatype)) {
    const [, digits] = /^([+-]?\d+)(?:\.0*)?$/.exec(readDecimal(value) ?? "") ?? [];
    const [least, greatest] = INTEGER_RANGES.get(datatype) ?? [-Infinity, Infinity];
    return digits !== undefined && BigInt(digits) >= least && BigInt(digits) <= greatest ? digits : undefined;
  }
  const text = LEXICAL[type]?.print(value) ?? "";
  // A year has four digits at least, and a time stamp has its zone.
  if (type === "integer" && datatype === `${XSD}gYear`) return text.replace(/\d+/, (year) => year.padStart(4, "0"));
  if (type === "dateTime" && datatype === `${XSD}dateTimeStamp` && !/Z$|[+-]\d\d:\d\d$/.test(text)) return undefined;
  return text;
}

function fromTermValue(value: TermValue): Value {
  if ("@id" in value) return nodeOf(value["@id"]);
  const datatype = value["@type"];
  return literal(
    value["@value"],
    value["@language"] ?? (datatype === undefined ? undefined : namedNode(datatype)),
    value["@direction"],
  );
}

/** The terms of a whole attribute's checked value, or nothing if one lies outside the `datatype`'s range. */
export function toTerms(attribute: Typing & Pick<Attribute, "many">, value: unknown): Value[] | undefined {
  if (attribute.type === "langString") {
    return Object.entries(membersOf(value)).flatMap(([tag, texts]) =>
      [texts].flat().map((text) => literal(String(text), tag === "@none" ? undefined : tag)),
    );
  }
  if (!attribute.many || !Array.isArray(value)) {
    const term = toTerm(attribute, value);
    return term && [term];
  }
  const terms = value.map((item) => toTerm(attribute, item));
  return terms.includes(undefined) ? undefined : (terms as Value[]); // No gap is left.
}

/** How an open type's undeclared value is typed, going by its JSON kind. */
export function naturalType(value: unknown): ValueTypeName {
  if (typeof value === "number") return Number.isSafeInteger(value) ? "integer" : "double";
  if (typeof value === "string") return "string";
  return typeof value === "boolean" ? "boolean" : "json";
}

/** The literal of a term, if it is one. */
export function asLiteral(term: Value | undefined): Literal | undefined {
  return term?.termType === "Literal" ? term : undefined;
}
