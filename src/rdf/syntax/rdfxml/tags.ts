// What the RDF/XML parser is handed for a start tag, and how a start tag is written inside an XML literal.
import { show } from "../../../jsonapi/json.ts";
import { addWarning, type Report } from "../../../jsonapi/report.ts";
import { RDF } from "../../../metatype/vocabulary.ts";
import { compareText } from "../../terms.ts";

interface Name {
  /** As it is written, with its prefix. */
  name: string;
  prefix: string;
  local: string;
  /** The namespace. It is empty where there is none. */
  uri: string;
}

interface XmlAttribute extends Name {
  value: string;
}

/** A start tag, as the XML reader gives it. */
export interface XmlTag extends Name {
  attributes: { [name: string]: XmlAttribute };
  /** The namespaces that this tag declares, by prefix. */
  ns: { [prefix: string]: string };
  isSelfClosing: boolean;
}

/** The namespace of `xml:base` and `xml:lang`. */
export const XML = "http://www.w3.org/XML/1998/namespace";
const ITS = "http://www.w3.org/2005/11/its";
const XMLNS = "http://www.w3.org/2000/xmlns/";

/**
 * The attributes that old documents write with no namespace (RDF/XML, section 6.1.4). That section names `type` too,
 * but feeds put it on text, as in `type="html"`, and reading it as a class would lose the text.
 */
const UNQUALIFIED = ["ID", "about", "resource", "parseType"];
const PARSE_TYPES = ["Resource", "Collection", "Literal", "Triple"];

/** The value of an attribute, by its namespace and its local name. */
export function xmlAttributeOf(tag: XmlTag, namespace: string, name: string): string | undefined {
  return Object.values(tag.attributes).find(({ uri, local }) => uri === namespace && local === name)?.value;
}

/** The tag with its attributes in the spelling and the order that the parser reads rightly. */
export function normalTag(tag: XmlTag, report: Report): XmlTag {
  const given = Object.values(tag.attributes);
  const unqualified = given.some(({ uri }) => uri === RDF) ? [] : UNQUALIFIED;
  const attributes = given.map((attribute) => normalAttribute(attribute, unqualified, report));
  attributes.sort((a, b) => rankOf(a) - rankOf(b));
  return { ...tag, attributes: Object.fromEntries(attributes.map((attribute) => [attribute.name, attribute])) };
}

function normalAttribute(attribute: XmlAttribute, unqualified: readonly string[], report: Report): XmlAttribute {
  const { local, value } = attribute;
  const uri = attribute.uri === "" && unqualified.includes(local) ? RDF : attribute.uri;
  if (uri === "" && !/^xml/i.test(local))
    addWarning(report, "not-carried", `RDF/XML: the attribute ${show(local)} has no namespace, and is skipped.`);
  if (uri !== RDF || local !== "parseType" || PARSE_TYPES.includes(value)) return { ...attribute, uri };
  // Section 7.2.20 says so, but such a value is mostly a mistake.
  addWarning(report, "invalid-rdf", `RDF/XML: the rdf:parseType ${show(value)} is unknown, and is read as "Literal".`);
  return { ...attribute, uri, value: "Literal" };
}

/** XML gives attributes no order, but the parser acts on each as it meets it. So one that steers others comes first. */
function rankOf({ uri, local }: XmlAttribute): number {
  if (uri === XML || uri === ITS) return 0;
  if (uri !== RDF) return 2;
  if (["version", "ID", "annotation", "annotationNodeID"].includes(local)) return 0;
  return ["resource", "nodeID", "datatype", "parseType"].includes(local) ? 1 : 2;
}

/** Escapes the text of an XML literal. */
export function escapeText(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;").replaceAll("\r", "&#xD;");
}

function escapeAttribute(text: string): string {
  return text
    .replaceAll("&", "&amp;")
    .replaceAll("<", "&lt;")
    .replaceAll('"', "&quot;")
    .replace(/[\t\n\r]/g, (char) => `&#x${char.charCodeAt(0).toString(16).toUpperCase()};`);
}

/**
 * A tag inside an XML literal, which must stand on its own: values are escaped, and each namespace that the tag uses
 * is declared. `outer` holds the namespaces that the literal has declared around it, and `inner` adds the tag's.
 */
export function literalTag(
  tag: XmlTag,
  outer: ReadonlyMap<string, string>,
): { tag: XmlTag; inner: ReadonlyMap<string, string> } {
  const inner = new Map([...outer, ...Object.entries(tag.ns)]);
  const given = Object.values(tag.attributes);
  const declarations: XmlAttribute[] = [];
  for (const { prefix, uri } of [tag, ...given.filter((attribute) => attribute.prefix !== "")]) {
    if (uri === XML || uri === XMLNS || (inner.get(prefix) ?? "") === uri) continue;
    inner.set(prefix, uri);
    const name = prefix === "" ? "xmlns" : `xmlns:${prefix}`;
    declarations.push({ name, prefix: "xmlns", local: prefix, uri: XMLNS, value: uri });
  }
  declarations.sort((a, b) => compareText(a.name, b.name));
  const escaped = [...declarations, ...given].map((each) => [
    each.name,
    { ...each, value: escapeAttribute(each.value) },
  ]);
  return { tag: { ...tag, attributes: Object.fromEntries(escaped) }, inner };
}
