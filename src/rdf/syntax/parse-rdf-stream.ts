import type { Quad } from "@rdfjs/types";
import type { ErrorObject } from "../../jsonapi/document.ts";
import { exceeded } from "../../jsonapi/limits.ts";
import { finish } from "../../jsonapi/report.ts";
import { type TextSource, textPieces } from "../../jsonapi/text/text-stream.ts";
import { checkSpelling } from "../../jsonapi/typos.ts";
import { declaredEncoding, type ParseRdfOptions, startParsing, syntaxOf } from "./parse-rdf.ts";
import { startTurtle } from "./parse-turtle.ts";
import { checkHook, type Parsing, type PieceParser, type RdfFormat } from "./syntax.ts";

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
  const start = async (): Promise<PieceParser> => {
    const started = await parserFor(parsing, syntaxOf(head, options.format), options);
    started.write(head);
    head = "";
    return started;
  };
  for await (const piece of textPieces(source, { declaredEncoding, onSize })) {
    held += piece.length;
    if (held > limits.size) exceeded(limits, "size");
    if (parser) parser.write(piece);
    else {
      head += piece;
      isBlank &&= !/\S/.test(piece);
      if (!isBlank && head.trimStart().length >= HEAD) parser = await start();
    }
    yield* takeBatch();
  }
  await (parser ?? (await start())).end();
  yield* takeBatch();
  finish(parsing.report, options.onWarning);
}

async function parserFor(
  parsing: Parsing,
  format: RdfFormat | undefined,
  { loadContext }: ParseRdfOptions,
): Promise<PieceParser> {
  if (format === "rdfxml") return (await import("./rdfxml/parse.ts")).startRdfXml(parsing);
  if (format !== "jsonld") return startTurtle(parsing, format);
  const { parseJsonLd } = await import("./jsonld/parse.ts");
  const pieces: string[] = [];
  return {
    write(text) {
      pieces.push(text);
    },
    end: () => parseJsonLd(parsing, pieces.splice(0).join(""), loadContext),
  };
}
