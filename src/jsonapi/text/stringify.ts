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
  try {
    const text = JSON.stringify(value, null, indent);
    // A replacer makes the engine several times slower, so use one only where it can matter.
    if (!/"-?\d(?:[\d.]{15}|[\d.]*[eE][+-]?\d+")/.test(text) && !hasNegativeZero(value)) return text;
    let mark = "#";
    while (text.includes(mark)) mark += Math.random().toString(36).slice(2);
    function markExact(this: Members, name: string, plain: unknown): unknown {
      if (Object.is(plain, -0)) return `${mark}-0`;
      return this[name] instanceof ExactNumber ? mark + plain : plain;
    }
    return JSON.stringify(value, markExact, indent).replace(new RegExp(`"${mark}([\\d.eE+-]+)"`, "g"), "$1");
  } catch (error) {
    return fail("invalid-value", `The value cannot be written as JSON: ${error}`, "");
  }
}

/** Looks only into what `JSON.stringify` has gone through as it stands, and so has found to have no cycle. */
function hasNegativeZero(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return Object.is(value, -0);
  if (Array.isArray(value)) return value.some(hasNegativeZero);
  if (!isObject(value) || value.toJSON !== undefined) return false;
  for (const name in value) if (Object.hasOwn(value, name) && hasNegativeZero(value[name])) return true;
  return false;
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
