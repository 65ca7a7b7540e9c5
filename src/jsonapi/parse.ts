// JSON text to a value. The engine's parser does the usual text, and the careful one all that it would get wrong.
import { fail } from "./error.ts";
import { isObject, type Members, show } from "./json.ts";
import { type Limits, MAX_DEPTH } from "./limits.ts";
import { isPlainNumber, parseCarefully } from "./parse-carefully.ts";
import { decode, isText } from "./text.ts";

/** Parses text or bytes as JSON with no digit lost. Any other input is parsed already, and passes. */
export function parseJson(input: unknown, limits: Limits): unknown {
  // A `Promise`, a `Response` or a `Blob` would pass for an object with no members.
  const kind = isObject(input) && Symbol.toStringTag in input && input[Symbol.toStringTag];
  if (typeof input !== "string" && !kind) return input;
  if (isText(input)) return parseText(decode(input, limits), limits);
  if (kind === "Module") return input;
  return fail("invalid-document", `Expected JSON, its text or its bytes, not a ${kind}. Read or await it first.`, "");
}

/** Parses input that must be one JSON object. */
export function parseDocument(input: unknown, limits: Limits): Members {
  const value = parseJson(input, limits);
  return isObject(value) ? value : fail("invalid-document", `Expected a JSON object, not ${show(value)}.`, "");
}

function parseText(text: string, limits: Limits): unknown {
  if (!mayHaveMoreValues(text, limits.count) && !mayHaveLongNumber(text)) {
    try {
      const value: unknown = JSON.parse(text);
      if (typeof value !== "object" || !nestsDeeper(value, Math.min(limits.depth, MAX_DEPTH))) return value;
    } catch {
      // The engine's message differs by runtime and often has no position. The careful parser's has.
    }
  }
  return parseCarefully(text, limits);
}

/** Counts each comma and opening bracket, also those in strings, so that nothing is built past the limit. */
function mayHaveMoreValues(text: string, limit: number): boolean {
  if (text.length <= limit) return false;
  let count = 0;
  for (const mark of ",{[") for (let at = text.indexOf(mark); at >= 0; at = text.indexOf(mark, at + 1)) count++;
  return count > limit;
}

/**
 * A double keeps fifteen digits and an exponent of two. These find where a text may have more.
 * The sixteen digits are spelled out, since the engine then skips ahead and reads few characters.
 */
const LONG_NUMBER_SIGNS = [new RegExp(String.raw`[\d.]`.repeat(16), "g"), /\d[eE][+\-\d]\d\d/g];

/** The characters of a number before and after a place, and the mark in front that tells a number from part of a string. */
const NUMBER_AROUND = /(?<=(^|[:,[])\s*([\d.eE+-]*)|)([\d.eE+-]*)/y;

function mayHaveLongNumber(text: string): boolean {
  for (const sign of LONG_NUMBER_SIGNS) {
    for (sign.lastIndex = 0; sign.test(text); sign.lastIndex = NUMBER_AROUND.lastIndex) {
      NUMBER_AROUND.lastIndex = sign.lastIndex;
      const [, opening, start = "", end = ""] = NUMBER_AROUND.exec(text) ?? [];
      if (opening !== undefined && !isPlainNumber(start + end, "id")) return true;
    }
  }
  return false;
}

function nestsDeeper(container: object | null, depth: number): boolean {
  if (container === null) return false;
  if (depth < 1) return true;
  if (Array.isArray(container)) {
    for (const item of container) if (typeof item === "object" && nestsDeeper(item, depth - 1)) return true;
  } else if (isObject(container)) {
    for (const name in container) {
      const member = container[name];
      if (typeof member === "object" && nestsDeeper(member, depth - 1)) return true;
    }
  }
  return false;
}
