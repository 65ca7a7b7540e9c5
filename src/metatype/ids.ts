// The id codec: the one place that turns wire ids into IRIs and back. See `spec-notes/ids.md`.

const IRI = /^[a-z][a-z\d+.-]*:[^\0- <>"{}|\\^`\p{Surrogate}]*$/iu;

/** `a:b` is a fine local id and a fine IRI. On the wire, only these count as IRIs without angle brackets. */
const EVIDENT_SCHEME = /^(?:[a-z][a-z\d+.-]*:\/\/|(?:urn|mailto|tag|did|doi|tel|geo|info|data|file|ark):)/i;

/** The usual IRI, which is quick to tell: of the web, and in ASCII. Its scheme is evident. */
const WEB_IRI = /^https?:\/\/[!#-;=?-[\]_a-z~]*$/;

/** What RFC 3987 does not allow in a path, the percent sign, and the dots of a `.` or `..` segment. */
const UNSAFE = /[^\w\-.~!$&'()*+,;=:@/\p{L}\p{N}\p{M}]|(?<=(?:^|\/)\.?)\.(?=\.?(?:\/|$))/gu;

/** The rest of the IRI for the empty id. No other id gives it, and the base itself stays free to name a resource. */
const EMPTY = "?";

/** True if the text is an absolute IRI that every RDF syntax can write. */
export function isIri(text: string): boolean {
  return WEB_IRI.test(text) || IRI.test(text);
}

/** True for an id of letters, digits, `-` and `_`, which needs no escape and is no IRI itself. Nearly every id is one. */
export function isPlain(id: string): boolean {
  return /^[\w-]+$/.test(id);
}

/** True if an id names a blank node. */
export function isBlank(id: string): boolean {
  return id.length > 2 && id[0] === "_" && id[1] === ":";
}

/** True if the text has no lone surrogate, which no IRI, URL or RDF literal can hold. */
export function isWellFormed(text: string): boolean {
  return !/\p{Surrogate}/u.test(text);
}

/** The IRI that a wire id spells out, if it is a whole one. */
export function wholeIri(id: string): string | undefined {
  if (!id.startsWith("<") || !id.endsWith(">")) return EVIDENT_SCHEME.test(id) && isIri(id) ? id : undefined;
  const iri = id.slice(1, -1);
  return isIri(iri) && !EVIDENT_SCHEME.test(iri) ? iri : undefined;
}

/** Escapes any text so that it can end an IRI. */
export function escapeLocal(id: string): string {
  const escapeChar = (char: string): string => {
    if (char === ".") return "%2E";
    // A lone surrogate has no UTF-8. Its escape is one that does not decode, so such an id comes back as a whole IRI.
    return isWellFormed(char) ? encodeURIComponent(char) : char.charCodeAt(0).toString(16).replace(/../g, "%$&");
  };
  return id === "" ? EMPTY : id.replace(UNSAFE, escapeChar);
}

/** The inverse of `escapeLocal`. Gives nothing for text that `escapeLocal` would not have written. */
export function unescapeLocal(rest: string): string | undefined {
  const id = rest === EMPTY ? "" : percentDecode(rest);
  return id !== undefined && escapeLocal(id) === rest ? id : undefined;
}

/** Undoes percent-encoding. Gives nothing where the escapes are not UTF-8. */
export function percentDecode(text: string): string | undefined {
  try {
    return decodeURIComponent(text);
  } catch {
    return undefined;
  }
}

/** A wire id as a record's id. */
export function toIri(base: string | undefined, id: string): string {
  if (base === undefined) return id;
  if (isPlain(id)) return base + id;
  return WEB_IRI.test(id) || isBlank(id) ? id : (wholeIri(id) ?? base + escapeLocal(id));
}

/** A record's id as a wire id. */
export function toId(base: string | undefined, iri: string): string {
  if (base === undefined) return iri;
  if (iri.startsWith(base)) {
    const rest = iri.slice(base.length);
    if (isPlain(rest)) return rest;
    const id = unescapeLocal(rest);
    if (id !== undefined && !isBlank(id) && wholeIri(id) === undefined) return id;
  }
  return EVIDENT_SCHEME.test(iri) || !isIri(iri) ? iri : `<${iri}>`;
}

/** Joins the parts of a composite id. */
export function joinId(parts: readonly string[]): string {
  return parts.map((part) => part.replace(/[%,]/g, encodeURIComponent)).join(",");
}

/** The inverse of `joinId`. */
export function splitId(id: string): string[] {
  return id.split(",").map((part) => part.replace(/%2[5C]/g, decodeURIComponent));
}

/** What a caller gave as a record's id, in the form that a record read from the wire would have. */
export function toRecordId(base: string | undefined, id: string): string {
  return base === undefined || isIri(id) ? id : toIri(base, id);
}

/** What a caller gave as a record's id, as a wire id. */
export function toWireId(base: string | undefined, id: string): string {
  // Most ids that do not lie under the base are web IRIs, which go out as they are.
  if (base === undefined || (!id.startsWith(base) && WEB_IRI.test(id))) return id;
  return toId(base, toRecordId(base, id));
}
