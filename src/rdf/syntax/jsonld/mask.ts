// An IRI may hold a space such as U+00A0 or U+3000, but the `jsonld` package takes such an IRI for a
// relative one and garbles it. It also drops `:80` and `:443` from an IRI that it resolves. So those spaces, and
// the colon of such a port, pass through that package as words.
import { isObject } from "../../../jsonapi/json.ts";
import { freshNodes } from "../../terms.ts";

/** Hides those characters in a JSON value, and brings them back. */
export interface IriMask {
  hide(value: unknown): unknown;
  restore(value: unknown): unknown;
}

const GARBLED = /[^\S\0- ]|:(?=(?:80|443)(?:[/?#]|$))(?<=^https?:\/\/[^/?#]*:)/g;

/** Makes a mask. Until it meets such a character, it copies nothing. */
export function createIriMask(): IriMask {
  const word = `${freshNodes()().value}x`;
  const hidden = new RegExp(`${word}(\\d+)x`, "g");
  let used = false;
  return {
    hide(value) {
      if (!someString(value, (text) => text.search(GARBLED) >= 0)) return value;
      used = true;
      return mapStrings(value, (text) => text.replace(GARBLED, (char) => `${word}${char.charCodeAt(0)}x`));
    },
    restore: (value) =>
      used ? mapStrings(value, (text) => text.replace(hidden, (_, code) => String.fromCharCode(code))) : value,
  };
}

/** True if any key or string in a JSON value passes a test. */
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
