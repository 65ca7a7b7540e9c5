// Integers, decimals and doubles, from whatever form holds them without loss.
import { ExactNumber, fitsDouble, withoutExponent } from "../../jsonapi/text/exact-number.ts";

const INTEGER = /^-?(?:0|[1-9]\d{0,9999})$/;
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)$/;
const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i;
const NOT_FINITE = new Map<unknown, number>([
  ["INF", Infinity],
  ["-INF", -Infinity],
  ["NaN", NaN],
]);

/** The digits of a number of any kind, with no exponent. */
function digitsOf(value: unknown): string | undefined {
  const numeric = typeof value === "bigint" || value instanceof ExactNumber || Number.isFinite(value);
  return numeric ? withoutExponent(String(value)) : undefined;
}

/** An integer as a number, or as a `bigint` past 2^53. Only there is a string its proper wire form. */
export function readInteger(value: unknown, strict: boolean): number | bigint | undefined {
  if (typeof value === "number" && Number.isSafeInteger(value)) return value + 0;
  const digits = typeof value === "string" ? value : digitsOf(value)?.replace(/\.0+$/, "");
  if (digits === undefined || !INTEGER.test(digits)) return undefined;
  if (!Number.isSafeInteger(Number(digits))) return BigInt(digits);
  return strict && typeof value === "string" ? undefined : Number(digits) + 0;
}

/** An integer for the wire. */
export function writeInteger(value: unknown): number | string | undefined {
  const integer = readInteger(value, false);
  return typeof integer === "bigint" ? String(integer) : integer;
}

/** A decimal as its digits. */
export function readDecimal(value: unknown): string | undefined {
  if (typeof value !== "string") return digitsOf(value);
  return DECIMAL.test(value) ? value : undefined;
}

/** A double as a number. */
export function readDouble(value: unknown, strict: boolean): number | undefined {
  if (typeof value === "number") return value;
  if (value instanceof ExactNumber || typeof value === "bigint") {
    const nearest = Number(String(value));
    return Number.isFinite(nearest) ? nearest : undefined;
  }
  const nearMiss = !strict && typeof value === "string" && JSON_NUMBER.test(value) && fitsDouble(value);
  return nearMiss ? Number(value) : NOT_FINITE.get(value);
}

/** A double for the wire, where JSON has no infinity. */
export function writeDouble(value: unknown): number | string | undefined {
  const double = readDouble(value, false);
  return double === undefined || Number.isFinite(double) ? double : String(double).replace("Infinity", "INF");
}
