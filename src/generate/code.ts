import { isObject } from "../jsonapi/json.ts";
import { entryAt, indexKey, putEntry, slotOf } from "../metatype/identity.ts";
import { isPlain as matchesPlain, toIri, toWireId } from "../metatype/ids.ts";
import type { Attribute } from "../metatype/model.ts";
import { isReferenceBy } from "../metatype/records.ts";
import { isParsedJson } from "./parsed-json.ts";

/** `isPlain`. On a short id, a regular expression takes several times as long as this loop. */
export function isPlain(id: string): boolean {
  if (id.length > 10) return id[5] !== ":" && matchesPlain(id);
  for (let at = 0; at < id.length; at++) {
    const code = id.charCodeAt(at);
    const letter = code | 32;
    // Digits, letters, `-` and `_`.
    if (!((code >= 48 && code <= 57) || (letter >= 97 && letter <= 122) || code === 45 || code === 95)) return false;
  }
  return id !== "";
}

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

/** Tests for the commonest values, which their codecs would give back as they are, in both directions. */
const KEPT: { readonly [Name in Attribute["type"]]?: (variable: string) => string } = {
  string: (variable) => `typeof ${variable} === "string"`,
  boolean: (variable) => `typeof ${variable} === "boolean"`,
  integer: (variable) => `(Number.isSafeInteger(${variable}) && !Object.is(${variable}, -0))`,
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
    slotOf,
    entryAt,
    putEntry,
    isReferenceBy,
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
