import { isObject } from "../jsonapi/json.ts";
import { entryAt, indexKey, putEntry, slotOf } from "../metatype/identity.ts";
import { isPlain, toIri, toWireId } from "../metatype/ids.ts";
import { isReferenceBy } from "../metatype/records.ts";

/** What all generated code sees. */
const COMMON = { isObject, isPlain, toIri, toWireId, indexKey, slotOf, entryAt, putEntry, isReferenceBy };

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

/** One piece of code for each item. */
export function each<Item>(items: readonly Item[], code: (item: Item, index: number) => string): string {
  return items.map(code).join("\n");
}

/** Runs a function body that sees some values by name. Gives nothing where the runtime forbids generated code. */
export function evaluate<Result>(values: object, body: string): Result | undefined {
  const scope = { ...COMMON, ...values };
  try {
    // As constants, the values are compiled into the functions that use them.
    return new Function("scope", `"use strict";\nconst { ${Object.keys(scope)} } = scope;\n${body}`)(scope);
  } catch (error) {
    if (error instanceof EvalError) return undefined;
    throw error;
  }
}
