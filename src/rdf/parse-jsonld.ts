// JSON-LD. The `jsonld` package expands it, and the expanded form is read into quads here: that
// package's own `toRDF` cuts doubles to sixteen digits and takes quadratic time on a long array.
import type { Quad_Graph } from "@rdfjs/types";
import jsonld from "jsonld";
import { fail, JsonApiError } from "../jsonapi/error.ts";
import { withoutExponent } from "../jsonapi/exact-number.ts";
import { ensure, isObject, listOf, type Members, show } from "../jsonapi/json.ts";
import { exceeded } from "../jsonapi/limits.ts";
import { parseJson } from "../jsonapi/parse.ts";
import { addWarning } from "../jsonapi/report.ts";
import { canonicalJson } from "../jsonapi/stringify.ts";
import { isBlank } from "../metatype/ids.ts";
import { isLanguageTag } from "../metatype/values.ts";
import { RDF, XSD } from "../metatype/vocabulary.ts";
import { estimateQuads, prepare } from "./jsonld-guard.ts";
import { type SpaceMask, spaceMaskFor } from "./jsonld-spaces.ts";
import { writeList } from "./lists.ts";
import { printDouble } from "./literals.ts";
import { addQuad, messageOf, type Parsing, parsedIri } from "./syntax.ts";
import { defaultGraph, freshNodes, literal, type Node, namedNode, quad, TYPE, type Value } from "./terms.ts";

/** Gives the JSON of a remote context. */
export type ContextLoader = (url: string) => Promise<unknown>;

/** Parses JSON-LD. A remote context is fetched only through the caller's loader. */
export async function parseJsonLd(
  parsing: Parsing,
  text: string,
  loadContext: ContextLoader | undefined,
): Promise<void> {
  const document = parseJson(text, parsing.limits);
  if (!isObject(document) && !Array.isArray(document))
    fail("invalid-rdf", `JSON-LD is an object or an array, not ${show(document)}.`, "");
  if (estimateQuads(document) > parsing.limits.quads) exceeded(parsing.limits, "quads");
  // Expansion would turn an exact number into a plain string, so it passes as a marked one.
  const mark = `${freshNodes()().value}:`;
  const prepared = prepare(parsing, document, mark, 0);
  const expanded = await expand(parsing, prepared, spaceMaskFor(text), loadContext);
  const reader = { parsing, mark, fresh: freshNodes(), blanks: new Map<string, Node>() };
  for (const node of expanded) readNode(reader, node, defaultGraph());
}

async function expand(
  parsing: Parsing,
  document: unknown,
  mask: SpaceMask,
  loadContext: ContextLoader | undefined,
): Promise<Members[]> {
  let failure: unknown;
  // jsonld copies a document that it is handed, and its copy loses any key `__proto__`. One that it loads stays whole.
  const ownUrl = `urn:${freshNodes()().value}`;
  const options = {
    base: parsing.base,
    async documentLoader(url: string): Promise<object> {
      if (url === ownUrl) return { document: mask.hide(document) };
      try {
        if (!loadContext)
          fail("invalid-rdf", `The context <${url}> is remote, and none is fetched unless you allow it.`, "/@context");
        return { documentUrl: url, document: mask.hide(parseJson(await loadContext(url), parsing.limits)) };
      } catch (error) {
        failure =
          error instanceof JsonApiError ? error : new Error(`The context <${url}> did not load: ${messageOf(error)}`);
        throw error;
      }
    },
    eventHandler({ event }: { event: { level: string; code: string; message: string; details?: Members } }): void {
      if (event.level !== "warning" || event.code.startsWith("relative @")) return;
      const name = mask.restore(event.details?.property ?? event.details?.term);
      addWarning(
        parsing.report,
        "not-carried",
        `JSON-LD${typeof name === "string" ? `, at ${show(name)}` : ""}: ${event.message}`,
      );
    },
  };
  try {
    // The typings of jsonld describe an older version, with no events.
    return mask.restore(await jsonld.expand(ownUrl as never, options as never)) as never;
  } catch (error) {
    if (failure instanceof JsonApiError) throw failure;
    return fail("invalid-rdf", `The text is not valid JSON-LD: ${mask.restore(messageOf(failure ?? error))}`, "");
  }
}

interface Reader {
  readonly parsing: Parsing;
  readonly mark: string;
  readonly fresh: () => Node;
  readonly blanks: Map<string, Node>;
}

function nodeNamed({ parsing, fresh, blanks }: Reader, id: unknown): Node {
  if (typeof id !== "string") return fresh();
  return isBlank(id) ? ensure(blanks, id, fresh) : parsedIri(parsing, id);
}

/** Adds the quads of an expanded node object. This recurses over the nesting of the text, which the depth limit bounds. */
function readNode(reader: Reader, object: Members, graph: Quad_Graph): Node {
  const subject = nodeNamed(reader, object["@id"]);
  const add = (from: Node, predicate: string, to: Value): void => {
    if (isBlank(predicate))
      addWarning(reader.parsing.report, "not-carried", "A blank node cannot be a predicate. Its triple is skipped.");
    else addQuad(reader.parsing, quad(from, parsedIri(reader.parsing, predicate), to, graph));
  };
  for (const type of listOf(object["@type"])) add(subject, TYPE, nodeNamed(reader, type));
  for (const [key, values] of Object.entries(object)) {
    const items = listOf(values).filter(isObject);
    if (key === "@graph" || key === "@included")
      for (const item of items) readNode(reader, item, key === "@graph" ? subject : graph);
    else if (!key.startsWith("@")) for (const item of items) add(subject, key, readValue(reader, item, graph));
  }
  for (const [predicate, sources] of Object.entries(object["@reverse"] ?? {})) {
    for (const source of listOf(sources).filter(isObject)) add(readNode(reader, source, graph), predicate, subject);
  }
  return subject;
}

function readValue(reader: Reader, item: Members, graph: Quad_Graph): Value {
  if ("@value" in item) return readLiteral(reader, item);
  if (!("@list" in item)) return readNode(reader, item, graph);
  const items = listOf(item["@list"])
    .filter(isObject)
    .map((each) => readValue(reader, each, graph));
  return writeList(items, reader.fresh, (subject, predicate, object) =>
    addQuad(reader.parsing, quad(subject, predicate, object, graph)),
  );
}

function readLiteral(
  { parsing, mark }: Reader,
  { "@value": value, "@type": type, "@language": language, "@direction": direction }: Members,
): Value {
  if (type === "@json")
    return literal(canonicalJson(value).replace(new RegExp(`"${mark}([^"]+)"`, "g"), "$1"), namedNode(`${RDF}JSON`));
  const datatype = (fallback: string): ReturnType<typeof parsedIri> =>
    parsedIri(parsing, typeof type === "string" ? type : XSD + fallback);
  const text = String(value);
  if (typeof value === "boolean") return literal(text, datatype("boolean"));
  if (typeof value === "string" && !text.startsWith(mark)) {
    if (language === undefined) return literal(text, datatype("string"));
    if (!isLanguageTag(language)) fail("invalid-rdf", `${show(language)} is not a language tag.`, "");
    return literal(text, language, typeof direction === "string" ? direction : undefined);
  }
  const digits = typeof value === "string" ? text.slice(mark.length) : text;
  const floating = type === undefined ? !/^-?\d+$/.test(digits) : type === `${XSD}double` || type === `${XSD}float`;
  if (!floating) return literal(withoutExponent(digits) ?? digits, datatype("integer"));
  return literal(printDouble(Number(digits)), datatype("double"));
}
