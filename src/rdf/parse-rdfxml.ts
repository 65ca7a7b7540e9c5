// RDF/XML, through rdfxml-streaming-parser. This module is loaded only when such a text is met.
import type { Quad } from "@rdfjs/types";
import { DataFactory } from "n3";
import { RdfXmlParser } from "rdfxml-streaming-parser";
import { fail, JsonApiError } from "../jsonapi/error.ts";
import { exceeded } from "../jsonapi/limits.ts";
import { addQuad, messageOf, type Parsing, parsedIri, spend } from "./syntax.ts";
import { blankNode, freshNodes } from "./terms.ts";

type Tag = Parameters<RdfXmlParser["onTag"]>[0];

/** What we use of the parser's XML reader, which it keeps private. */
interface XmlReader {
  ENTITIES: object;
  line: number;
  write(text: string): XmlReader;
  close(): void;
}

const BUILT_IN = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }));

/**
 * Mends what the parser would get wrong in silence: it never notices a text that is cut off, it
 * keeps only the last piece of a value that a comment or CDATA divides, it leaves an entity
 * inside an entity as it is, and it unescapes the text of an XML literal.
 */
class Parser extends RdfXmlParser {
  #parsing: Parsing;
  #depth = 0;
  #text = "";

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

  parse(text: string): void {
    this.on("error", (error: Error) => {
      throw error;
    });
    this.#xml.write(text).close();
  }

  override push(quad: Quad): boolean {
    addQuad(this.#parsing, quad);
    return true;
  }

  protected override onTag(tag: Tag): void {
    this.#endText();
    if (++this.#depth > this.#parsing.limits.depth) exceeded(this.#parsing.limits, "depth");
    for (const [prefix, namespace] of Object.entries(tag.ns)) if (prefix) this.#parsing.prefixes.set(prefix, namespace);
    super.onTag(tag);
  }

  protected override onCloseTag(): void {
    this.#endText();
    this.#depth--;
    super.onCloseTag();
  }

  protected override onText(text: string): void {
    this.#text += text;
  }

  #endText(): void {
    const inXmlLiteral = Reflect.get(this, "activeTagStack").at(-1)?.childrenStringTags !== undefined;
    const text = inXmlLiteral
      ? this.#text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;")
      : this.#text;
    if (text) super.onText(text);
    this.#text = "";
  }

  /** Only entities whose text stands in the document are known. An external one stays undefined, so its use is an error. */
  protected override onDoctype(doctype: string): void {
    const declared = new Map(
      Array.from(doctype.matchAll(/<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)')\s*>/g), ([, name = "", a, b]) => [
        name,
        a ?? b ?? "",
      ]),
    );
    const texts = new Map(BUILT_IN);
    const expand = (name: string, depth: number): string => {
      if (name.startsWith("#")) return String.fromCodePoint(Number(`0${name.slice(1)}`));
      if (depth > 32) fail("invalid-rdf", `The entity &${name}; contains itself, or nests too deep.`, "");
      const source = declared.get(name);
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

/** Parses RDF/XML. Nothing is fetched. */
export function parseRdfXml(parsing: Parsing, text: string): void {
  try {
    new Parser(parsing).parse(text);
  } catch (error) {
    if (error instanceof JsonApiError) throw error;
    const message = messageOf(error)
      .replace(/^(\d+):(\d+):/, "Line $1 column $2:")
      .slice(0, 300);
    const cut = /unclosed tag|unexpected end/.test(message) ? ", and seems to be cut off" : "";
    fail("invalid-rdf", `The text is not valid RDF/XML${cut}: ${message}`, "");
  }
}
