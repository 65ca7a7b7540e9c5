// Compares a term that was written with one that the store shows, as a reader would see them.
import type { Literal, Quad, Term } from "@rdfjs/types";
import { ensure } from "../../jsonapi/json.ts";
import { withoutExponent } from "../../jsonapi/text/exact-number.ts";
import { keyOf, STRING, XSD } from "../../rdf/terms.ts";

const INTEGER_TYPE =
  /^(?:integer|long|int|short|byte|unsigned(?:Long|Int|Short|Byte)|(?:non)?(?:positive|negative)Integer)$/i;
const NUMERAL = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,4})?$/i;
const DURATION = /^(-?)P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)(\.\d+)?S)?)?$/;

/** The name of an XML Schema datatype, with `integer` for all that derive from it. Empty for any other term. */
export function typeName(term: Term): string {
  if (term.termType !== "Literal" || !term.datatype.value.startsWith(XSD)) return "";
  const name = term.datatype.value.slice(XSD.length);
  return INTEGER_TYPE.test(name) ? "integer" : name;
}

/** Tells whether a term is a well-formed, finite number. */
export function isNumber(term: Term): boolean {
  return (
    ["integer", "decimal", "double", "float"].includes(typeName(term)) &&
    NUMERAL.test(term.value) &&
    Number.isFinite(Number(term.value))
  );
}

/** A numeral with no exponent, no plus sign and no needless zero. */
function plainDigits(text: string): string {
  const digits = /e/i.test(text) ? (withoutExponent(text) ?? text) : text;
  const [whole = "", fraction = ""] = digits.replace(/^[+-]/, "").split(".");
  const size = `${whole.replace(/^0+/, "")}.${withoutLastZeros(fraction)}`;
  return text.startsWith("-") && size !== "." ? `-${size}` : size;
}

function withoutLastZeros(digits: string): string {
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return digits.slice(0, end);
}

function numberKey(term: Term): string {
  const name = typeName(term);
  if (name === "integer" || name === "decimal") return plainDigits(term.value);
  if (name === "double") return plainDigits(String(Number(term.value)));
  return `float ${Math.fround(Number(term.value))}`;
}

function timeKey(text: string): string {
  const fraction = withoutLastZeros(/\.(\d+)/.exec(text)?.[1] ?? "");
  const whole = text.replace(/\.\d+/, "").replace(/[+-]00:00$/, "Z");
  const hasZone = /Z$|[+-]\d\d:\d\d$/.test(whole);
  const isDateTime = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d/.test(whole);
  const instant = isDateTime ? Date.parse(hasZone ? whole : `${whole}Z`) : NaN;
  return `${Number.isNaN(instant) ? whole : instant} ${fraction} ${hasZone}`;
}

function durationKey(text: string): string {
  const [match, sign, ...parts] = DURATION.exec(text) ?? [];
  if (match === undefined) return text;
  const part = (index: number): bigint => BigInt(parts[index] ?? 0);
  const seconds = ((part(2) * 24n + part(3)) * 60n + part(4)) * 60n + part(5);
  return `${sign}${part(0) * 12n + part(1)} months ${plainDigits(`${seconds}${parts[6] ?? ""}`)} seconds`;
}

/** A key that terms share if they have one value, such as `1.10` and `1.1`. All blank nodes share one. */
export function valueKey(term: Term): string {
  const name = typeName(term);
  if (term.termType === "BlankNode") return "_:";
  if (isNumber(term)) return `number ${numberKey(term)}`;
  if (name === "boolean") return `boolean ${term.value.replace(/^1$/, "true").replace(/^0$/, "false")}`;
  if (/^(?:date|time|g[A-Z])/.test(name)) return `${name.replace("Stamp", "")} ${timeKey(term.value)}`;
  if (/duration$/i.test(name)) return `${name} ${durationKey(term.value)}`;
  return keyOf(term);
}

/** Tells whether a field that wrote `given` shows the same value when the store gives back `shown`. */
export function readsTheSame(given: Term, shown: Term): boolean {
  if (valueKey(given) !== valueKey(shown)) return false;
  // A field of doubles shows any number, but one of integers or decimals shows no double.
  return typeName(shown) !== "double" || typeName(given) === "double";
}

/** Tells a string, with a language or without, from a typed literal. */
export function isTextLiteral({ language, datatype }: Literal): boolean {
  return language !== "" || datatype.value === STRING;
}

/** Makes a function that finds, among some triples, the one in a given triple's slot that has its value. */
export function finder(
  triples: readonly Quad[],
  isSame: (sought: Term, candidate: Term) => boolean = readsTheSame,
): (sought: Quad) => Quad | undefined {
  const keyByValue = ({ subject, predicate, object }: Quad): string =>
    `${subject.value} ${predicate.value} ${valueKey(object)}`;
  const index = new Map<string, Quad[]>();
  for (const each of triples) ensure(index, keyByValue(each), () => []).push(each);
  return (sought) => index.get(keyByValue(sought))?.find(({ object }) => isSame(sought.object, object));
}
