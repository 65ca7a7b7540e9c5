import { isObject } from "../jsonapi/json.ts";
import { indexKey } from "../metatype/identity.ts";
import { isReferenceBy } from "../metatype/records.ts";
import { USUAL_DATE, USUAL_DATE_TIME } from "./dates.ts";
import { toIri, toWireId, WEB_IRI } from "./ids.ts";

/** A name from a description, as a string literal. This is the only way that one enters generated code. */
export function quote(name: string): string {
  return JSON.stringify(name);
}

/**
 * Declares a constructor of empty plain objects that have room for some members, so that they need not grow.
 * V8 goes by the assignments in a constructor's text, even if they never run, and by how much of that room its first
 * few objects use. So one sample object fills all the room.
 */
export function constructorCode(name: string, keys: readonly string[]): string {
  const assignments = (target: string): string => each(keys.slice(0, 64), (key) => `${target}[${quote(key)}] = null;`);
  return `function ${name}() {
      if (false) { ${assignments("this")} }
    }
    ${name}.prototype = Object.prototype;
    { const sample = new ${name}(); ${assignments("sample")} }`;
}

/** One piece of code for each item. */
export function each<Item>(items: readonly Item[], code: (item: Item, index: number) => string): string {
  return items.map(code).join("\n");
}

/** Runs a function body that sees some values by name. Gives nothing where the runtime forbids generated code. */
export function evaluate<Result>(values: object, body: string): Result | undefined {
  const common = { isObject, toIri, toWireId, indexKey, isReferenceBy, WEB_IRI, USUAL_DATE, USUAL_DATE_TIME };
  const scope = { ...common, ...values };
  try {
    // As constants, the values are compiled into the functions that use them.
    return new Function("scope", `"use strict";\nconst { ${Object.keys(scope)} } = scope;\n${body}`)(scope);
  } catch (error) {
    if (error instanceof EvalError) return undefined;
    throw error;
  }
}
