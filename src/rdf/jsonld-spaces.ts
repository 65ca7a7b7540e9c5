// An IRI may hold a space such as U+00A0 or U+3000, but the `jsonld` package takes such an IRI for a
// relative one and garbles it. So those spaces pass through that package as words.
import { isObject } from "../jsonapi/json.ts";
import { freshNodes } from "./terms.ts";

/** Hides the spaces in a JSON value, and brings them back. */
export interface SpaceMask {
  hide(value: unknown): unknown;
  restore(value: unknown): unknown;
}

const WIDE_SPACE = /[^\S\0- ]/g;

/** Makes a mask. Until it meets such a space, it copies nothing. */
export function createSpaceMask(): SpaceMask {
  const word = `${freshNodes()().value}x`;
  const hidden = new RegExp(`${word}(\\d+)x`, "g");
  let used = false;
  return {
    hide(value) {
      if (!someString(value, (text) => text.search(WIDE_SPACE) >= 0)) return value;
      used = true;
      return mapStrings(value, (text) => text.replace(WIDE_SPACE, (space) => `${word}${space.charCodeAt(0)}x`));
    },
    restore: (value) =>
      used ? mapStrings(value, (text) => text.replace(hidden, (_, code) => String.fromCharCode(code))) : value,
  };
}

/** Tells whether any key or string in a JSON value passes a test. */
function someString(value: unknown, test: (text: string) => boolean): boolean {
  if (typeof value === "string") return test(value);
  if (Array.isArray(value)) return value.some((item) => someString(item, test));
  return isObject(value) && Object.keys(value).some((key) => test(key) || someString(value[key], test));
}

/** Copies a JSON value with each key and string changed. */
export function mapStrings(value: unknown, map: (text: string) => string): unknown {
  if (typeof value === "string") return map(value);
  if (Array.isArray(value)) return value.map((item) => mapStrings(item, map));
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [map(key), mapStrings(member, map)]));
}
