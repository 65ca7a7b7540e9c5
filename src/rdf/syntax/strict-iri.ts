// The RDF syntaxes can spell some IRIs that RFC 3987 forbids, and a strict parser refuses a file that has one.
// The `validate-iri` package has this check, but its pattern nests repetitions and so can take exponential time.
import { addWarning, type Report } from "../../jsonapi/report.ts";

const USUAL = /^https?:\/\/[\w.-]+(?::\d+)?\/[\w./:=?&~-]*(?:#[\w./-]*)?$/;
const PARTS = /^[^:]+:(?:\/\/([^/?#]*))?([^?#]*)([^#]*)#?(.*)$/s;
const AUTHORITY = /^(?:[^@[\]]*@)?(?:\[(?:[\da-f:.]+|v[\da-f]+\.[^@[\]]+)\]|[^:@[\]]*)(?::\d*)?$/i;
const NEVER_ALLOWED = /%(?![\da-fA-F]{2})|[\p{Cc}\p{Noncharacter_Code_Point}\uFFF0-\uFFFD\u{E0000}-\u{E0FFF}]/u;

/** Tells the usual IRI, which needs no other check: a host and any port, then plain ASCII with at most one `#`. */
export function isUsualIri(iri: string): boolean {
  return USUAL.test(iri);
}

/** Tells whether an IRI that has passed `isIri` follows RFC 3987. Of an IPv6 address, only the characters are checked. */
function followsRfc(iri: string): boolean {
  const [, authority = "", path = "", query = "", fragment = ""] = PARTS.exec(iri) ?? [];
  return (
    !NEVER_ALLOWED.test(iri) &&
    AUTHORITY.test(authority) &&
    !/[#[\]]/.test(path + query + fragment) &&
    !/\p{Private_Use}/u.test(authority + path + fragment)
  );
}

/** Warns of an IRI that breaks RFC 3987. All such IRIs share one warning, which names the first. */
export function warnOfLaxIri(report: Report, iri: string, treatment: "read" | "written"): void {
  if (followsRfc(iri)) return;
  const detail = `An IRI breaks RFC 3987, such as by a second "#", a bracket or a stray "%". It is ${treatment} as it is, but a strict parser refuses it.`;
  addWarning(report, "invalid-rdf", detail, undefined, { node: iri });
}
