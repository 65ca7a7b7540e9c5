import type { Quad } from "@rdfjs/types";
import { stringifyLines } from "../../jsonapi/text/lines.ts";
import { stringify } from "../../jsonapi/text/stringify.ts";
import type { Metatypes } from "../../metatype/define.ts";
import type { LooseShapes } from "../../metatype/static/records.ts";
import { loadGraph } from "../../rdf/large/load-graph.ts";
import type { ParsedRdf } from "../../rdf/syntax/parse-rdf.ts";
import { type Prefixes, WRITABLE_SYNTAXES } from "../../rdf/syntax/syntax.ts";
import { rdfChunks, type WriteRdfOptions, writeRdfStream } from "../../rdf/syntax/write-rdf.ts";
import { scopeDocument, scopeOfFile } from "../io/blank-scopes.ts";
import {
  type Contents,
  contentsAsDocument,
  contentsAsQuads,
  contentsOfJson,
  contentsOfQuads,
  recordsAsJson,
} from "../io/contents.ts";
import { mapDocuments, type Warn } from "../io/each-document.ts";
import {
  DOCUMENT_FORMATS,
  holdRdf,
  jsonOf,
  namesOf,
  type OpenInput,
  openFiles,
  openInputs,
  prefixesOf,
} from "../io/input.ts";
import { graphAsDocument, graphAsLines, graphAsQuads } from "../io/print-graph.ts";
import { type Batches, gatherAll, gatherGraph, gatherIfSmall, quadsOfInputs } from "../io/quads.ts";
import { blamingFile, print, printJson, warnAbout } from "../messages.ts";
import { describeGraph, type MappingFlags, metatypesFor, metatypesForDocuments } from "../metatypes.ts";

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

/** Converts files from one format to another. */
export async function convert(files: string[], flags: ConvertFlags): Promise<void> {
  const inputs = await openInputs(openFiles(files), flags);
  const isRdf = inputs.every(({ format }) => format === "rdf");
  await blamingFile(namesOf(inputs), () => (isRdf ? convertGraphs(inputs, flags) : convertDocuments(inputs, flags)));
}

async function convertGraphs(inputs: readonly OpenInput[], flags: ConvertFlags): Promise<void> {
  const { to } = flags;
  if (!isSyntax(to) || flags.metatypes || flags.type || flags.include) return convertJoined(inputs, flags);
  // From one RDF syntax to another there is nothing to map, and graph names can stay.
  return printQuads(await readQuads(inputs, flags), to, () => prefixesOf(inputs), warnAbout(namesOf(inputs)));
}

/** Each document is converted by itself, unless the output is one document for all, or some inputs are RDF. */
async function convertDocuments(inputs: readonly OpenInput[], flags: ConvertFlags): Promise<void> {
  const { to } = flags;
  const [first] = inputs;
  const onWarning = warnAbout(namesOf(inputs));
  if (inputs.length === 1 && (first?.format === "jsonapi" || first?.format === "records")) {
    const json = await jsonOf(first, flags.limit);
    const metatypes = await metatypesForDocuments([{ ...first, json }], flags);
    return printContents(metatypes, contentsOfJson(metatypes, first, json, flags, onWarning), {}, flags, onWarning);
  }
  const metatypes = await metatypesForDocuments(inputs, flags);
  if (inputs.some(({ format }) => format === "rdf")) return convertJoined(inputs, flags, metatypes);
  if (to === "jsonapi-lines") return print(stringifyLines(mappedDocuments(metatypes, inputs, flags)));
  if (!isSyntax(to)) return convertJoined(inputs, flags, metatypes);
  return printQuads(await readQuads(inputs, flags, metatypes), to, () => metatypes.description.prefixes, onWarning);
}

async function* mappedDocuments(
  metatypes: Metatypes<LooseShapes>,
  inputs: readonly OpenInput[],
  flags: ConvertFlags,
): AsyncGenerator<object[], void> {
  for (const [index, input] of inputs.entries()) {
    yield* mapDocuments(input, flags, (json, warn) => {
      const contents = contentsOfJson(metatypes, input, json, flags, warn);
      const document = contentsAsDocument(metatypes, contents, flags, warn);
      scopeDocument(metatypes, document, scopeOfFile(inputs, index));
      return document;
    });
  }
}

/** Joins the inputs into one graph, and reads that as records. Inputs that are JSON bring their metatypes. */
async function convertJoined(
  inputs: readonly OpenInput[],
  flags: ConvertFlags,
  known?: Metatypes<LooseShapes>,
): Promise<void> {
  const { to, type, include } = flags;
  const onWarning = warnAbout(namesOf(inputs));
  const quads = await readQuads(inputs, { ...flags, include: undefined }, known);
  const graph = Array.isArray(quads) ? quads : await gatherGraph(quads, flags);
  const prefixes = prefixesOf(inputs);
  const metatypes = known ?? (await metatypesFor(flags, () => describeGraph(graph, prefixes, flags)));
  if (Array.isArray(graph))
    return printContents(metatypes, contentsOfQuads(metatypes, graph, flags, onWarning), prefixes, flags, onWarning);
  const job = { metatypes, graph, type, include, onWarning };
  if (!isSyntax(to)) return print(to === "jsonapi" ? graphAsDocument(job) : graphAsLines(job));
  const mapped = await gatherIfSmall(graphAsQuads(job));
  return printQuads(mapped, to, () => ({ ...prefixes, ...metatypes.description.prefixes }), onWarning);
}

/** The quads of the inputs: as one array if they are few or the output needs them whole, and otherwise in batches. */
async function readQuads(
  inputs: readonly OpenInput[],
  flags: ConvertFlags,
  metatypes?: Metatypes<LooseShapes>,
): Promise<Quad[] | Batches> {
  const { to } = flags;
  const [first] = inputs;
  const batches = quadsOfInputs(inputs, flags, metatypes);
  if (to === "jsonapi-lines") return batches;
  if (to !== "records" && to !== "jsonld") return gatherIfSmall(batches);
  // These two are written as one nested value. Of a single text, a refusal can name every limit that it is past.
  return inputs.length === 1 && first?.format === "rdf" ? holdRdf(first, flags) : gatherAll(batches, flags.limit);
}

/** Prints an array of quads once all are checked, and batches as they come. More prefixes may become known on the way. */
async function printQuads(
  quads: Quad[] | Batches,
  format: Syntax,
  prefixes: () => WriteRdfOptions["prefixes"],
  onWarning: Warn,
): Promise<void> {
  if (Array.isArray(quads)) return print(await rdfChunks(quads, { format, prefixes: prefixes(), onWarning }));
  const options = {
    format: format as Exclude<Syntax, "jsonld">, // For JSON-LD, `readQuads` gives an array.
    get prefixes() {
      return prefixes();
    },
    onWarning,
  };
  return print(writeRdfStream(quads, options));
}

/** Prints a whole graph: as it is in an RDF syntax, or else with every resource as primary data. */
export async function writeGraph(
  metatypes: Metatypes<LooseShapes>,
  { name, quads }: { name: string; format: "rdf" } & ParsedRdf,
  flags: ConvertFlags,
): Promise<void> {
  const { to, include } = flags;
  const onWarning = warnAbout(name);
  if (to === "jsonapi-lines") return print(graphAsLines({ metatypes, graph: await loadGraph(quads), onWarning }));
  if (isSyntax(to)) return printQuads(quads, to, () => metatypes.description.prefixes, onWarning);
  return printContents(metatypes, contentsOfQuads(metatypes, quads, { include }, onWarning), {}, flags, onWarning);
}

/** Prints records that are all in memory. The `prefixes` are those of the input. */
async function printContents(
  metatypes: Metatypes<LooseShapes>,
  contents: Contents,
  prefixes: Prefixes,
  flags: ConvertFlags,
  onWarning: Warn,
): Promise<void> {
  const { to } = flags;
  if (to === "records") return printJson(recordsAsJson(metatypes, contents));
  if (isSyntax(to)) {
    const quads = contentsAsQuads(metatypes, contents, onWarning);
    return printQuads(quads, to, () => ({ ...prefixes, ...metatypes.description.prefixes }), onWarning);
  }
  const document = contentsAsDocument(metatypes, contents, flags, onWarning);
  return to === "jsonapi" ? printJson(document) : print([stringify(document), "\n"]);
}
