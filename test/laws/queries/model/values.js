// Which stored values an attribute has, and how they compare. See `docs/server.md` and `src/store/contract.ts`.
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
  date: [xsd("date"), /^\d{4}-/],
  dateTime: [xsd("dateTime", "dateTimeStamp"), /^\d{4}-/],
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

/** In the same unit. A time with no zone is in UTC, and a date alone is the start of its day. */
function instantOf(text) {
  const [, day, time = "T00:00:00", fraction = "", zone = "Z"] = /^(.{10})(T.{8})?(\.\d+)?(.+)?$/.exec(text);
  return scaled(String(Date.parse(day + time + zone) / 1000)) + scaled(`0${fraction}`);
}

/** What `<` compares for a text of a value type. NaN has no place in an order, so it gives nothing. */
export function keyOf(type, text) {
  if (type === "integer" || type === "decimal") return scaled(text);
  if (type === "double") return text === "NaN" ? undefined : Number(text.replace("INF", "Infinity"));
  if (type === "boolean") return Number(text === "true" || text === "1");
  if (type === "date") return text.slice(0, 10);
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
