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
const ESCAPED_SPACE = /\\u(?:00a0|1680|20[025][\da-f]|3000|feff)/i;

/** Makes the mask for a JSON text. Where the text has no such space, it copies nothing. */
export function spaceMaskFor(json: string): SpaceMask {
  if (json.search(WIDE_SPACE) < 0 && !ESCAPED_SPACE.test(json))
    return { hide: (value) => value, restore: (value) => value };
  const word = `${freshNodes()().value}x`;
  const hidden = new RegExp(`${word}(\\d+)x`, "g");
  return {
    hide: (value) => mapStrings(value, (text) => text.replace(WIDE_SPACE, (space) => `${word}${space.charCodeAt(0)}x`)),
    restore: (value) => mapStrings(value, (text) => text.replace(hidden, (_, code) => String.fromCharCode(code))),
  };
}

function mapStrings(value: unknown, map: (text: string) => string): unknown {
  if (typeof value === "string") return map(value);
  if (Array.isArray(value)) return value.map((item) => mapStrings(item, map));
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [map(key), mapStrings(member, map)]));
}
