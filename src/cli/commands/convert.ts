import type { Quad } from "@rdfjs/types";
import { stringifyLines } from "../../jsonapi/text/lines.ts";
import { stringify } from "../../jsonapi/text/stringify.ts";
import type { Metatypes } from "../../metatype/define.ts";
import type { LooseShapes } from "../../metatype/static/records.ts";
import { loadGraph } from "../../rdf/large/load-graph.ts";
import { type Prefixes, WRITABLE_SYNTAXES } from "../../rdf/syntax/syntax.ts";
import { rdfChunks, writeRdfStream } from "../../rdf/syntax/write-rdf.ts";
import { scopeDocument, scopeOfFile } from "../io/blank-scopes.ts";
import { contentsAsDocument, contentsAsQuads, readContents, recordsAsJson } from "../io/contents.ts";
import { mapDocuments } from "../io/each-document.ts";
import {
  DOCUMENT_FORMATS,
  holdRdf,
  jsonOf,
  namesOf,
  type OpenInput,
  openFiles,
  openInputs,
  type ParsedInput,
  prefixesOf,
} from "../io/input.ts";
import { graphAsDocument, graphAsLines, graphAsQuads } from "../io/print-graph.ts";
import { type Batches, gatherAll, gatherGraph, gatherIfSmall, quadsOfInputs } from "../io/quads.ts";
import { blamingFile, print, printJson, warnAbout } from "../messages.ts";
import { type MappingFlags, metatypesForDocuments, metatypesForGraph } from "../metatypes.ts";

/** The formats that can be written. */
export const OUTPUT_FORMATS = [...DOCUMENT_FORMATS, "records", ...WRITABLE_SYNTAXES] as const;

/** The flags of `convert`. */
export interface ConvertFlags extends MappingFlags {
  to: (typeof OUTPUT_FORMATS)[number];
  include?: string[];
}

type Syntax = (typeof WRITABLE_SYNTAXES)[number];

function isSyntax(format: string): format is Syntax {
  return WRITABLE_SYNTAXES.some((syntax) => syntax === format);
}

/** These formats are written as one nested value, so all that they hold is in memory. */
function needsWhole({ to }: ConvertFlags): boolean {
  return to === "records" || to === "jsonld";
}

/** Converts files from one format to another. */
export async function convert(files: string[], flags: ConvertFlags): Promise<void> {
  const inputs = await openInputs(openFiles(files), flags);
  await blamingFile(namesOf(inputs), () =>
    inputs.some(({ format }) => format === "rdf") ? convertGraphs(inputs, flags) : convertDocuments(inputs, flags),
  );
}

/** Each document is converted by itself, unless the output is one document for all. */
async function convertDocuments(inputs: readonly OpenInput[], flags: ConvertFlags): Promise<void> {
  const { to } = flags;
  const [first] = inputs;
  if (inputs.length === 1 && (first?.format === "jsonapi" || first?.format === "records")) {
    const json = await jsonOf(first, flags.limit);
    const metatypes = await metatypesForDocuments([{ ...first, json }], flags);
    return printWhole(metatypes, { name: first.name, format: first.format, json }, flags);
  }
  const metatypes = await metatypesForDocuments(inputs, flags);
  if (to === "jsonapi-lines") return print(stringifyLines(mappedDocuments(metatypes, inputs, flags)));
  if (!isSyntax(to)) return convertJoined(inputs, flags, metatypes);
  const prefixes = (): Prefixes => ({ ...metatypes.description.prefixes });
  return printQuads(quadsOfInputs(inputs, flags, metatypes), to, prefixes, namesOf(inputs), flags);
}

async function* mappedDocuments(
  metatypes: Metatypes<LooseShapes>,
  inputs: readonly OpenInput[],
  flags: ConvertFlags,
): AsyncGenerator<object[], void> {
  for (const [index, input] of inputs.entries()) {
    const format = input.format === "records" ? "records" : "jsonapi";
    yield* mapDocuments(input, flags, (json, warn) => {
      const contents = readContents(metatypes, { name: input.name, format, json }, flags, warn);
      const document = contentsAsDocument(metatypes, contents, flags, warn);
      if (inputs.length > 1) scopeDocument(metatypes, document, scopeOfFile(index));
      return document;
    });
  }
}

async function convertGraphs(inputs: readonly OpenInput[], flags: ConvertFlags): Promise<void> {
  const { to } = flags;
  const [first] = inputs;
  if (inputs.some(({ format }) => format !== "rdf"))
    return convertJoined(inputs, flags, await metatypesForDocuments(inputs, flags));
  // From one RDF syntax to another there is nothing to map, and graph names can stay.
  const isUnmapped = isSyntax(to) && !flags.metatypes && !flags.type && !flags.include;
  if (first && inputs.length === 1 && needsWhole(flags)) {
    const input = await holdRdf(first, flags);
    const { quads, prefixes } = input;
    if (!isUnmapped) return printWhole(await metatypesForGraph(quads, prefixes, flags), input, flags);
    return print(await rdfChunks(quads, { format: to, prefixes, onWarning: warnAbout(input.name) }));
  }
  if (!isUnmapped) return convertJoined(inputs, flags);
  return printQuads(quadsOfInputs(inputs, flags), to, () => prefixesOf(inputs), namesOf(inputs), flags);
}

/** Joins the inputs into one graph, and reads that as records. Inputs that are JSON bring their metatypes. */
async function convertJoined(
  inputs: readonly OpenInput[],
  flags: ConvertFlags,
  known?: Metatypes<LooseShapes>,
): Promise<void> {
  const { to, type, include } = flags;
  const name = namesOf(inputs);
  let quads: Batches | Quad[] = quadsOfInputs(inputs, { ...flags, include: undefined }, known);
  if (needsWhole(flags)) quads = await gatherAll(quads, flags.limit);
  else if (to !== "jsonapi-lines") quads = await gatherIfSmall(quads);
  if (Array.isArray(quads)) {
    const prefixes = prefixesOf(inputs);
    const metatypes = known ?? (await metatypesForGraph(quads, prefixes, flags));
    return printWhole(metatypes, { name, format: "rdf", quads, prefixes, warnings: [] }, flags);
  }
  const graph = await gatherGraph(quads, flags);
  const metatypes = known ?? (await metatypesForGraph(graph, prefixesOf(inputs), flags));
  const job = { metatypes, graph, type, include, onWarning: warnAbout(name) };
  if (!isSyntax(to)) return print(to === "jsonapi" ? graphAsDocument(job) : graphAsLines(job));
  const prefixes = (): Prefixes => ({ ...prefixesOf(inputs), ...metatypes.description.prefixes });
  return printQuads(graphAsQuads(job), to, prefixes, name, flags);
}

/** Prints quads as they come. More prefixes may become known on the way. */
async function printQuads(
  batches: Batches,
  format: Syntax,
  prefixes: () => Prefixes,
  name: string,
  { limit }: ConvertFlags,
): Promise<void> {
  const onWarning = warnAbout(name);
  const printAll = async (quads: Quad[]): Promise<void> =>
    print(await rdfChunks(quads, { format, prefixes: prefixes(), onWarning }));
  if (format === "jsonld") return printAll(await gatherAll(batches, limit));
  const quads = await gatherIfSmall(batches);
  if (Array.isArray(quads)) return printAll(quads);
  return print(
    writeRdfStream(quads, {
      format,
      get prefixes(): Prefixes {
        return prefixes();
      },
      onWarning,
    }),
  );
}

/** Prints a whole graph: as it is in an RDF syntax, or else with every resource as primary data. */
export async function writeGraph(
  metatypes: Metatypes<LooseShapes>,
  input: Extract<ParsedInput, { format: "rdf" }>,
  flags: ConvertFlags,
): Promise<void> {
  const { to } = flags;
  const onWarning = warnAbout(input.name);
  if (to === "jsonapi-lines") return print(graphAsLines({ metatypes, graph: await loadGraph(input.quads), onWarning }));
  if (!isSyntax(to)) return printWhole(metatypes, input, { ...flags, type: undefined });
  return print(await rdfChunks(input.quads, { format: to, prefixes: metatypes.description.prefixes, onWarning }));
}

/** Converts one input that is in memory. */
async function printWhole(metatypes: Metatypes<LooseShapes>, input: ParsedInput, flags: ConvertFlags): Promise<void> {
  const { to } = flags;
  const onWarning = warnAbout(input.name);
  const contents = readContents(metatypes, input, flags, onWarning);
  if (to === "records") return printJson(recordsAsJson(metatypes, contents));
  if (!isSyntax(to)) {
    const document = contentsAsDocument(metatypes, contents, flags, onWarning);
    return to === "jsonapi" ? printJson(document) : print([stringify(document), "\n"]);
  }
  const prefixes = { ...(input.format === "rdf" && input.prefixes), ...metatypes.description.prefixes };
  return print(await rdfChunks(contentsAsQuads(metatypes, contents, onWarning), { format: to, prefixes, onWarning }));
}
