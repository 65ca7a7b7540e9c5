// How values are compared, in SPARQL. `store/compare.ts` has the meaning.

import { OPERATOR_RULES } from "../../../jsonapi/operators.ts";
import { INTEGERS, LANG_STRING } from "../../../rdf/literals.ts";
import { isNode, literal, namedNode, type Value, XSD } from "../../../rdf/terms.ts";
import { isOwnDatatype, takesDays, type ValueRules } from "../../compare.ts";
import { CONDITION_RULES } from "../../conditions.ts";
import type { Condition } from "../../contract.ts";
import { anyOf, iri, isAmongIris, mayBeResolved, type Scope, string, term } from "../syntax.ts";

/** How a value is compared: by the key of the first case that holds, or else by `key`. It must first `suit` the kind. */
export interface Comparand {
  readonly suits: string;
  readonly cases?: readonly (readonly [when: string, key: string])[];
  readonly key: string;
}

const ZONE = "(Z|[+-][0-9]{2}:[0-9]{2})?";
// Virtuoso gives a year before 1 as few as three digits.
const DAY = "[-0-9][0-9]{3,}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])";
const TIME = "([01][0-9]|2[0-4]):[0-5][0-9]:[0-5][0-9]([.][0-9]+)?";

function hasDatatype(value: string, datatypes: readonly string[]): string {
  return datatypes.length === 0 ? "false" : `DATATYPE(${value}) IN (${datatypes.map(iri).join(", ")})`;
}

function hasForm(value: string, pattern: string): string {
  return `REGEX(STR(${value}), "^${pattern}$")`;
}

/** The comparand of the value in a variable. */
export function comparand(reading: ValueRules, value: string, scope: Scope): Comparand {
  const { kind, bases = [], datatypes } = reading;
  const text = `STR(${value})`;
  const typed = (...names: string[]): string =>
    `isLiteral(${value}) && ${hasDatatype(value, datatypes ?? names.map((name) => XSD + name))}`;
  switch (kind) {
    case "node":
      return { suits: `!isLiteral(${value})`, key: value };
    case "iri":
      return {
        suits: `isIRI(${value})`,
        cases: bases.map((base) => [`STRSTARTS(${text}, ${string(base)})`, `STRAFTER(${text}, ${string(base)})`]),
        key: text,
      };
    case "text":
      return { suits: datatypes ? isTextOf(value, datatypes) : `!isBlank(${value})`, key: text };
    case "number":
      return numberComparand(reading, value);
    case "boolean":
      return {
        suits: `${typed("boolean")} && ${hasForm(value, "(true|false|1|0)")}`,
        cases: [[`(${text} = "true" || ${text} = "1")`, "1"]],
        key: "0",
      };
    case "date":
      return { suits: `${typed("date")} && ${hasForm(value, DAY + ZONE)}`, key: dayNumberOf(text) };
    case "dateTime": {
      const form = takesDays(reading) ? `${DAY}(T${TIME})?${ZONE}` : `${DAY}T${TIME}${ZONE}`;
      // The query must fail on a time that the engine would get wrong. It is then run in the process.
      const time = scope.misordersEarlyTimes
        ? `REPLACE(${timeText(reading, value)}, "^-", "early ")`
        : timeText(reading, value);
      return {
        suits: `${typed("dateTime", "dateTimeStamp")} && ${hasForm(value, form)}`,
        key: `<${XSD}dateTime>(REPLACE(${time}, "(T[0-9:.]+)$", "$1+00:00"))`,
      };
    }
  }
}

/** Engines compare dates with zones each in its own way, so a date goes as a number: 2020-03-01 is 20200301. */
function dayNumberOf(text: string): string {
  const part = (groups: string): string => `<${XSD}integer>(REPLACE(${text}, "^(-?[0-9]+)-(..)-(..).*$", "${groups}"))`;
  return `(${part("$1")} * 10000 + ${part("$2$3")})`;
}

/** The number that `dayNumberOf` makes of a date. */
export function dayNumber(date: string): string {
  const [, year, month, day] = /^(-?\d+)-(..)-(..)/.exec(date) ?? [];
  return String(Number(year) * 10_000 + Number(`${month}${day}`));
}

/** The inverse of `dayNumber`. */
export function dateOfNumber(text: string): string {
  const year = Math.floor(Number(text) / 10_000);
  const digits = String(Math.abs(year) * 10_000 + Number(text) - year * 10_000).padStart(8, "0");
  return `${year < 0 ? "-" : ""}${digits.replace(/(..)(..)$/, "-$1-$2")}`;
}

/** The text of a time. Where dates count too, that of a date's midnight. */
export function timeText(reading: ValueRules, value: string): string {
  const text = `STR(${value})`;
  if (!takesDays(reading)) return text;
  // The first time of day stays: the value's own, or else the one that is put after it.
  return `REPLACE(CONCAT(${text}, "T00:00:00"), "^(-?[0-9]+-[0-9]+-[0-9]+)[^T]*(T[^T]*).*$", "$1$2")`;
}

function isTextOf(value: string, datatypes: readonly string[]): string {
  const typed = datatypes.filter((each) => each !== "@id" && each !== LANG_STRING);
  const tagged = datatypes.includes(LANG_STRING) ? `LANG(${value}) != "" ||` : `LANG(${value}) = "" &&`;
  const isText = `(isLiteral(${value}) && (${tagged} ${hasDatatype(value, typed)}))`;
  return datatypes.includes("@id") ? `(isIRI(${value}) || ${isText})` : isText;
}

/** True if numbers with an exponent may be among the values. */
export function mayBeDouble({ datatypes, integers }: ValueRules): boolean {
  return !integers && (datatypes?.some((each) => each === `${XSD}double` || each === `${XSD}float`) ?? true);
}

/** An engine knows the value of XML Schema's numbers. Any other is read from its text. */
function numberComparand(reading: ValueRules & Partial<Condition>, value: string): Comparand {
  const { datatypes, integers } = reading;
  const own = datatypes?.filter((each) => isOwnDatatype("number", literal("", namedNode(each))));
  const custom = datatypes?.filter((each) => !own?.includes(each)) ?? [];
  const whole = own?.filter((each) => INTEGERS.includes(each)) ?? INTEGERS;
  const isOwn = own ? hasDatatype(value, own) : `DATATYPE(${value}) != <${XSD}boolean>`;
  // Most integers have a datatype that says so. That spares them the pattern.
  const isWhole = `(${hasDatatype(value, whole)} || (${isOwn} && ${hasForm(value, "[+-]?[0-9]+")}))`;
  const isDouble = mayBeDouble(reading);
  // NaN is a value, but has no place in an order.
  const isOrdered = isDouble && reading.operator !== "exists" ? ` && STR(${value}) != "NaN"` : "";
  const suits = `isNumeric(${value}) && ${integers ? isWhole : isOwn}${isOrdered}`;
  if (custom.length === 0) return { suits, key: value };

  const decimal = "[+-]?([0-9]+[.]?[0-9]*|[.][0-9]+)";
  const exponent = isDouble ? "([eE][+-]?[0-9]+)?" : "";
  const form = integers ? "[+-]?[0-9]+" : decimal + exponent;
  const isCustom = `(isLiteral(${value}) && ${hasDatatype(value, custom)})`;
  return {
    suits: `((${suits}) || (${isCustom} && ${hasForm(value, form)}))`,
    cases: [[isCustom, `<${XSD}${isDouble ? "double" : "decimal"}>(STR(${value}))`]],
    key: value,
  };
}

/** A time with no zone is in UTC. */
export function timeTerm(text: string): string {
  return term(literal(text.replace(/T[\d:.]+$/, "$&Z"), namedNode(`${XSD}dateTime`)));
}

/** What a key is compared with, for one of a condition's values. */
function wanted({ kind, ignoreCase }: Condition, value: Value): string {
  const text = value.value;
  if (kind === "boolean") return text === "true" ? "1" : "0";
  if (kind === "date") return dayNumber(text);
  if (kind === "dateTime") return timeTerm(text);
  // "abc" does not match "abc"^^xsd:string on Virtuoso, so text is compared through STR.
  if (kind !== "text" && kind !== "iri") return term(value);
  return ignoreCase ? folded(string(text)) : string(text);
}

/** Both sides are folded by the engine, so a text meets itself even where the engine knows fewer letters than we do. */
function folded(text: string): string {
  return `UCASE(LCASE(${text}))`;
}

function comparison(condition: Condition, given: string): string {
  const { kind, operator, ignoreCase } = condition;
  const key = ignoreCase ? folded(given) : given;
  // No blank node can be named, so none is equal to what is asked for.
  const values = condition.values.filter((value) => !isNode(value) || value.termType === "NamedNode");
  const terms = values.map((value) => wanted(condition, value));
  // Every text contains the empty one, though not on Virtuoso.
  if (operator === "exists" || (OPERATOR_RULES[operator].kind === "text" && values[0]?.value === "")) return "true";
  const texts = values.map(({ value }) => value);
  if (operator === "in" && kind === "node" && texts.some(mayBeResolved)) return isAmongIris(key, texts);
  // Where a time is cast twice, Virtuoso casts it once before any test, and fails on a value that is no time.
  if (operator === "in" && ["node", "date", "dateTime"].includes(kind) && terms.length > 1)
    return `${key} IN (${terms.join(", ")})`;
  return anyOf(terms.map((each) => CONDITION_RULES[operator].sparql(key, each)));
}

/** The test that a condition puts to the value in a variable. It leaves `negated` aside. */
export function valueTest(condition: Condition, value: string, scope: Scope): string {
  const { suits, cases = [], key } = comparand(condition, value, scope);
  // Spelled without IF: in a filter over many rows, Virtuoso can take its wrong branch.
  const passes = cases.reduceRight(
    (rest, [when, each]) => `((${when} && ${comparison(condition, each)}) || (!${when} && ${rest}))`,
    comparison(condition, key),
  );
  return `${suits} && ${passes}`;
}
