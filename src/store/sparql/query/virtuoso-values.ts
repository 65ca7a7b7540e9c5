// Quick ways to tell the usual values on Virtuoso, where `DATATYPE` and patterns take most of the time of a query.

import { OPERATOR_RULES } from "../../../jsonapi/operators.ts";
import { LANG_STRING } from "../../../rdf/literals.ts";
import { STRING, XSD } from "../../../rdf/terms.ts";
import { takesDays, type ValueRules } from "../../compare.ts";
import type { Condition } from "../../contract.ts";
import type { Scope } from "../syntax.ts";
import { timeTerm, valueTest } from "./values.ts";

/** Virtuoso's numbers for its default datatype, and for what it holds as a time. */
const PLAIN_TEXT = 257;
const TIME = 211;

const DAY = 24 * 60 * 60 * 1000;

/** An expression that holds only for values that suit a reading, and for most of those. */
export function isUsualOnVirtuoso(reading: ValueRules, value: string): string | undefined {
  const { kind, datatypes = [] } = reading;
  if (kind === "number" && datatypes.includes(`${XSD}integer`)) return `<bif:isinteger>(${value})`;
  if (kind === "dateTime" && datatypes.includes(`${XSD}dateTime`)) {
    // It holds dates and times of day in the same way, and the text tells them apart.
    const form = takesDays(reading) ? "^[0-9]{4}-" : "^[0-9]{4}-.{5}T";
    return `(<bif:__tag>(${value}) = ${TIME} && REGEX(STR(${value}), "${form}"))`;
  }
  if (kind !== "text" || !datatypes.includes(STRING)) return undefined;
  const hasNoTag = datatypes.includes(LANG_STRING) ? "" : ` && LANG(${value}) = ""`;
  return `(<bif:is_rdf_box>(${value}) && <bif:rdf_box_type>(${value}) = ${PLAIN_TEXT}${hasNoTag})`;
}

/** True if a condition compares times with a bound. */
export function isTimeRange({ kind, operator }: Condition): boolean {
  return kind === "dateTime" && OPERATOR_RULES[operator].kind === "bound";
}

/** The same as `valueTest`. A time that is days away from a bound is decided by its text, whatever its zone. */
export function valueTestOnVirtuoso(condition: Condition, value: string, scope: Scope): string {
  const { kind, operator, values } = condition;
  const exact = valueTest(condition, value, scope);
  const isUsual = isUsualOnVirtuoso(condition, value);
  if (isUsual && kind === "text" && operator === "exists") return `${isUsual} || (${exact})`;
  const [day] = /^[1-8]\d{3}-\d\d-\d\d/.exec(values[0]?.value ?? "") ?? [];
  if (!isUsual || !isTimeRange(condition) || !day) return exact;
  const daysOn = (days: number): string => new Date(Date.parse(day) + days * DAY).toISOString().slice(0, 10);
  const earlier = daysOn(-3);
  const later = daysOn(4);
  const isLowerBound = operator.startsWith("g");
  const isBefore = `STR(${value}) < "${earlier}"`;
  const isAfter = `STR(${value}) > "${later}"`;
  const [passes, fails] = isLowerBound ? [isAfter, isBefore] : [isBefore, isAfter];
  const byText = `(${isUsual} && ${passes}) || (!(${isUsual} && ${fails}) && ${exact})`;
  // Its own comparison is quicker still. It is trusted only to rule out what is days away, and has early times last.
  const is = (sign: string, day: string): string => `${value} ${sign} ${timeTerm(`${day}T00:00:00`)}`;
  const mayPass = isLowerBound ? is(">", earlier) : `${is("<", later)} || ${is(">", "9999-01-01")}`;
  return `(<bif:__tag>(${value}) != ${TIME} || ${mayPass}) && (${byText})`;
}
