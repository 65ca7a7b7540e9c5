import { fail } from "../error.ts";
import { isObject, type Members } from "../json.ts";
import { ExactNumber } from "./exact-number.ts";

/**
 * Like `JSON.stringify`, but writes an `ExactNumber` as the number that it came as, and keeps the sign of `-0`.
 *
 * @example
 * ```ts
 * console.log(stringify({ cursor: new ExactNumber("9007199254740993") })); // → {"cursor":9007199254740993}
 * ```
 */
export function stringify(value: unknown, indent?: number): string {
  let mark = "";
  let hasMarked = false;
  function markExact(this: Members, name: string, plain: unknown): unknown {
    const isNegativeZero = Object.is(plain, -0);
    if (!isNegativeZero && !(this[name] instanceof ExactNumber)) return plain;
    hasMarked = true;
    return mark + (isNegativeZero ? "-0" : plain);
  }
  try {
    const text = JSON.stringify(value, markExact, indent);
    if (!hasMarked) return text;
    // Such a number is written again as a string with a mark that the text lacks, and then loses its quotes.
    while (text.includes(mark)) mark += `#${Math.random().toString(36).slice(2)}`;
    return JSON.stringify(value, markExact, indent).replace(new RegExp(`"${mark}([\\d.eE+-]+)"`, "g"), "$1");
  } catch (error) {
    return fail("invalid-value", `The value cannot be written as JSON: ${error}`, "");
  }
}

/** JSON with sorted keys and no spaces (RFC 8785), so that equal values are equal texts. */
export function canonicalJson(value: unknown): string {
  if (value instanceof ExactNumber) return value.digits;
  if (Array.isArray(value)) return `[${value.map(canonicalJson).join(",")}]`;
  if (!isObject(value)) return JSON.stringify(value);
  const names = Object.keys(value)
    .filter((name) => value[name] !== undefined)
    .sort();
  return `{${names.map((name) => `${JSON.stringify(name)}:${canonicalJson(value[name])}`).join(",")}}`;
}
