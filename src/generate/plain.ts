// The test for an object as JSON gives it, as a function and as source text for generated code.
import type { Members } from "../jsonapi/json.ts";

export function isPlainObject(value: unknown): value is Members {
  return value !== undefined && value !== null && value.constructor === Object;
}

/** Written out at each place, the test costs next to nothing. With `?.` it would cost more. */
export function plainObjectTest(variable: string): string {
  return `(${variable} !== undefined && ${variable} !== null && ${variable}.constructor === Object)`;
}
