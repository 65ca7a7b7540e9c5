// RDF/XML, through rdfxml-streaming-parser. This module is loaded only when such a text is met.
import type { BlankNode, Literal, NamedNode, Quad } from "@rdfjs/types";
import { DataFactory } from "n3";
import { type IActiveTag, RdfXmlParser } from "rdfxml-streaming-parser";
import { fail, JsonApiError } from "../../../jsonapi/error.ts";
import { exceeded } from "../../../jsonapi/limits.ts";
import { addWarning } from "../../../jsonapi/report.ts";
import { RDF } from "../../../metatype/vocabulary.ts";
import { blankNode, freshNodes, TYPE } from "../../terms.ts";
import { addQuad, messageOf, type Parsing, type PieceParser, parsedIri, spend } from "../syntax.ts";
import { escapeText, literalTag, normalTag, XML, type XmlTag, xmlAttributeOf } from "./tags.ts";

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
