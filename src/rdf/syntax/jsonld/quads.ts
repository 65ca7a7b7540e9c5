// Expanded JSON-LD to quads. The `jsonld` package's own `toRDF` cuts doubles to sixteen digits and takes quadratic
// time on a long array. As the JSON-LD API says, a triple with a term that is not well formed is skipped.

import type { NamedNode, Quad_Graph } from "@rdfjs/types";
import { fail } from "../../../jsonapi/error.ts";
import { ensure, isObject, listOf, type Members, show } from "../../../jsonapi/json.ts";
import { isLanguageTag } from "../../../jsonapi/names.ts";
import { addWarning } from "../../../jsonapi/report.ts";
import { withoutExponent } from "../../../jsonapi/text/exact-number.ts";
import { canonicalJson } from "../../../jsonapi/text/stringify.ts";
import { isBlank, isIri } from "../../../metatype/ids.ts";
import { RDF, XSD } from "../../../metatype/vocabulary.ts";
import { writeList } from "../../binding/list.ts";
import { printDouble } from "../../literals.ts";
import { defaultGraph, freshNodes, literal, type Node, namedNode, quad, TYPE, type Value } from "../../terms.ts";
import { toStrictIri } from "../strict-iri.ts";
import { addQuad, lacksBase, needsLanguage, type Parsing, parsedIri } from "../syntax.ts";

interface JsonLdReader {
  readonly parsing: Parsing;
  /** Starts a string that stands for an exact number. */
  readonly numberMark: string;
  readonly fresh: () => Node;
  readonly blanks: Map<string, Node>;
}

/** Holds the place of a list item that is skipped. Its cell stays, with no `rdf:first`. */
const SKIPPED_ITEM = literal("");

/** Adds the quads of an expanded document. Below, `undefined` stands for a term that is not well formed. */
export function readExpanded(parsing: Parsing, nodes: readonly Members[], numberMark: string): void {
  const reader: JsonLdReader = { parsing, numberMark, fresh: freshNodes(), blanks: new Map() };
  for (const node of nodes) readNode(reader, node, defaultGraph());
}

function warn({ parsing }: JsonLdReader, detail: string): undefined {
  return addWarning(parsing.report, "not-carried", detail);
}

function readIri(reader: JsonLdReader, iri: string): NamedNode | undefined {
  // A missing base is the caller's mistake and not the document's, so `parsedIri` refuses it.
  if (isIri(iri) ? toStrictIri(iri) === iri : lacksBase(reader.parsing, iri)) return parsedIri(reader.parsing, iri);
  return warn(reader, `${show(iri)} is not a valid absolute IRI. Its triples are skipped.`);
}

function readId(reader: JsonLdReader, id: unknown): Node | undefined {
  if (typeof id !== "string")
    return warn(reader, "An id or a type looks like a keyword, or is a term defined as null. Its triples are skipped.");
  return isBlank(id) ? ensure(reader.blanks, id, reader.fresh) : readIri(reader, id);
}

function readPredicate(reader: JsonLdReader, key: string): NamedNode | undefined {
  return isBlank(key)
    ? warn(reader, "A blank node cannot be a predicate. Its triple is skipped.")
    : readIri(reader, key);
}

/** Adds the quads of a node object. This recurses over the nesting of the text, which the depth limit bounds. */
function readNode(reader: JsonLdReader, object: Members, graph: Quad_Graph | undefined): Node | undefined {
  // jsonld leaves `@set` in place only where it has missed this fault.
  if ("@set" in object) fail("invalid-rdf", "The text is not valid JSON-LD: a @set cannot have a @type.", "");
  const subject = "@id" in object ? readId(reader, object["@id"]) : reader.fresh();
  const add = (from: Node | undefined, predicate: NamedNode | undefined, to: Value | undefined): void => {
    if (from && predicate && to && graph) addQuad(reader.parsing, quad(from, predicate, to, graph));
  };
  for (const type of listOf(object["@type"])) add(subject, readIri(reader, TYPE), readId(reader, type));
  for (const [key, values] of Object.entries(object)) {
    for (const item of listOf(values).filter(isObject)) {
      if (key === "@graph") readNode(reader, item, subject);
      else if (key === "@included") readNode(reader, item, graph);
      else if (!key.startsWith("@")) {
        const predicate = readPredicate(reader, key);
        add(subject, predicate, readValue(reader, item, graph, subject !== undefined && predicate !== undefined));
      }
    }
  }
  for (const [key, sources] of Object.entries(object["@reverse"] ?? {})) {
    for (const source of listOf(sources).filter(isObject))
      add(readNode(reader, source, graph), readPredicate(reader, key), subject);
  }
  return subject;
}

/** A list whose own triple is not kept gets no cells. The nodes in it are still read. */
function readValue(
  reader: JsonLdReader,
  item: Members,
  graph: Quad_Graph | undefined,
  isKept: boolean,
): Value | undefined {
  if ("@value" in item) return readLiteral(reader, item);
  if (!("@list" in item)) return readNode(reader, item, graph);
  if ("@type" in item) warn(reader, "A @list cannot have a @type. Only its items are read.");
  const items = listOf(item["@list"])
    .filter(isObject)
    .map((each) => readValue(reader, each, graph, isKept) ?? SKIPPED_ITEM);
  if (!isKept || !graph) return undefined;
  return writeList(items, {
    fresh: reader.fresh,
    add(subject, predicate, object) {
      if (object !== SKIPPED_ITEM) addQuad(reader.parsing, quad(subject, predicate, object, graph));
    },
  });
}

function readLiteral(reader: JsonLdReader, item: Members): Value | undefined {
  const { "@value": value, "@language": language, "@direction": direction } = item;
  const [type, ...otherTypes] = listOf(item["@type"]);
  if (otherTypes.length > 0)
    fail("invalid-rdf", `The text is not valid JSON-LD: the value ${show(value)} has more than one @type.`, "");
  const { numberMark } = reader;
  if (type === "@json")
    return literal(
      canonicalJson(value).replace(new RegExp(`"${numberMark}([^"]+)"`, "g"), "$1"),
      namedNode(`${RDF}JSON`),
    );
  const typed = (text: string, fallback: string): Value | undefined => {
    const datatype = readIri(reader, typeof type === "string" ? type : XSD + fallback);
    if (datatype && needsLanguage(datatype.value))
      return warn(reader, `A value of the type <${datatype.value}> has no language. Its triple is skipped.`);
    return datatype && literal(text, datatype);
  };
  if (typeof value === "boolean") return typed(String(value), "boolean");
  if (typeof value === "number") return typed(...spellNumber(value, type));
  const text = String(value);
  if (text.startsWith(numberMark)) return typed(...spellNumber(text.slice(numberMark.length), type));
  if (language === undefined) {
    if (direction !== undefined) warn(reader, "A text has a @direction and no language. The direction is skipped.");
    return typed(text, "string");
  }
  if (!isLanguageTag(language))
    return warn(reader, `${show(language)} is not a language tag. Its triples are skipped.`);
  return literal(text, language, typeof direction === "string" ? direction : undefined);
}

/** A number's lexical form, and its datatype where the text gives none. A string holds the digits of an exact number. */
function spellNumber(value: number | string, type: unknown): [text: string, datatype: "integer" | "double"] {
  const digits = String(value);
  const asDouble = (): [string, "double"] => [printDouble(Number(value)), "double"];
  if (type === `${XSD}double` || type === `${XSD}float`) return asDouble();
  if (type === undefined) return /^-?\d+$/.test(digits) ? [digits, "integer"] : asDouble();
  // The JSON-LD API spells each fraction as a double. That is no valid decimal, and would round an exact number.
  if (typeof value === "number" && !Number.isInteger(value) && type !== `${XSD}decimal`) return asDouble();
  return [withoutExponent(digits) ?? digits, "integer"];
}
