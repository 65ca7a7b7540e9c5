// Values as the operands of a query see them. This is the contract's meaning, which `sparql/select.ts` spells in SPARQL.
import type { Literal } from "@rdfjs/types";
import { withoutExponent } from "../jsonapi/text/exact-number.ts";
import { fitOf, fromTerm, printDouble } from "../rdf/literals.ts";
import { compareText, idOf, isNode, keyOf, languageOf, literal, namedNode, type Value, XSD } from "../rdf/terms.ts";
import type { Condition, Membership, Operand, Order } from "./contract.ts";

/** A value that can be compared with others of its kind. `digits` has what a double cannot tell apart, and `text` its source. */
export type Key = string | { readonly number: number; readonly digits?: string; readonly text: string };

/** An operand without its path: how its values are read. */
export type ValueRules = Omit<Operand, "path">;

const DOUBLE = { type: "double", datatype: undefined } as const;

/** Tells whether a literal has one of XML Schema's datatypes for a kind of value. */
export function isOwnDatatype(kind: ValueRules["kind"], term: Literal): boolean {
  if (kind === "number") return fitOf(DOUBLE, term) > 0;
  const { value } = term.datatype;
  return kind === "text" || value === XSD + kind || (kind === "dateTime" && value === `${XSD}dateTimeStamp`);
}

/** Tells whether dates count among the times of an operand. */
export function takesDays({ kind, datatypes }: ValueRules): boolean {
  return kind === "dateTime" && datatypes?.includes(`${XSD}date`) === true;
}

/** The key of a value, or nothing if it is not of the operand's kind. */
export function sortKey(reading: ValueRules, term: Value): Key | undefined {
  const { kind, bases, datatypes } = reading;
  const { value } = term;
  if (kind === "node") return isNode(term) ? idOf(term) : undefined;
  if (term.termType === "BlankNode") return undefined;
  if (term.termType === "NamedNode") {
    if (kind === "iri") return textKey(reading, value.slice(bases?.find((base) => value.startsWith(base))?.length));
    return kind === "text" && datatypes?.includes("@id") !== false ? textKey(reading, value) : undefined;
  }
  if (kind === "iri" || !(datatypes?.includes(term.datatype.value) ?? isOwnDatatype(kind, term))) return undefined;
  if (kind === "text") return textKey(reading, value);
  if (kind === "number") return numberKey(term, reading.integers === true);
  const isDay = takesDays(reading) && fromTerm({ type: "date", datatype: undefined }, term) !== undefined;
  if (isDay) return timeKey(value.replace(/(?<=-\d\d-\d\d)(?:Z|[+-]\d\d:\d\d)?$/, "T00:00:00Z"));
  const parsed = fromTerm({ type: kind, datatype: undefined }, term);
  if (parsed === undefined) return undefined;
  if (kind === "boolean") return { number: Number(parsed), text: String(parsed) };
  return kind === "date" ? value.slice(0, 10) : timeKey(value);
}

function textKey({ ignoreCase }: ValueRules, text: string): string {
  return ignoreCase ? text.toLowerCase() : text;
}

function numberKey(term: Literal, integers: boolean): Key | undefined {
  const { value: text } = term;
  if (/^[+-]?\d{1,15}$/.test(text)) return { number: Number(text), digits: text, text };
  if (integers && !/^[+-]?\d+$/.test(text)) return undefined;
  const number = Number(fromTerm(DOUBLE, term));
  if (Number.isNaN(number)) return undefined;
  const datatype = term.datatype.value;
  const isExact = Number.isFinite(number) && datatype !== `${XSD}double` && datatype !== `${XSD}float`;
  return isExact ? { number, digits: text, text } : { number, text: printDouble(number) };
}

function timeKey(text: string): Key | undefined {
  const [, year = "", rest, fraction = "", zone = "Z"] = /^(-?\d+)(.*?)(\.\d+)?(Z|[+-]\d\d:\d\d)?$/.exec(text) ?? [];
  // ECMAScript wants a sign and six digits for a far year. A time with no zone is taken for UTC.
  const signed = /^\d{4}$/.test(year)
    ? year
    : year.replace(/^-?/, (sign) => sign || "+").replace(/\d+/, (digits) => digits.padStart(6, "0"));
  const number = Date.parse(`${signed}${rest}${zone}`);
  return Number.isNaN(number) ? undefined : { number, digits: `0${fraction}`, text };
}

/** A key as a cursor holds it. */
export function keyToText(key: Key | undefined): string | null {
  return typeof key === "object" ? key.text : (key ?? null);
}

/** The inverse of `keyToText`. It gives nothing for text that is no key of this kind. */
export function keyFromText({ kind }: ValueRules, text: string | null): Key | undefined {
  if (text === null || kind === "text" || kind === "iri" || kind === "node" || kind === "date")
    return text ?? undefined;
  const numberType = /[eINF]/i.test(text) ? "double" : "decimal";
  const datatype = kind === "number" ? numberType : kind;
  return sortKey({ kind }, literal(text, namedNode(XSD + datatype)));
}

/** How well a value's language suits an order. Less is better. */
export function languageRank({ languages }: Order, value: Value): number {
  if (!languages) return 0;
  const tag = languageOf(value);
  const rank = languages.findIndex((range) => tag === range || (range !== "" && tag.startsWith(`${range}-`)));
  return rank < 0 ? languages.length : rank;
}

/** Orders two keys of one kind. Nothing comes first. */
export function compareKeys(a: Key | undefined, b: Key | undefined): number {
  if (a === undefined || b === undefined) return Number(b === undefined) - Number(a === undefined);
  if (typeof a === "string" || typeof b === "string") return compareText(String(a), String(b));
  if (a.number !== b.number) return a.number < b.number ? -1 : 1;
  if (a.digits === b.digits || a.digits === undefined || b.digits === undefined) return 0;
  const [x, y] = [a.digits, b.digits].map((digits) => (withoutExponent(digits) ?? "0").split("."));
  const places = Math.max(x?.[1]?.length ?? 0, y?.[1]?.length ?? 0);
  const scaled = ([whole = "", fraction = ""]: string[] = []): bigint =>
    BigInt(whole.replace(/^[+-]?/, "$&0") + fraction.padEnd(places, "0"));
  return Math.sign(Number(scaled(x) - scaled(y)));
}

/** The key by which a condition compares a value. */
export function conditionKey(reading: ValueRules, term: Value): Key | undefined {
  const key = sortKey(reading, term);
  return reading.ignoreCase && typeof key === "string" ? key.toUpperCase() : key;
}

/** The keys of the values that a condition compares with. */
export function wantedKeys({ kind, ignoreCase, values }: Condition): Key[] {
  return values.flatMap((value) => conditionKey({ kind: kind === "iri" ? "text" : kind, ignoreCase }, value) ?? []);
}

/** Makes the test that a condition puts to one value. */
export function testOf(condition: Condition): (term: Value) => boolean {
  const { operator, terms } = condition;
  if (terms) {
    const keys = new Set(terms.map(keyOf));
    return (term) => keys.has(keyOf(term));
  }
  const wanted = wantedKeys(condition);
  const [first] = wanted;
  const texts = new Set(wanted);
  const tests: { [Name in Condition["operator"]]: (key: Key) => boolean } = {
    exists: () => true,
    in: (key) => (typeof key === "string" ? texts.has(key) : wanted.some((each) => compareKeys(key, each) === 0)),
    lt: (key) => compareKeys(key, first) < 0,
    lte: (key) => compareKeys(key, first) <= 0,
    gt: (key) => compareKeys(key, first) > 0,
    gte: (key) => compareKeys(key, first) >= 0,
    contains: (key) => String(key).includes(String(first)),
    startsWith: (key) => String(key).startsWith(String(first)),
  };
  if (operator !== "exists" && first === undefined) return () => false;
  const passes = tests[operator];
  return (term) => {
    const key = conditionKey(condition, term);
    return key === undefined ? operator === "exists" && isNotANumber(condition, term) : passes(key);
  };
}

/** NaN is a value, though it has no key. */
function isNotANumber({ kind, integers, datatypes }: ValueRules, term: Value): boolean {
  if (kind !== "number" || integers || term.termType !== "Literal" || term.value !== "NaN") return false;
  return (
    datatypes?.includes(`${XSD}double`) !== false &&
    (datatypes?.includes(term.datatype.value) ?? isOwnDatatype(kind, term))
  );
}

/** Tells whether a node with some classes is a member. */
export function isMember(node: string, own: readonly Value[], { classes, unclassed, except }: Membership): boolean {
  const has = (some: readonly string[]): boolean => own.some((value) => isNode(value) && some.includes(value.value));
  const isUnclassed = (): boolean =>
    unclassed !== undefined &&
    !has(unclassed.declared) &&
    unclassed.bases?.some((base) => node.startsWith(base)) !== false;
  return (has(classes) || isUnclassed()) && !except?.some((other) => isMember(node, own, other));
}
