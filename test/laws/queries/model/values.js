// Which stored values an attribute has, and how they compare. See `docs/http.md` and `src/store/contract.ts`.
import { isBlank, RDF, XSD } from "./terms.js";

const xsd = (...names) => names.map((name) => XSD + name);
const EXACT = xsd("integer", "int", "decimal");
const FLOATING = xsd("double", "float");

/** For each value type, the datatypes that it reads besides a declared one, and the form of a valid text. */
const READS = {
  string: [xsd("string", "token", "anyURI"), /^/],
  langString: [xsd("string"), /^/],
  iri: [xsd("anyURI"), /^/],
  json: [[`${RDF}JSON`], /^/],
  boolean: [xsd("boolean"), /^(true|false|1|0)$/],
  integer: [EXACT, /^[+-]?\d+$/],
  decimal: [EXACT, /^[+-]?[\d.]+$/],
  double: [[...EXACT, ...FLOATING], /\d|INF|NaN/],
  date: [xsd("date"), /^-?\d{4,}-/],
  dateTime: [xsd("dateTime", "dateTimeStamp"), /^-?\d{4,}-/],
};

export function shows({ type, datatype }, value) {
  if (type === "term") return true;
  if (value.iri) return type === "iri" && !isBlank(value.iri);
  if (value.language) return type === "string" || type === "langString";
  const [datatypes, form] = READS[type];
  return [datatype, ...datatypes].includes(value.datatype) && form.test(value.text);
}

/** A decimal text as a whole number of 10^-30. */
function scaled(text) {
  const [whole, fraction = ""] = text.split(".");
  return BigInt(whole + fraction.padEnd(30, "0"));
}

/** The days from the start of the year 0 to a date, whatever its zone. */
function dayOf(text) {
  const [year, month, day] = /^(-?\d+)-(\d\d)-(\d\d)/.exec(text).slice(1).map(Number);
  const leapYearsBefore = (end) => Math.ceil(end / 4) - Math.ceil(end / 100) + Math.ceil(end / 400);
  const months = [31, 28 + leapYearsBefore(year + 1) - leapYearsBefore(year), 31, 30, 31, 30, 31, 31, 30, 31, 30];
  return months.slice(0, month - 1).reduce((sum, days) => sum + days, year * 365 + leapYearsBefore(year) + day - 1);
}

/** Seconds, in the unit of `scaled`. A time with no zone is in UTC, and a date alone is the start of its day. */
function instantOf(text) {
  const [, hours = 0, minutes = 0, seconds = "0"] = /T(\d\d):(\d\d):([\d.]+)/.exec(text) ?? [];
  const [, sign, zoneHours = 0, zoneMinutes = 0] = /([+-])(\d\d):(\d\d)$/.exec(text) ?? [];
  const ahead = (sign === "-" ? -1 : 1) * (zoneHours * 60 + Number(zoneMinutes));
  return scaled(String((dayOf(text) * 1440 + hours * 60 + Number(minutes) - ahead) * 60)) + scaled(seconds);
}

/** What `<` compares for a text of a value type. NaN has no place in an order, so it gives nothing. */
export function keyOf(type, text) {
  if (type === "integer" || type === "decimal") return scaled(text);
  if (type === "double") return text === "NaN" ? undefined : Number(text.replace("INF", "Infinity"));
  if (type === "boolean") return Number(text === "true" || text === "1");
  if (type === "date") return dayOf(text);
  return type === "dateTime" ? instantOf(text) : text;
}

/** The text of a value. A blank node has none. */
export const textOf = ({ text, iri }) => text ?? (isBlank(iri) ? undefined : iri);

/** The number that a `term` holds, if it holds one. */
export const numberIn = (value) => (shows({ type: "double" }, value) ? keyOf("double", value.text) : undefined);

/** Nothing comes first. */
export function compare(a, b) {
  if (a === undefined || b === undefined) return Number(a !== undefined) - Number(b !== undefined);
  return a < b ? -1 : Number(a > b);
}

const fold = (text) => text.toLowerCase().toUpperCase();

const OPERATORS = {
  eq: (key, wanted) => compare(key, wanted) === 0,
  lt: (key, wanted) => key < wanted,
  lte: (key, wanted) => key <= wanted,
  gt: (key, wanted) => key > wanted,
  gte: (key, wanted) => key >= wanted,
  contains: (key, wanted) => key.includes(wanted),
  startsWith: (key, wanted) => key.startsWith(wanted),
  ieq: (key, wanted) => fold(key) === fold(wanted),
  icontains: (key, wanted) => fold(key).includes(fold(wanted)),
  istartsWith: (key, wanted) => fold(key).startsWith(fold(wanted)),
};

export const satisfies = (key, operator, wanted) => key !== undefined && OPERATORS[operator](key, wanted);
