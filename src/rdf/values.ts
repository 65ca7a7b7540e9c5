// When two terms are one value, and which of two comes first. There are three degrees of likeness:
//
// - `keyOf` in `terms.ts`: they are the very same term.
// - `shownKey`: a record shows them alike, as "07" and "7" in an integer. A write that changes only this is no change.
// - `valueKey`: they are one value, as 1.5 and 1.50, or 10:00Z and 12:00+02:00. Filters and sorts go by this.
//
// The fingerprints of a pull's ledger have a rule of their own, since they are a stored format.

import type { Literal, Term } from "@rdfjs/types";
import { ensure, plainJson, sameJson } from "../jsonapi/json.ts";
import { withoutExponent } from "../jsonapi/text/exact-number.ts";
import type { Property } from "../metatype/model.ts";
import { readDate, readDateTime } from "../metatype/values/dates.ts";
import { XSD } from "../metatype/vocabulary.ts";
import { asLiteral, BOOLEANS, fromTerm, INTEGERS, printDouble, type Typing, toTerm, typingOf } from "./literals.ts";
import { compareText, keyOf, type Node, type Value } from "./terms.ts";

/** A number, a boolean, a date or a time. `digits` has what a double cannot tell apart, and `text` is its source. */
export interface NumericKey {
  readonly number: number;
  readonly digits?: string;
  readonly text: string;
}

/** A value that can be compared with others of its kind. */
export type Key = string | NumericKey;

const NUMERAL = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,4})?$/i;
const INSTANT = /^(-?\d+)(-\d\d-\d\d)(?:(T.{8})(\.\d+)?)?(.*)$/;
const DURATION = /^(-?)P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)(\.\d+)?S)?)?$/;
const SECONDS_IN_400_YEARS = 146_097 * 24 * 60 * 60;

/** The name of an XML Schema datatype, with `integer` for all that derive from it. Empty for any other term. */
export function typeName(term: Term): string {
  if (term.termType !== "Literal" || !term.datatype.value.startsWith(XSD)) return "";
  return INTEGERS.includes(term.datatype.value) ? "integer" : term.datatype.value.slice(XSD.length);
}

/** True for a well-formed, finite number. */
export function isNumber(term: Term): boolean {
  const isNumeric = ["integer", "decimal", "double", "float"].includes(typeName(term));
  return isNumeric && NUMERAL.test(term.value) && Number.isFinite(Number(term.value));
}

/** The key of a literal whose text is a number. NaN has none. */
export function numberKey(term: Literal): NumericKey | undefined {
  const { value: text } = term;
  if (/^[+-]?\d{1,15}$/.test(text)) return { number: Number(text), digits: text, text };
  const number = Number(fromTerm({ type: "double", datatype: undefined }, term));
  if (Number.isNaN(number)) return undefined;
  const isExact = Number.isFinite(number) && !["double", "float"].includes(typeName(term));
  return isExact ? { number, digits: text, text } : { number, text: printDouble(number) };
}

/** The key of a boolean's text. False comes first. */
export function booleanKey(text: string): NumericKey | undefined {
  const value = BOOLEANS.get(text);
  return value === undefined ? undefined : { number: Number(value), text: String(value) };
}

/** The key of a date's text. A date stands for its day, whatever its zone. */
export function dateKey(text: string): NumericKey | undefined {
  const [, year, day] = (readDate(text) && INSTANT.exec(text)) || [];
  return year === undefined ? undefined : { number: secondsOf(year, `${day}T00:00:00Z`), text: year + day };
}

/** The key of a date and time's text. One with no zone is in UTC. */
export function timeKey(text: string): NumericKey | undefined {
  const [, year, day, time, fraction = "", zone] = (readDateTime(text, true) && INSTANT.exec(text)) || [];
  if (year === undefined) return undefined;
  return { number: secondsOf(year, `${day}${time}${zone || "Z"}`), digits: `0${fraction}`, text };
}

/** `Date` knows only some years, but the calendar repeats every 400. */
function secondsOf(year: string, rest: string): number {
  const cycles = Math.floor(Number(year) / 400) - 5;
  return Date.parse(`${Number(year) - cycles * 400}${rest}`) / 1000 + cycles * SECONDS_IN_400_YEARS;
}

/** Orders two keys of one kind. `undefined` sorts first. */
export function compareKeys(a: Key | undefined, b: Key | undefined): number {
  if (a === undefined || b === undefined) return Number(b === undefined) - Number(a === undefined);
  if (typeof a === "string" || typeof b === "string") return compareText(String(a), String(b));
  if (a.number !== b.number) return a.number < b.number ? -1 : 1;
  if (a.digits === b.digits || a.digits === undefined || b.digits === undefined) return 0;
  const [x, y] = [a.digits, b.digits].map((digits) => plainDigits(digits).split("."));
  const places = Math.max(x?.[1]?.length ?? 0, y?.[1]?.length ?? 0);
  const scaled = ([whole = "", fraction = ""]: string[] = []): bigint =>
    BigInt(whole.replace(/^-?/, "$&0") + fraction.padEnd(places, "0"));
  return Math.sign(Number(scaled(x) - scaled(y)));
}

/** A numeral with no exponent, no plus sign and no needless zero. It always has a point. */
function plainDigits(text: string): string {
  const [whole = "", fraction = ""] = (withoutExponent(text) ?? text).replace(/^[+-]/, "").split(".");
  const size = `${whole.replace(/^0+/, "")}.${withoutLastZeros(fraction)}`;
  return text.startsWith("-") && size !== "." ? `-${size}` : size;
}

/** A pattern such as `/0+$/` would take quadratic time. */
function withoutLastZeros(digits: string): string {
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return digits.slice(0, end);
}

/** As in SPARQL and in LevelDB, blank nodes come first, and IRIs go by code point. */
export function compareNodes(a: Node, b: Node): number {
  if (a.termType !== b.termType) return a.termType === "BlankNode" ? -1 : 1;
  const x = a.value;
  const y = b.value;
  if (!HIGH.test(x) || !HIGH.test(y)) return compareText(x, y);
  return compareText(x.replace(EACH_HIGH, inCodePointOrder), y.replace(EACH_HIGH, inCodePointOrder));
}

const HIGH = /[\uD800-\uFFFF]/;
const EACH_HIGH = new RegExp(HIGH, "g");

/** UTF-16 has the surrogates before U+E000, though they stand for what comes after U+FFFF. This swaps the two ranges. */
function inCodePointOrder(unit: string): string {
  const code = unit.charCodeAt(0);
  return String.fromCharCode(code < 0xe000 ? code + 0x2000 : code - 0x800);
}

/** A string that terms share if they have one value. */
export function valueKey(term: Term): string {
  const name = typeName(term).replace("Stamp", "");
  const { value: text } = term;
  if (isNumber(term) && name === "float") return `float ${Math.fround(Number(text))}`;
  if (isNumber(term)) return `number ${plainDigits(name === "double" ? String(Number(text)) : text)}`;
  const key = KEYS_BY_TYPE.get(name)?.(text);
  if (key) return `${name} ${key.number} ${plainDigits(key.digits ?? "")}`;
  if (/duration$/i.test(name)) return `${name} ${durationText(text)}`;
  if (!/^(?:time|g[A-Z])/.test(name)) return keyOf(term);
  const withoutNeedlessZeros = text.replace(/\.\d+/, (fraction) => withoutLastZeros(fraction).replace(/\.$/, ""));
  return `${name} ${withoutNeedlessZeros.replace(/[+-]00:00$/, "Z")}`;
}

const KEYS_BY_TYPE = new Map([
  ["boolean", booleanKey],
  ["date", dateKey],
  ["dateTime", timeKey],
]);

function durationText(text: string): string {
  const [match, sign, ...parts] = DURATION.exec(text) ?? [];
  if (match === undefined) return text;
  const part = (index: number): bigint => BigInt(parts[index] ?? 0);
  const seconds = ((part(2) * 24n + part(3)) * 60n + part(4)) * 60n + part(5);
  return `${sign}${part(0) * 12n + part(1)} months ${plainDigits(`${seconds}${parts[6] ?? ""}`)} seconds`;
}

/** A string that terms share if a record shows them alike. */
export function shownKey(property: Property, term: Value): string {
  if (property.kind === "relationship" || property.type === "langString") return keyOf(term);
  return keyOf(rewritten(property, term));
}

/** The term that a value is written as, once it has been read. */
function rewritten(typing: Typing, term: Value): Value {
  const value = fromTerm(typing, term);
  return (value === undefined ? undefined : toTerm(typing, value)) ?? term;
}

/** Spells each of some values as the one among `others` that is the same value, if there is one. */
export function spelledLike(property: Property, values: readonly Value[], others: readonly Value[]): readonly Value[] {
  if (property.kind === "relationship" || property.type === "langString") return values;
  // The value type says what a text means, whatever datatype it is stored with.
  const keyOfValue = (term: Value): string => valueKey(rewritten({ type: property.type, datatype: undefined }, term));
  const spellings = new Map(others.map((term) => [keyOfValue(term), term]));
  const alike = new Set(others.map((term) => shownKey(property, term)));
  return values.map((term) => (alike.has(shownKey(property, term)) ? term : (spellings.get(keyOfValue(term)) ?? term)));
}

/** True if a record shows two lists of terms as the same value. */
export function showAlike(property: Property, a: readonly Value[], b: readonly Value[]): boolean {
  return haveSameKeys(property, a, b, (term) => shownKey(property, term));
}

/** True if two lists of a field's terms have the same keys, and if the field is ordered, in the same order. */
export function haveSameKeys(
  property: Property,
  a: readonly Value[],
  b: readonly Value[],
  key: (term: Value) => string,
): boolean {
  const [these, those] = [a.map(key), b.map(key)];
  if (property.ordered) return these.length === those.length && these.every((key, index) => key === those[index]);
  const keys = new Set(these);
  return those.every((key) => keys.has(key)) && new Set(those).size === keys.size;
}

/** The terms that a record shows as none of some others. */
export function without(property: Property, terms: readonly Value[], others: readonly Value[]): Value[] {
  const keys = new Set(others.map((term) => shownKey(property, term)));
  return terms.filter((term) => !keys.has(shownKey(property, term)));
}

/** Replaces each value that shows like one of `alike` with the term at the same index of `originals`. */
export function replaceAlike(
  property: Property,
  values: readonly Value[],
  alike: readonly Value[],
  originals: readonly Value[],
): Value[] {
  const byKey = new Map<string, Value[]>();
  for (const [index, term] of alike.entries())
    ensure(byKey, shownKey(property, term), () => []).push(originals[index] ?? term);
  return values.flatMap((value) => {
    // In a set, one value stands for all that show like it. In a list, each item stands for the next of those.
    const found = byKey.get(shownKey(property, value))?.splice(0, property.ordered ? 1 : Infinity) ?? [];
    return found.length > 0 ? found : value;
  });
}

/** True if an open type's undeclared field shows two terms, or their absence, as the same JSON value. */
export function showSameJson(a: Value | undefined, b: Value | undefined): boolean {
  const [first, second] = [a, b]
    .map(asLiteral)
    .map((term) => term && plainJson(fromTerm(typingOf(term.datatype.value), term), Infinity));
  return sameJson(first, second);
}
