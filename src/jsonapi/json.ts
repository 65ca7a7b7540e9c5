import { ExactNumber } from "./text/exact-number.ts";

/** An object whose members are not checked yet. */
export type Members = { [name: string]: unknown };

/** One step of a JSON Pointer. */
export type Token = string | number;

/** True for a JSON object. */
export function isObject(value: unknown): value is Members {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof ExactNumber);
}

/** True for an object or a function that has a member, its own or an inherited one. */
export function hasMember<Key extends PropertyKey>(value: unknown, key: Key): value is { [Name in Key]: unknown } {
  return ((typeof value === "object" && value !== null) || typeof value === "function") && key in value;
}

/** The members of a JSON object. Any other value has none. */
export function membersOf(value: unknown): Members {
  return isObject(value) ? value : {};
}

/** True for a promise, of any library. */
export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && typeof value.then === "function";
}

/** PHP writes an empty map as `[]`. */
export function isEmptyArray(value: unknown): value is [] {
  return Array.isArray(value) && value.length === 0;
}

/** True for an array of strings. */
export function isStrings(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((item) => typeof item === "string");
}

/** Sets a member whose name comes from outside. Plain assignment to `__proto__` would swap the prototype. */
export function put<Value>(object: { [name: string]: Value }, name: string, value: Value): void {
  if (name !== "__proto__") object[name] = value;
  else Object.defineProperty(object, name, { value, enumerable: true, writable: true, configurable: true });
}

/** Gets a member whose name comes from outside, so that `constructor` finds nothing inherited. */
export function own<Value>(object: { readonly [name: string]: Value } | undefined, name: string): Value | undefined {
  return object && Object.hasOwn(object, name) ? object[name] : undefined;
}

/** Gets a map's value for a key, which it first makes if the key is new. */
export function ensure<Key, Value>(
  map: { get(key: Key): Value | undefined; set(key: Key, value: Value): unknown },
  key: Key,
  create: () => Value,
): Value {
  let value = map.get(key);
  if (value === undefined) {
    value = create();
    map.set(key, value);
  }
  return value;
}

/** The items of a value that is one, many or none. */
export function listOf<Item>(value: Item | readonly Item[] | null | undefined): readonly Item[] {
  if (value === null || value === undefined) return [];
  // `Array.isArray` does not narrow a readonly array out of the union.
  return Array.isArray(value) ? value : [value as Item];
}

/** Joins tokens to a JSON Pointer (RFC 6901). */
export function pointer(tokens: readonly Token[]): string {
  return tokens.map((token) => `/${String(token).replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");
}

/** A short account of a value, for a message. */
export function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 80 ? `${value.slice(0, 80)}…` : value);
  if (Array.isArray(value)) return "an array";
  if (typeof value === "function") return "a function";
  if (isPromise(value)) return "a promise";
  if (isObject(value)) return "an object";
  return value === undefined ? "nothing" : String(value).slice(0, 80);
}

/** Compares two JSON values, whatever the order of their keys. Past `depth` they count as different. */
export function sameJson(a: unknown, b: unknown, depth = 1000): boolean {
  if (Object.is(a, b)) return true;
  if (!a || !b || typeof a !== "object" || typeof b !== "object") return false;
  if (depth === 0 || Array.isArray(a) !== Array.isArray(b)) return false;
  const members = Object.entries(a);
  return (
    members.length === Object.keys(b).length &&
    members.every(([name, value]) => Object.hasOwn(b, name) && sameJson(value, Reflect.get(b, name), depth - 1))
  );
}

/**
 * Gives a value as plain JSON: itself where it is that already, else a copy in which `toJSON` has
 * been applied. Gives nothing for what JSON would garble (`NaN`, a `Map`), or for what nests past
 * `depth`, as a cycle does.
 */
export function plainJson(value: unknown, depth: number): unknown {
  if (typeof value === "string" || typeof value === "boolean" || value === null) return value;
  if (typeof value === "number") return Number.isFinite(value) ? value : undefined;
  if (typeof value === "bigint")
    return Number.isSafeInteger(Number(value)) ? Number(value) : new ExactNumber(`${value}`);
  if (value instanceof ExactNumber) return value;
  if (depth <= 0) return undefined;
  if (Array.isArray(value)) return plainArray(value, depth - 1);
  if (!isObject(value)) return undefined;
  if (typeof value.toJSON === "function") return plainJson(value.toJSON() ?? undefined, depth - 1);
  return Symbol.toStringTag in value ? undefined : plainObject(value, depth - 1);
}

function plainArray(array: unknown[], depth: number): unknown[] | undefined {
  let result = array;
  for (let index = 0; index < array.length; index++) {
    const plain = plainJson(array[index], depth);
    if (plain === undefined) return undefined;
    if (plain === array[index]) continue;
    if (result === array) result = [...array];
    result[index] = plain;
  }
  return result;
}

function plainObject(object: Members, depth: number): Members | undefined {
  let result = object;
  for (const name in object) {
    const member = object[name];
    if (member === undefined) continue;
    const plain = plainJson(member, depth);
    if (plain === undefined) return undefined;
    if (plain === member) continue;
    if (result === object) result = { ...object };
    put(result, name, plain);
  }
  return result;
}
