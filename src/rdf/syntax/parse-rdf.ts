// Reading RDF, from a whole text or from a stream: telling its encoding and its syntax, and starting the right parser.
import type { Quad } from "@rdfjs/types";
import type { ErrorObject } from "../../jsonapi/document.ts";
import { fail } from "../../jsonapi/error.ts";
import { show } from "../../jsonapi/json.ts";
import { DEFAULT_LIMITS, exceeded, type Limits, withDefaults } from "../../jsonapi/limits.ts";
import { createReport, finish } from "../../jsonapi/report.ts";
import { decode, isTextInput, refuseHtml, type TextInput } from "../../jsonapi/text/decode.ts";
import { type TextSource, textPieces } from "../../jsonapi/text/text-stream.ts";
import { checkChoice, checkSpelling } from "../../jsonapi/typos.ts";
import { isIri } from "../../metatype/ids.ts";
import type { ContextLoader } from "./jsonld/parse.ts";
import { startTurtle } from "./parse-turtle.ts";
import {
  checkHook,
  type Parsing,
  type PieceParser,
  type Prefixes,
  type RdfFormat,
  READABLE_SYNTAXES,
} from "./syntax.ts";

/** The options of `parseRdf`. */
export interface ParseRdfOptions {
  /** The syntax. By default the text itself tells. */
  format?: RdfFormat;
  /** The IRI that relative ones are resolved against. */
  base?: string;
  /** Gives the JSON of a remote JSON-LD context. Without it, none is fetched. */
  loadContext?: ContextLoader;
  limits?: Partial<Limits>;
}

/** What an RDF text holds. */
export interface ParsedRdf {
  quads: Quad[];
  prefixes: Prefixes;
  warnings: ErrorObject[];
}

/**
 * Parses Turtle, TriG, N-Triples, N-Quads, JSON-LD or RDF/XML, from a string or bytes. Its blank nodes are its own.
 *
 * @example
 * ```ts
 * const { quads, prefixes } = await parseRdf('PREFIX s: <https://schema.org/> <urn:x:ada> s:name "Ada".');
 * console.log(quads[0].object.value, prefixes.s); // → Ada https://schema.org/
 * ```
 */
export async function parseRdf(input: TextInput, options: ParseRdfOptions = {}): Promise<ParsedRdf> {
  checkSpelling(options, ["format", "base", "loadContext", "limits"]);
  const parsing = startParsing(options);
  if (!isTextInput(input)) fail("invalid-rdf", `Expected a string or bytes, not ${show(input)}.`, "");
  const text = decodeRdf(input, parsing.limits);
  const parser = await startParser(parsing, options, text, true);
  await parser.end();
  return { quads: parsing.quads, prefixes: Object.fromEntries(parsing.prefixes), warnings: finish(parsing.report) };
}

/** Checks the options, and gives the state of a parse that has read nothing yet. */
function startParsing({ format, base, loadContext, limits: given }: ParseRdfOptions): Parsing {
  checkHook("loadContext", loadContext);
  checkChoice("format", format, READABLE_SYNTAXES);
  if (base !== undefined && !isIri(base))
    fail("invalid-option", `A base is an absolute IRI, not ${show(base)}.`, { parameter: "base" });
  const limits = withDefaults(DEFAULT_LIMITS, given);
  return { base, limits, report: createReport(), quads: [], prefixes: new Map(), expanded: 0 };
}

/** Starts the parser of the stated syntax, or of the one that the text shows, and hands it the text so far. */
async function startParser(
  parsing: Parsing,
  options: ParseRdfOptions,
  text: string,
  isWhole = false,
): Promise<PieceParser> {
  refuseHtml(text, "RDF");
  const format = options.format ?? syntaxOf(text);
  let parser: PieceParser;
  if (format === "jsonld") parser = (await import("./jsonld/parse.ts")).startJsonLd(parsing, options.loadContext);
  else if (format === "rdfxml") parser = (await import("./parse-rdfxml.ts")).startRdfXml(parsing);
  else parser = startTurtle(parsing, format, isWhole ? text : undefined);
  parser.write(text);
  return parser;
}

/** The syntax that the start of a text shows. Nothing stands for any of Turtle's family. */
function syntaxOf(text: string): RdfFormat | undefined {
  if (looksLikeJson(text)) return "jsonld";
  // An IRI in Turtle holds no space, and a root element with its namespaces always does.
  return /^\s*<(?:[?!]|[\w:.-]+\s)/.test(text) ? "rdfxml" : undefined;
}

/** Decodes text, in the encoding that an XML declaration names if there is one. */
export function decodeRdf(input: TextInput, limits: Limits): string {
  if (typeof input === "string") return decode(input, limits);
  return decode(input, limits, declaredEncoding(new Uint8Array(input.slice(0, 200))));
}

/** The encoding that an XML declaration names in the first bytes of a text. */
function declaredEncoding(bytes: Uint8Array): string | undefined {
  const head = new TextDecoder().decode(bytes.subarray(0, 200));
  const [, encoding = "utf-8"] = /^<\?xml[^>]*\bencoding\s*=\s*["']([\w.:-]+)/.exec(head) ?? [];
  try {
    // A declaration that we could read as UTF-8 is not in UTF-16, whatever it says. A byte-order mark outranks it too.
    return new TextDecoder(encoding).encoding.startsWith("utf-16") || bytes[0] === 0xef ? undefined : encoding;
  } catch {
    return fail("invalid-text", `The encoding ${show(encoding)} is not supported. Save the text as UTF-8.`, "");
  }
}

/** Turtle may start with `[` too, and TriG with `{`, but never as JSON goes on from there. */
export function looksLikeJson(text: string): boolean {
  return /^\s*(?:\/[/*]|\{\s*(?:["'/]|\}\s*$|$)|\[\s*(?:[{["/]|\]\s*$|$))/.test(text);
}

/** The options of `parseRdfStream`. */
export interface ParseRdfStreamOptions extends ParseRdfOptions {
  /** Hears of each prefix, before the batch that first uses it. */
  onPrefix?: (prefix: string, namespace: string) => void;
  /** Hears of the warnings, grouped by cause, once the text has ended. */
  onWarning?: (warning: ErrorObject) => void;
}

/** How many characters it takes to tell the syntax. */
const HEAD = 1000;

/**
 * Parses RDF as it comes, and gives its quads in batches. Its blank nodes are its own. The `size` and `quads` limits
 * apply to the whole stream only if they are given. JSON-LD is held until it ends, so there their defaults apply too.
 *
 * @example
 * ```ts
 * const { body } = new Response('<urn:x:ada> <https://schema.org/name> "Ada".');
 * for await (const quads of parseRdfStream(body)) console.log(quads[0].object.value); // → Ada
 * ```
 */
export async function* parseRdfStream(
  source: TextSource,
  options: ParseRdfStreamOptions = {},
): AsyncGenerator<Quad[], void> {
  checkSpelling(options, ["format", "base", "loadContext", "limits", "onPrefix", "onWarning"]);
  checkHook("onPrefix", options.onPrefix);
  checkHook("onWarning", options.onWarning);
  const parsing = startParsing(options);
  const { limits } = parsing;
  const { size: maxSize = Infinity, quads: maxQuads = Infinity } = options.limits ?? {};
  const onSize = (size: number): void => {
    if (size > maxSize) exceeded(limits, "size");
  };
  let count = 0;
  /** The characters that have come since the last quad. A parser may be holding all of them. */
  let held = 0;
  function* takeBatch(): Generator<Quad[], void> {
    if (options.onPrefix) for (const [prefix, namespace] of parsing.prefixes) options.onPrefix(prefix, namespace);
    parsing.prefixes.clear();
    if (parsing.quads.length === 0) return;
    count += parsing.quads.length;
    if (count > maxQuads) exceeded(limits, "quads");
    held = 0;
    parsing.expanded = 0;
    yield parsing.quads.splice(0);
  }

  let parser: PieceParser | undefined;
  let head = "";
  let isBlank = true;
  for await (const piece of textPieces(source, { declaredEncoding, onSize })) {
    held += piece.length;
    if (held > limits.size) exceeded(limits, "size");
    if (parser) parser.write(piece);
    else {
      head += piece;
      isBlank &&= !/\S/.test(piece);
      if (!isBlank && head.trimStart().length >= HEAD) parser = await startParser(parsing, options, head);
    }
    yield* takeBatch();
  }
  parser ??= await startParser(parsing, options, head);
  await parser.end();
  yield* takeBatch();
  finish(parsing.report, options.onWarning);
}
