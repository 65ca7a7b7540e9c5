// The order of a selection in SPARQL: each row's keys, and the test that a row comes after a cursor.
// Jena orders text by UTF-16 code unit, and other engines by code point. They differ only past U+DFFF.

import { rankPrefix } from "../../../rdf/languages.ts";
import { literal, namedNode, XSD } from "../../../rdf/terms.ts";
import type { Order, Position } from "../../contract.ts";
import type { Solution } from "../protocol/endpoint.ts";
import { exactly, termReader } from "../protocol/results.ts";
import { mayBeResolved, type Scope, string, term } from "../syntax.ts";
import { pathPattern } from "./filters.ts";
import { comparand, dateOfNumber, dayNumber, mayBeDouble, timeTerm, timeText } from "./values.ts";
import { isUsualOnVirtuoso } from "./virtuoso-values.ts";

/** How keys are made on one engine. With `textLength`, only so many characters of a text count for its order. */
export interface Sorting {
  readonly isVirtuoso: boolean | undefined;
  readonly textLength: number | undefined;
}

const isText = ({ kind }: Order): boolean => kind === "text" || kind === "iri";

/**
 * A time in UTC, with no zeros at the end of its fraction. An engine that cannot subtract a duration keeps the zone.
 * Jena sorts equal values by their spelling, so a key has to have one spelling for a tie to go by IRI.
 */
function inUtc(text: string): string {
  const time = `<${XSD}dateTime>(${text})`;
  const clock = `<${XSD}dateTime>(CONCAT(REPLACE(${text}, "(T.{8})([.][0-9]*[1-9])?.*", "$1$2"), "Z"))`;
  return `IF(REGEX(${text}, "T[0-9:.]+Z?$"), ${clock}, COALESCE(${clock} - TIMEZONE(${time}), ${time}))`;
}

function keyOf(
  order: Order,
  value: string,
  { isVirtuoso, textLength }: Sorting,
  scope: Scope,
): { suits: string; key: string } {
  const { suits, cases = [], key: otherwise } = comparand(order, value, scope);
  let key = cases.reduceRight((rest, [when, each]) => `IF(${when}, ${each}, ${rest})`, otherwise);
  if (order.ignoreCase) key = `LCASE(${key})`;
  if (order.kind === "text" && textLength) key = `SUBSTR(${key}, 1, ${textLength})`;
  if (order.kind === "dateTime" && !isVirtuoso) key = inUtc(timeText(order, value));
  // The sum gives 1, 01 and 1.0 one spelling.
  if (order.kind === "number" && mayBeDouble(order)) key = `(${key} + 0e0)`;
  else if (order.kind === "number" && !isVirtuoso) key = `(${key} + 0.0)`;
  const isUsual = isVirtuoso && isUsualOnVirtuoso(order, value);
  return { suits: isUsual ? `IF(${isUsual}, true, ${suits})` : suits, key };
}

/** `languageRank` in SPARQL. It stands in front of a key, so that one MIN picks the language and the value. */
function rankOf(ranges: readonly string[], value: string): string {
  const prefix = ranges.reduceRight(
    (rest, range, index) => {
      const test = range === "" ? `LANG(${value}) = ""` : `LANGMATCHES(LANG(${value}), ${string(range)})`;
      return `IF(${test}, "${rankPrefix(ranges, index)}", ${rest})`;
    },
    `"${rankPrefix(ranges, ranges.length)}"`,
  );
  return `${prefix}, LCASE(LANG(${value})), " "`;
}

/** Virtuoso needs both steps: without `REPLACE` it misplaces a long text, and without `SUBSTR` it takes a missing key for bound. */
function withoutRank(ranked: string): string {
  return `SUBSTR(REPLACE(${ranked}, "^[^ ]+ ", " "), 2)`;
}

/** The pattern that finds the values of `?s` for an order, and the aggregate that makes its key of them. */
export function keyPattern(order: Order, sorting: Sorting, scope: Scope): { pattern: string; aggregate: string } {
  const { pattern, value } = pathPattern("?s", order.path, scope);
  const { suits, key } = keyOf(order, value, sorting, scope);
  const nothing = scope.fresh();
  if (pattern === "") return { pattern, aggregate: `MIN(IF(isBlank(?s), ${nothing}, ${key}))` };
  const ranked = order.languages && `CONCAT(${rankOf(order.languages, value)}, ${key})`;
  // Virtuoso would make a key even of a value that is missing.
  const least = key === value ? `MIN(${value})` : `MIN(IF(BOUND(${value}), ${ranked ?? key}, ${nothing}))`;
  return {
    pattern: `OPTIONAL { ${pattern} FILTER(${suits}) }`,
    aggregate: ranked ? withoutRank(least) : least,
  };
}

/** The variable that holds a row's key for one of the orders. */
export function keyName(index: number): string {
  return `?k${index}`;
}

/** A key of a cursor, as a query names it. */
function keyTerm(order: Order, text: string, { textLength }: Sorting): string {
  if (order.kind === "text") {
    const start = textLength ? `SUBSTR(${string(text)}, 1, ${textLength})` : string(text);
    // Virtuoso gives a row's key as bytes, so this one must be made in the same way.
    return order.languages ? withoutRank(`CONCAT("0 ", ${start})`) : start;
  }
  if (order.kind === "date") return dayNumber(text);
  if (order.kind === "dateTime") return timeTerm(text);
  if (order.kind === "boolean") return text === "true" || text === "1" ? "1" : "0";
  if (order.kind !== "number") return string(text);
  const isDouble = mayBeDouble(order) || /[eINF]/i.test(text);
  return term(literal(text, namedNode(`${XSD}${isDouble ? "double" : "decimal"}`)));
}

/** The test that the row of `?s` comes after a position. A row with no key, and a blank node, come first. */
export function comesAfter(orders: readonly Order[], from: Position, backwards: boolean, sorting: Sorting): string {
  // Virtuoso would compare the bytes of an IRI with the characters of a string.
  const name = mayBeResolved(from.node.value) ? string(from.node.value) : `STR(${term(from.node)})`;
  const byIri = backwards ? `(isBlank(?s) || STR(?s) < ${name})` : `(!isBlank(?s) && STR(?s) > ${name})`;
  return orders.reduceRight((onTie, order, index) => {
    const key = keyName(index);
    const text = from.keys[index] ?? null;
    const rises = order.descending === backwards;
    if (text === null) return rises ? `(BOUND(${key}) || ${onTie})` : `(!BOUND(${key}) && ${onTie})`;
    const bound = keyTerm(order, text, sorting);
    const isPast = `(${key} ${rises ? ">" : "<"} ${bound} || (${key} = ${bound} && ${onTie}))`;
    return rises ? `(BOUND(${key}) && ${isPast})` : `(!BOUND(${key}) || ${isPast})`;
  }, byIri);
}

/** The columns that give the keys that are not text exactly. */
export function exactKeys(orders: readonly Order[]): string[] {
  return orders.flatMap((order, index) => (isText(order) ? [] : exactly(keyName(index), `k${index}`)));
}

/** A row's keys, as a cursor holds them. */
export function keysOf(orders: readonly Order[], row: Solution): (string | null)[] {
  return orders.map((order, index) => {
    const name = `k${index}`;
    const key = termReader()(row[name], { text: row[`${name}text`], rest: row[`${name}rest`] });
    if (!key) return null;
    if (order.kind === "date") return dateOfNumber(key.value);
    return order.kind === "boolean" ? String(key.value === "1") : key.value;
  });
}
