// The table of value types: what each takes from the wire and from a record.
import { isEmptyArray, isObject, isStrings, plainJson } from "../../jsonapi/json.ts";
import { MAX_DEPTH } from "../../jsonapi/limits.ts";
import { isLanguageTag } from "../../jsonapi/names.ts";
import type { ValueTypeName } from "../description.ts";
import { isBlank, isIri } from "../ids.ts";
import { readDate, readDateTime } from "./dates.ts";
import { readDecimal, readDouble, readInteger, writeDouble, writeInteger } from "./numbers.ts";

/** Any RDF term, in the notation of JSON-LD. */
export type TermValue =
  { "@id": string } | { "@value": string; "@type"?: string; "@language"?: string; "@direction"?: "ltr" | "rtl" };

/** Gives a value in its proper form, or nothing if it has none. `depth` bounds its nesting. */
type Convert = (value: unknown, strict: boolean, depth: number) => unknown;

/** The two directions of one value type. */
export interface Codec {
  /** Completes "Expected …" in a message. */
  readonly expected: string;
  /** From the wire to a record. It takes a record's own form too. */
  readonly read: Convert;
  /** From a record to the wire. */
  readonly write: Convert;
}

const codec = (expected: string, read: Convert, write = read): Codec => ({ expected, read, write });

function readBoolean(value: unknown, strict: boolean): boolean | undefined {
  if (typeof value === "boolean") return value;
  return strict || (value !== "true" && value !== "false") ? undefined : value === "true";
}

function readIri(value: unknown): string | undefined {
  const text = value instanceof URL ? value.href : value;
  return typeof text === "string" && isIri(text) ? text : undefined;
}

const plainTexts = new WeakSet<object>();

/** True for a `langString` that was given as plain text. Unlike one under `@none`, it may be in any language. */
export function wasPlainText(value: unknown): boolean {
  return !isObject(value) || plainTexts.has(value);
}

function languageMap(many: boolean): Convert {
  return (value, strict) => {
    if (!strict && isEmptyArray(value)) return {};
    const map = !strict && (typeof value === "string" || isStrings(value)) ? { "@none": value } : value;
    if (!isObject(map) || Object.prototype.toString.call(map) !== "[object Object]") return undefined;
    const fits = ([tag, text]: [string, unknown]): boolean =>
      (tag === "@none" || isLanguageTag(tag)) && (many ? isStrings(text) : typeof text === "string");
    if (map !== value) plainTexts.add(map);
    return Object.entries(map).every(fits) ? map : undefined;
  };
}

function readTerm(value: unknown): unknown {
  if (!isObject(value)) return undefined;
  const { "@id": id, "@value": text, "@type": datatype, "@language": language, "@direction": direction } = value;
  const size = Object.keys(value).length;
  if (typeof id === "string") return size === 1 && (isIri(id) || isBlank(id)) ? value : undefined;
  if (typeof text !== "string") return undefined;
  const tagged = isLanguageTag(language) && size === (direction === "ltr" || direction === "rtl" ? 3 : 2);
  return size === 1 || tagged || (size === 2 && typeof datatype === "string" && isIri(datatype)) ? value : undefined;
}

/** Every value type, for one value. */
export const VALUE_TYPES: { readonly [Name in ValueTypeName]: Codec } = {
  string: codec("a string", (value) => (typeof value === "string" ? value : undefined)),
  boolean: codec("true or false", readBoolean),
  integer: codec("a whole number such as 42", readInteger, writeInteger),
  decimal: codec('a decimal such as "1.50"', readDecimal),
  double: codec('a number such as 1.5, or "INF", "-INF" or "NaN"', readDouble, writeDouble),
  date: codec('a real date as YYYY-MM-DD, such as "2020-03-01"', readDate),
  dateTime: codec('a real time as YYYY-MM-DDThh:mm:ss, such as "2020-03-01T09:30:00Z"', readDateTime),
  iri: codec('an absolute IRI such as "https://example.org/a"', readIri),
  langString: codec('a string for each language, such as {"en": "Hello"}', languageMap(false)),
  json: codec("JSON with no cycle, within the depth limit", (value, _, depth) =>
    plainJson(value, Math.min(depth, MAX_DEPTH)),
  ),
  term: codec('{"@id"}, or a string as "@value" with "@type" or "@language"', readTerm),
};

function each(convert: Convert): Convert {
  return (values, strict, depth) => {
    if (!Array.isArray(values)) return undefined;
    // A hole stays one, and counts as `undefined`.
    const converted = values.map((value) => convert(value, strict, depth));
    return converted.includes(undefined) ? undefined : converted;
  };
}

/** The codec of a whole attribute. */
export function codecOf(name: ValueTypeName, many: boolean): Codec {
  const one = VALUE_TYPES[name];
  if (!many) return one;
  if (name === "langString") return codec('an array for each language, such as {"en": ["Hello"]}', languageMap(true));
  return codec(`an array, each item ${one.expected}`, each(one.read), each(one.write));
}
