// Tests for the commonest values, which their codecs would give back as they are, in both directions.
import { MAX_DEPTH } from "../jsonapi/limits.ts";
import type { Attribute } from "../metatype/model.ts";
import { each } from "./code.ts";

type Test = (variable: string, index: number) => string;

const matching =
  (pattern: string): Test =>
  (variable) =>
    `(typeof ${variable} === "string" && ${pattern}.test(${variable}))`;

const TESTS: { readonly [Name in Attribute["type"]]?: Test } = {
  string: (variable) => `typeof ${variable} === "string"`,
  boolean: (variable) => `typeof ${variable} === "boolean"`,
  integer: (variable) => `(Number.isSafeInteger(${variable}) && !Object.is(${variable}, -0))`,
  double: (variable) => `Number.isFinite(${variable})`,
  iri: matching("WEB_IRI"),
  date: matching("USUAL_DATE"),
  dateTime: matching("USUAL_DATE_TIME"),
  json: (variable, index) => `isJson${index}(${variable}, Math.min(depth, ${MAX_DEPTH}))`,
};

/** A test for a whole value of an attribute. `index` is its place in the list that `jsonTestsCode` was given. */
export function keptTest({ type, many }: Attribute, variable: string, index: number): string {
  const test = many ? undefined : TESTS[type]?.(variable, index);
  return test ? `(${variable} === null || ${test})` : `(${variable} === null)`;
}

/** A test for one item of an attribute with many, if its type has one. */
export function keptItemTest({ type, many }: Attribute, variable: string, index: number): string | undefined {
  return many ? TESTS[type]?.(variable, index) : undefined;
}

/**
 * Declares a test for each `json` attribute, which tells a value as `JSON.parse` gives it, within a depth.
 * A shared function would see too many shapes of object for V8 to optimise it.
 */
export function jsonTestsCode(attributes: readonly Attribute[]): string {
  return each(attributes, ({ type }, index) => (type === "json" ? jsonTestCode(index) : ""));
}

function jsonTestCode(index: number): string {
  return `function isJson${index}(value, depth) {
      if (typeof value !== "object") return typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);
      if (value === null) return true;
      if (depth < 1) return false;
      if (!Array.isArray(value)) return isJsonObject${index}(value, depth - 1);
      return value.length === 0 || isJsonArray${index}(value, depth - 1);
    }
    function isJsonArray${index}(array, depth) {
      for (let at = 0; at < array.length; at++) {
        const item = array[at];
        if (typeof item !== "string" && !isJson${index}(item, depth)) return false;
      }
      return true;
    }
    function isJsonObject${index}(object, depth) {
      if (object.constructor !== Object || object.toJSON !== undefined || object[Symbol.toStringTag] !== undefined) return false;
      for (const name in object) {
        const member = object[name];
        if (typeof member !== "string" && !isJson${index}(member, depth)) return false;
      }
      return true;
    }`;
}
