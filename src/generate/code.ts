import { isObject } from "../jsonapi/json.ts";
import { indexKey } from "../metatype/identity.ts";
import type { Attribute } from "../metatype/model.ts";
import { isReferenceBy } from "../metatype/records.ts";
import { isPlain, toIri, toWireId } from "./ids.ts";
import { isParsedJson } from "./parsed-json.ts";

/** A name from a description, as a string literal. This is the only way that one enters generated code. */
export function quote(name: string): string {
  return JSON.stringify(name);
}

/** A test for an object as JSON gives it. Written out at each place, it costs next to nothing. */
export function isPlainObject(variable: string): string {
  return `(${variable}?.constructor === Object)`;
}

/**
 * Declares a constructor of empty plain objects that have room for some members, so that they need not grow.
 * V8 goes by the assignments in a constructor's text, and by how much of that room its first few objects use.
 */
export function constructorCode(name: string, keys: readonly string[]): string {
  return `function ${name}(isSample) {
      if (isSample) { ${each(keys.slice(0, 64), (key) => `this[${quote(key)}] = null;`)} }
    }
    ${name}.prototype = Object.prototype;
    new ${name}(true);`;
}

/**
 * Declares a function that gives a field's number in a list, or -1. A `switch` on names compares them one by one,
 * and one on numbers jumps. Fields mostly come in the order of the description, so the function takes a guess first.
 */
export function numberingCode(name: string, list: string): string {
  return `const ${name}Names = ${list}.map((field) => field.name);
    const ${name}s = new Map(${name}Names.map((each, number) => [each, number]));
    const ${name} = (given, guess) =>
      guess < ${name}Names.length && ${name}Names[guess] === given ? guess : (${name}s.get(given) ?? -1);`;
}

/** Dates and times that are valid at a glance: every month has 28 days. */
const USUAL_DAY = String.raw`\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])`;
const usualDate = new RegExp(`^${USUAL_DAY}$`);
const usualDateTime = new RegExp(
  String.raw`^${USUAL_DAY}T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z|[+-]0\d:[03]0)?$`,
);

/** Tests for the commonest values, which their codecs would give back as they are, in both directions. */
const KEPT: { readonly [Name in Attribute["type"]]?: (variable: string) => string } = {
  string: (variable) => `typeof ${variable} === "string"`,
  boolean: (variable) => `typeof ${variable} === "boolean"`,
  integer: (variable) => `(Number.isSafeInteger(${variable}) && !Object.is(${variable}, -0))`,
  date: (variable) => `(typeof ${variable} === "string" && usualDate.test(${variable}))`,
  dateTime: (variable) => `(typeof ${variable} === "string" && usualDateTime.test(${variable}))`,
  json: (variable) => `isParsedJson(${variable}, depth)`,
};

/** A test for a value of an attribute that needs no codec. */
export function isKept({ type, many }: Attribute, variable: string): string {
  const test = many ? undefined : KEPT[type]?.(variable);
  return test ? `(${test} || ${variable} === null)` : `(${variable} === null)`;
}

/** One piece of code for each item. */
export function each<Item>(items: readonly Item[], code: (item: Item, index: number) => string): string {
  return items.map(code).join("\n");
}

/** Runs a function body that sees some values by name. Gives nothing where the runtime forbids generated code. */
export function evaluate<Result>(values: object, body: string): Result | undefined {
  const common = {
    isObject,
    isParsedJson,
    isPlain,
    toIri,
    toWireId,
    indexKey,
    isReferenceBy,
    usualDate,
    usualDateTime,
  };
  const scope = { ...common, ...values };
  try {
    // As constants, the values are compiled into the functions that use them.
    return new Function("scope", `"use strict";\nconst { ${Object.keys(scope)} } = scope;\n${body}`)(scope);
  } catch (error) {
    if (error instanceof EvalError) return undefined;
    throw error;
  }
}
