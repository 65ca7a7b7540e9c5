// The id codec, with short cuts for the commonest ids. Each gives what its namesake in `metatype/ids.ts` gives.
import * as codec from "../metatype/ids.ts";

/** Plain parts with single dots or slashes between, as in a DOI. That needs no escape. */
const SAFE = /^[\w-]+(?:[./][\w-]+){0,9}$/;

/** On a short id, a regular expression takes several times as long as this loop. */
export function isPlain(id: string): boolean {
  if (id.length > 10) return id[5] !== ":" && codec.isPlain(id);
  for (let at = 0; at < id.length; at++) {
    const code = id.charCodeAt(at);
    const letter = code | 32;
    // Digits, letters, `-` and `_`.
    if (!((code >= 48 && code <= 57) || (letter >= 97 && letter <= 122) || code === 45 || code === 95)) return false;
  }
  return id !== "";
}

/** A wire id as a record's id. */
export function toIri(base: string | undefined, id: string): string {
  if (base === undefined || codec.WEB_IRI.test(id)) return id;
  return SAFE.test(id) ? base + id : codec.toIri(base, id);
}

/** What a caller gave as a record's id, as a wire id. */
export function toWireId(base: string | undefined, id: string): string {
  if (base === undefined) return id;
  const isWireId = !codec.isUnder(base, id) && (codec.WEB_IRI.test(id) || isPlain(id));
  return isWireId ? id : codec.toWireId(base, id);
}
