// JSON text with no pass of ours over it. Long numbers are searched for, and the depth is read off the value.
import { isObject } from "../jsonapi/json.ts";
import { type Limits, MAX_DEPTH } from "../jsonapi/limits.ts";
import { isPlainNumber } from "../jsonapi/text/parse-carefully.ts";

/** A longer text could nest so deep that it is costly to build, and must be surveyed first. */
const LONGEST_TEXT = 500_000;

/** Gives the value of a text that is plainly valid and within the limits, and nothing for any other. */
export function parseQuickly(text: string, limits: Limits): unknown {
  if (text.length > Math.min(limits.count, LONGEST_TEXT) || mayHaveLongNumber(text)) return undefined;
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === "object" && nestsDeeper(value, Math.min(limits.depth, MAX_DEPTH)) ? undefined : value;
  } catch {
    return undefined;
  }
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
