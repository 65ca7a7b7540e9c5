// The RDF syntaxes can spell some IRIs that RFC 3987 forbids, and a strict parser refuses a file that has one.
// So JSON-LD skips such an IRI, as its spec says, the other syntaxes read it with a warning, and every writer escapes it.
// The `validate-iri` package has the check, but its pattern nests repetitions and so can take exponential time.
import { addWarning, type Report } from "../../jsonapi/report.ts";

const COMMON = /^https?:\/\/[\w.-]+(?::\d+)?\/[\w./:=?&~-]*(?:#[\w./-]*)?$/;
const PARTS = /^([^:]+:)(?:\/\/([^/?#]*))?([^?#]*)([^#]*)(?:#(.*))?$/s;
const NEVER_ALLOWED = /%(?![\da-fA-F]{2})|[#[\]\p{Cc}\p{Noncharacter_Code_Point}\uFFF0-\uFFFD\u{E0000}-\u{E0FFF}]/gu;
const FUTURE_ADDRESS = /^\[v[\da-f]+\.[\w.~!$&'()*+,;=:-]+\]$/i;

/**
 * True for the common IRI, which needs no other check: a host and any port, then plain ASCII with at most one `#`.
 * To ask this first makes a conversion from N-Triples to N-Quads 1.7× as fast.
 */
export function isCommonIri(iri: string): boolean {
  return COMMON.test(iri);
}

/** Percent-encodes what RFC 3987 forbids in an IRI that has passed `isIri`. A valid IRI stays as it is. */
export function toStrictIri(iri: string): string {
  if (isCommonIri(iri)) return iri;
  const [, scheme = "", authority, path = "", query = "", fragment] = PARTS.exec(iri) ?? [];
  return [
    // `isIri` ignores case, and so takes the Kelvin sign and the long s for letters.
    scheme.normalize("NFKC"),
    authority === undefined ? "" : `//${escapeAuthority(authority)}`,
    escapePart(path),
    // Only a query may hold characters of private use.
    query.replace(NEVER_ALLOWED, encodeURIComponent),
    fragment === undefined ? "" : `#${escapePart(fragment)}`,
  ].join("");
}

function escapePart(part: string): string {
  return part.replace(NEVER_ALLOWED, encodeURIComponent).replace(/\p{Private_Use}/gu, encodeURIComponent);
}

function escapeAuthority(authority: string): string {
  const start = authority.lastIndexOf("@") + 1;
  const port = /:\d*$/.exec(authority.slice(start))?.[0] ?? "";
  const user = escapePart(authority.slice(0, start)).replace(/@(?!$)/g, "%40");
  const host = authority.slice(start, authority.length - port.length);
  return user + (isIpLiteral(host) ? host : escapePart(host).replaceAll(":", "%3A")) + port;
}

function isIpLiteral(host: string): boolean {
  return FUTURE_ADDRESS.test(host) || (/^\[[\da-f:.]+\]$/i.test(host) && URL.canParse(`http://${host}`));
}

const TREATMENTS = {
  read: "It is read as it is, but a strict parser refuses it.",
  written: "It is written with those characters percent-encoded, which makes it another IRI.",
};

/** Warns of an IRI that breaks RFC 3987. All such IRIs share one warning, which names the first. */
export function warnOfLaxIri(report: Report, iri: string, treatment: keyof typeof TREATMENTS): void {
  const detail = `An IRI breaks RFC 3987, such as by a second "#", a bracket or a stray "%". ${TREATMENTS[treatment]}`;
  addWarning(report, "invalid-rdf", detail, undefined, { node: iri });
}
