// RDF/XML, through rdfxml-streaming-parser. This module is loaded only when such a text is met.
import type { BlankNode, Literal, NamedNode, Quad } from "@rdfjs/types";
import { DataFactory } from "n3";
import { type IActiveTag, RdfXmlParser } from "rdfxml-streaming-parser";
import { fail, JsonApiError } from "../../jsonapi/error.ts";
import { show } from "../../jsonapi/json.ts";
import { exceeded } from "../../jsonapi/limits.ts";
import { addWarning, type Report } from "../../jsonapi/report.ts";
import { RDF } from "../../metatype/vocabulary.ts";
import { blankNode, compareText, freshNodes, TYPE } from "../terms.ts";
import { addQuad, messageOf, type Parsing, type PieceParser, parsedIri, spend } from "./syntax.ts";

/** What we use of the parser's XML reader, which it keeps private. */
interface XmlReader {
  ENTITIES: object;
  line: number;
  on(event: "comment", listener: (text: string) => void): void;
  on(event: "processinginstruction", listener: (instruction: { target: string; body: string }) => void): void;
  write(text: string): XmlReader;
  close(): void;
}

const SYNTAX_NAMES = new Set(["about", "resource", "datatype", "parseType"].map((name) => RDF + name));
const BUILT_IN = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }));

/**
 * Mends what the parser would get wrong in silence. It never notices a text that is cut off, keeps only the last
 * piece of a value that a comment or CDATA divides, and leaves an entity inside an entity as it is. The methods
 * below name the rest.
 */
class Parser extends RdfXmlParser {
  #parsing: Parsing;
  #depth = 0;
  #text = "";
  /** For each open tag inside an XML literal, the namespaces that the literal has declared there. */
  #literalScopes: ReadonlyMap<string, string>[] = [];
  /** While the start tag of a node is read, the property whose value it is. */
  #holder: IActiveTag | undefined;
  /** The open property that has an `rdf:type` attribute. */
  #typedProperty: IActiveTag | undefined;

  constructor(parsing: Parsing) {
    const fresh = freshNodes();
    const scope = fresh().value;
    const dataFactory = {
      ...DataFactory,
      namedNode: <Iri extends string>(iri: Iri) => parsedIri(parsing, iri, this.#xml.line),
      blankNode: (label?: string) => (label === undefined ? fresh() : blankNode(`${scope}_${label}`)),
    };
    super({ baseIRI: parsing.base, dataFactory, trackPosition: true, allowDuplicateRdfIds: true });
    this.#parsing = parsing;
  }

  get #xml(): XmlReader {
    return Reflect.get(this, "saxParser");
  }

  get #openTags(): IActiveTag[] {
    return Reflect.get(this, "activeTagStack");
  }

  #warn(detail: string): void {
    addWarning(this.#parsing.report, "not-carried", `RDF/XML: ${detail}`, undefined, { line: this.#xml.line });
  }

  /** Gives the XML reader, ready for the text. */
  open(): XmlReader {
    this.on("error", (error: Error) => {
      throw error;
    });
    this.#xml.on("comment", (comment) => this.#addToXmlLiteral(`<!--${comment}-->`));
    this.#xml.on("processinginstruction", ({ target, body }) =>
      this.#addToXmlLiteral(`<?${target}${body && ` ${body}`}?>`),
    );
    return this.#xml;
  }

  override push(quad: Quad): boolean {
    addQuad(this.#parsing, quad);
    return true;
  }

  protected override onTag(tag: XmlTag): void {
    this.#endText(true);
    if (++this.#depth > this.#parsing.limits.depth) exceeded(this.#parsing.limits, "depth");
    for (const [prefix, namespace] of Object.entries(tag.ns)) if (prefix) this.#parsing.prefixes.set(prefix, namespace);
    if (this.#openTags.at(-1)?.childrenStringTags) {
      const written = literalTag(tag, this.#literalScopes.at(-1) ?? new Map());
      this.#literalScopes.push(written.inner);
      super.onTag(written.tag);
      return;
    }
    // A document may be one node with no `rdf:RDF` around it. The parser would skip that node's attributes.
    if (this.#depth === 1 && tag.uri + tag.local !== `${RDF}RDF`)
      super.onTag({ ...tag, uri: RDF, local: "RDF", attributes: {} });
    super.onTag(normalTag(tag, this.#parsing.report));
  }

  protected override onTagResource(tag: XmlTag, active: IActiveTag, parent: IActiveTag, isRoot: boolean): void {
    this.#holder = parent;
    super.onTagResource(tag, active, parent, isRoot);
    this.#holder = undefined;
  }

  protected override onTagProperty(tag: XmlTag, active: IActiveTag, parent: IActiveTag): void {
    // The parser reads `xml:base` only on a node.
    const base = xmlAttributeOf(tag, XML, "base");
    if (base !== undefined) active.baseIRI = this.valueToUri(base, active).value;
    if (xmlAttributeOf(tag, RDF, "type") !== undefined) this.#typedProperty = active;
    super.onTagProperty(tag, active, parent);
    if (active.childrenTagsToTripleTerms && !active.rdfVersion)
      this.#warn('a triple term is skipped, since no rdf:version="1.2" is stated.');
  }

  /** The parser reads `its:dir` only under RDF 1.2. */
  override createLiteral(value: string, active: IActiveTag): Literal {
    if (active.direction && !active.datatype && !(active.rdfVersion && active.language))
      this.#warn('a direction is skipped, since it needs a language and rdf:version="1.2".');
    return super.createLiteral(value, active);
  }

  protected override emitTriple(
    subject: Quad["subject"],
    predicate: Quad["predicate"],
    object: Quad["object"],
    statement?: NamedNode,
    tripleTerms?: Quad[],
    reifier?: NamedNode | BlankNode,
  ): void {
    if (SYNTAX_NAMES.has(predicate.value))
      this.#warn(`<${predicate.value}> stands where it has no meaning, and is read as a property.`);
    // An `rdf:type` attribute holds an IRI. On a property, the parser would make it a literal.
    if (this.#typedProperty && predicate.value === TYPE && object.termType === "Literal") {
      super.emitTriple(subject, predicate, this.valueToUri(object.value, this.#typedProperty), undefined, tripleTerms);
      this.#typedProperty = undefined;
      return;
    }
    // An `rdf:ID` on a property names that one triple. The parser would add the type and attributes of its value.
    if (this.#holder && predicate !== this.#holder.predicate)
      super.emitTriple(subject, predicate, object, undefined, tripleTerms);
    else super.emitTriple(subject, predicate, object, statement, tripleTerms, reifier);
  }

  protected override onCloseTag(): void {
    this.#endText(false);
    this.#depth--;
    this.#literalScopes.pop();
    super.onCloseTag();
  }

  protected override onText(text: string): void {
    this.#text += text;
  }

  #addToXmlLiteral(markup: string): void {
    if (!this.#openTags.at(-1)?.childrenStringTags) return;
    this.#endText(false);
    super.onText(markup);
  }

  #endText(beforeChild: boolean): void {
    const text = this.#text;
    const open = this.#openTags.at(-1);
    this.#text = "";
    if (text === "" || !open) return;
    if (open.childrenStringTags) super.onText(escapeText(text));
    else if (open.predicate && !open.hadChildren && !beforeChild) super.onText(text);
    else if (text.trim() !== "")
      this.#warn('text is skipped where no literal can stand. Text with markup needs rdf:parseType="Literal".');
  }

  /** Only entities whose text stands in the document are known. An external one stays undefined, so its use is an error. */
  protected override onDoctype(doctype: string): void {
    const declared = new Map(
      Array.from(doctype.matchAll(/<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)')\s*>/g), ([, name = "", a, b]) => [
        name,
        a ?? b ?? "",
      ]),
    );
    if (/<!ATTLIST[^<>"']*["']/.test(doctype))
      this.#warn("the default values that the DTD gives attributes are skipped.");
    const texts = new Map(BUILT_IN);
    const expand = (name: string, depth: number): string => {
      if (name.startsWith("#")) return String.fromCodePoint(Number(`0${name.slice(1)}`));
      if (depth > 32) fail("invalid-rdf", `The entity &${name}; contains itself, or nests too deep.`, "");
      const source = declared.get(name);
      if (source?.includes("<")) this.#warn(`the markup in the entity &${name}; is read as plain text.`);
      const text = texts.get(name) ?? source?.replace(/&([^;&\s]+);/g, (_, inner) => expand(inner, depth + 1));
      if (text === undefined) return fail("invalid-rdf", `The entity &${name}; is not defined in the document.`, "");
      texts.set(name, text);
      // An entity is short for an IRI or a phrase, so its uses get far less room than the text itself.
      spend(this.#parsing, text.length * 4);
      return text;
    };
    for (const name of declared.keys()) Object.defineProperty(this.#xml.ENTITIES, name, { get: () => expand(name, 0) });
  }
}

/** Starts to parse RDF/XML. Nothing is fetched. */
export function startRdfXml(parsing: Parsing): PieceParser {
  const xml = new Parser(parsing).open();
  return { write: (text) => withClearFaults(() => xml.write(text)), end: () => withClearFaults(() => xml.close()) };
}

function withClearFaults(step: () => void): void {
  try {
    step();
  } catch (error) {
    if (error instanceof JsonApiError) throw error;
    const message = messageOf(error)
      .replace(/^(\d+):(\d+):/, "Line $1 column $2:")
      .slice(0, 300);
    const cut = /unclosed tag|unexpected end/.test(message) ? ", and seems to be cut off" : "";
    fail("invalid-rdf", `The text is not valid RDF/XML${cut}: ${message}`, "");
  }
}

// What the RDF/XML parser is handed for a start tag, and how a start tag is written inside an XML literal.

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
interface XmlTag extends Name {
  attributes: { [name: string]: XmlAttribute };
  /** The namespaces that this tag declares, by prefix. */
  ns: { [prefix: string]: string };
  isSelfClosing: boolean;
}

/** The namespace of `xml:base` and `xml:lang`. */
const XML = "http://www.w3.org/XML/1998/namespace";
const ITS = "http://www.w3.org/2005/11/its";
const XMLNS = "http://www.w3.org/2000/xmlns/";

/**
 * The attributes that old documents write with no namespace (RDF/XML, section 6.1.4). That section names `type` too,
 * but feeds put it on text, as in `type="html"`, and reading it as a class would lose the text.
 */
const UNQUALIFIED = ["ID", "about", "resource", "parseType"];
const PARSE_TYPES = ["Resource", "Collection", "Literal", "Triple"];

/** The value of an attribute, by its namespace and its local name. */
function xmlAttributeOf(tag: XmlTag, namespace: string, name: string): string | undefined {
  return Object.values(tag.attributes).find(({ uri, local }) => uri === namespace && local === name)?.value;
}

/** The tag with its attributes in the spelling and the order that the parser reads rightly. */
function normalTag(tag: XmlTag, report: Report): XmlTag {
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
function escapeText(text: string): string {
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
function literalTag(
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
