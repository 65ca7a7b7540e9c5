// The id codec, with short cuts for the commonest ids. Each gives what its namesake in `metatype/ids.ts` gives.
import * as codec from "../metatype/ids.ts";

/** Plain parts with single dots or slashes between, as in a DOI. That needs no escape. */
const SAFE = /^[\w-]+(?:[./][\w-]+){0,9}$/;

/** The characters of a web IRI: the commonest, which take few comparisons to tell, the others, and both. */
const COMMON = "[--:a-z]";
const OTHER = String.raw`[!#-,;=?-[\]_~]`;
const ANY = String.raw`[!#-;=?-[\]_a-z~]`;

/** Matches what its namesake does. It is quicker, since it takes the common characters at the start four at a step. */
export const WEB_IRI = new RegExp(`^https?://(?:${COMMON.repeat(4)})*${`${COMMON}?`.repeat(3)}(?:$|${OTHER}${ANY}*$)`);

/** On an id up to this length, a loop is quicker than a regular expression. */
const SHORT = 10;

function isShortAndPlain(id: string): boolean {
  if (id.length > SHORT) return false;
  for (let at = 0; at < id.length; at++) {
    const code = id.charCodeAt(at);
    const letter = code | 32;
    // Digits, letters, `-` and `_`.
    if (!((code >= 48 && code <= 57) || (letter >= 97 && letter <= 122) || code === 45 || code === 95)) return false;
  }
  return id !== "";
}

/** Tells a long id with a colon where `http:` or `https:` has it. Only `WEB_IRI` is then worth trying. */
function mayBeWebIri(id: string): boolean {
  return id.length > SHORT && (id.charCodeAt(5) === 58 || id.charCodeAt(4) === 58);
}

/** A wire id as a record's id. */
export function toIri(base: string | undefined, id: string): string {
  if (base === undefined) return id;
  if (mayBeWebIri(id)) return WEB_IRI.test(id) ? id : codec.toIri(base, id);
  return isShortAndPlain(id) || SAFE.test(id) ? base + id : codec.toIri(base, id);
}

/** What a caller gave as a record's id, as a wire id. */
export function toWireId(base: string | undefined, id: string): string {
  if (base === undefined) return id;
  const isWireId = mayBeWebIri(id)
    ? !codec.isUnder(base, id) && WEB_IRI.test(id)
    : isShortAndPlain(id) || codec.isPlain(id);
  return isWireId ? id : codec.toWireId(base, id);
}
