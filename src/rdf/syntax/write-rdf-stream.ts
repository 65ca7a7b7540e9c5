import { createReport, finish } from "../../jsonapi/report.ts";
import { checkChoice, checkSpelling } from "../../jsonapi/typos.ts";
import { batchesOf, type QuadSource } from "./quad-batches.ts";
import { checkHook } from "./syntax.ts";
import { createRelabeller } from "./write-checks.ts";
import { prepareQuads, textChunks, type WriteRdfOptions } from "./write-rdf.ts";

const STREAMED_SYNTAXES = ["turtle", "ntriples", "nquads", "trig"] as const;

/** The options of `writeRdfStream`. */
export interface WriteRdfStreamOptions extends WriteRdfOptions {
  /** The syntax. The default is `"turtle"`. */
  format?: (typeof STREAMED_SYNTAXES)[number];
}

/** How many quads are written together. Turtle and TriG group those by subject. */
const BATCH = 2000;

/**
 * Writes quads as they come, and gives the text in chunks. A prefix is declared before its first use.
 *
 * @example
 * ```ts
 * const quads = parseRdfStream(new Response('PREFIX s: <https://schema.org/> <urn:x:ada> s:name "Ada".').body);
 * for await (const text of writeRdfStream(quads, { format: "ntriples" })) console.log(text);
 * // → <urn:x:ada> <https://schema.org/name> "Ada" .
 * ```
 */
export async function* writeRdfStream(
  quads: QuadSource,
  options: WriteRdfStreamOptions = {},
): AsyncGenerator<string, void> {
  checkSpelling(options, ["format", "prefixes", "onWarning"]);
  checkHook("onWarning", options.onWarning);
  const { format = "turtle" } = options;
  checkChoice("format", format, STREAMED_SYNTAXES);
  const report = createReport();
  const relabel = createRelabeller();
  const declared = new Map<string, string>();
  for await (const batch of batchesOf(quads, BATCH))
    yield* textChunks(prepareQuads(batch, format, options.prefixes, report, relabel), format, declared);
  finish(report, options.onWarning);
}
