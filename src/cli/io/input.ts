// The command's input: its format, and what it parses to when it is held whole.
import { extname } from "node:path";
import { pathToFileURL } from "node:url";
import type { Quad } from "@rdfjs/types";
import { DEFAULT_BASE } from "../../describe/documents/infer-documents.ts";
import { fail } from "../../jsonapi/error.ts";
import { isObject, listOf, own, show } from "../../jsonapi/json.ts";
import type { Limits } from "../../jsonapi/limits.ts";
import { encodingOf } from "../../jsonapi/text/decode.ts";
import { parseJson } from "../../jsonapi/text/parse.ts";
import {
  decodeRdf,
  looksLikeJson,
  type ParsedRdf,
  type ParseRdfOptions,
  parseRdf,
} from "../../rdf/syntax/parse-rdf.ts";
import { type RdfFormat, READABLE_SYNTAXES } from "../../rdf/syntax/syntax.ts";
import { type LimitFlag, limitsPassedByJson, limitsPassedByRdf, parseWithinLimits } from "../limits.ts";
import { blamingFile, say, UsageError, warnAbout } from "../messages.ts";
import { contextLoader } from "./contexts.ts";
import { type InputFile, openFile } from "./files.ts";

/** The formats that hold JSON:API documents. */
export const DOCUMENT_FORMATS = ["jsonapi", "jsonapi-lines"] as const;

/** The formats that can be read. */
export const FORMATS = [...DOCUMENT_FORMATS, "records", ...READABLE_SYNTAXES] as const;

/** The flags that steer reading. */
export interface InputFlags {
  from?: (typeof FORMATS)[number];
  base?: string;
  fetchContexts?: boolean;
  /** The file that holds each remote context, by its URL. */
  context?: ReadonlyMap<string, string>;
  limit: LimitFlag;
}

/** An input whose format is known, and which has yet to be read. */
export interface OpenInput {
  readonly name: string;
  readonly file: InputFile;
  readonly format: "jsonapi" | "jsonapi-lines" | "records" | "rdf";
  /** The RDF syntax, unless the parser is left to tell. */
  readonly syntax?: RdfFormat | undefined;
  /** It is so short that nothing is gained by streaming it. */
  readonly isShort: boolean;
  /** Its JSON, if that was parsed to tell the format. */
  readonly json?: object | undefined;
  /** The prefixes that it has declared so far. */
  readonly prefixes: Map<string, string>;
  /** An earlier pass has given its warnings. */
  readonly isQuiet?: boolean;
}

// `.json` and `.owl` are left out, since each is used for several formats.
const EXTENSIONS: { [extension: string]: InputFlags["from"] } = {
  ".ndjson": "jsonapi-lines",
  ".jsonl": "jsonapi-lines",
  ".ttl": "turtle",
  ".nt": "ntriples",
  ".nq": "nquads",
  ".trig": "trig",
  ".jsonld": "jsonld",
  ".rdf": "rdfxml",
  ".xml": "rdfxml",
};

/** How many bytes are looked at to tell the format. */
const HEAD = 2 ** 20;

/** What messages call some inputs together. */
export function namesOf(inputs: readonly { name: string }[]): string {
  const names = inputs.map(({ name }) => name);
  return names.length > 5 ? `${names[0]} and ${names.length - 1} more files` : names.join(", ");
}

/** Opens the files, or with none, standard input. */
export function openFiles(files: readonly string[]): InputFile[] {
  if (files.indexOf("-") !== files.lastIndexOf("-")) throw new UsageError("Standard input can be named only once.");
  return (files.length > 0 ? files : [undefined]).map(openFile);
}

/** Finds the format of each file: the one that `--from` names, or else by its name, or else by its content. */
export async function openInputs(
  files: readonly InputFile[],
  flags: InputFlags,
  takes: "any" | "documents" = "any",
): Promise<OpenInput[]> {
  const inputs: OpenInput[] = [];
  for (const file of files) {
    const input = await blamingFile(file.name, () => openInput(file, flags, takes));
    // Of several files, only one is held at a time.
    inputs.push(files.length > 1 ? { ...input, json: undefined } : input);
  }
  return inputs;
}

async function openInput(file: InputFile, flags: InputFlags, takes: "any" | "documents"): Promise<OpenInput> {
  const head = await file.peek(HEAD);
  const text = new TextDecoder(encodingOf(head)).decode(head);
  const input = { name: file.name, file, isShort: head.length <= HEAD, prefixes: new Map<string, string>() };
  const extension = extname(file.name.toLowerCase().replace(/\.gz$/, ""));
  const named = own(EXTENSIONS, extension);
  let format = flags.from ?? (named === "jsonapi-lines" && isOneJsonText(text) ? undefined : named);
  if (format === undefined && looksLikeLines(text)) format = "jsonapi-lines";
  if (takes === "documents" && format !== "jsonapi-lines") format = "jsonapi";
  let json: object | undefined;
  if (format === undefined && (extension === ".json" || looksLikeJson(text) || text.trim() === "")) {
    json = await holdJson(file, flags.limit);
    format = formatOfJson(json);
  }
  if (format === "jsonapi" || format === "jsonapi-lines" || format === "records") return { ...input, format, json };
  return { ...input, format: "rdf", syntax: format };
}

/** One JSON text is a plain document, whatever the file's name. Of a long one, a lone bracket at its start tells. */
function isOneJsonText(head: string): boolean {
  try {
    JSON.parse(head);
    return true;
  } catch {
    return /^\s*[[{]\s*\n/.test(head);
  }
}

/** In one JSON text, no object follows another with no comma between them. */
function looksLikeLines(text: string): boolean {
  return looksLikeJson(text) && /^\s*\{[^\r\n]*\}[ \t]*[\r\n]\s*\{/.test(text);
}

/** A JSON:API document may have `@context` as an @-member, so its own members count first. */
function formatOfJson(json: unknown): "jsonapi" | "jsonld" {
  const first = listOf(json)[0];
  if (!isObject(first) || (isObject(json) && ["data", "errors", "jsonapi"].some((member) => member in json)))
    return "jsonapi";
  return ["@context", "@graph", "@id", "@type"].some((keyword) => keyword in first) ? "jsonld" : "jsonapi";
}

function holdJson(file: InputFile, limits: Limits): Promise<object> {
  const parse = (bytes: Uint8Array): object => {
    const json = parseJson(bytes, limits);
    return isObject(json) || Array.isArray(json)
      ? json
      : fail("invalid-document", `Expected a JSON object, not ${show(json)}.`, "");
  };
  return parseWithinLimits(file, limits, parse, (source) => limitsPassedByJson(source, limits));
}

/** Reads a file that must be JSON. */
export function readJson(path: string | undefined, limits: Limits): Promise<object> {
  const file = openFile(path);
  return blamingFile(file.name, () => holdJson(file, limits));
}

/** The JSON of an input that is one JSON text. */
export async function jsonOf({ name, file, json }: OpenInput, limits: Limits): Promise<object> {
  return json ?? blamingFile(name, () => holdJson(file, limits));
}

/** The options of the RDF parsers for an input, but for its limits. */
export async function rdfOptions({ file, syntax }: OpenInput, flags: InputFlags): Promise<ParseRdfOptions> {
  const url = file.path && pathToFileURL(file.path).href.replaceAll("|", "%7C").replaceAll("^", "%5E");
  const copies = new Map<string, object>();
  for (const [remote, copy] of flags.context ?? []) copies.set(remote, await readJson(copy, flags.limit));
  const loadContext = contextLoader(copies, flags.fetchContexts === true, flags.limit);
  return { format: syntax, base: flags.base ?? url ?? DEFAULT_BASE, loadContext };
}

/** Reads a whole RDF input into memory, and notes its prefixes. */
export function holdRdf(input: OpenInput, flags: InputFlags): Promise<Quad[]> {
  const { name, file, syntax, isQuiet } = input;
  const { limit: limits } = flags;
  return blamingFile(name, async () => {
    const options = await rdfOptions(input, flags);
    const parse = async (bytes: Uint8Array): Promise<ParsedRdf> => {
      const text = decodeRdf(bytes, limits);
      const parsed = await parseRdf(text, { ...options, limits });
      // That is valid RDF, but it is also what a failed export leaves.
      if (!isQuiet && text.trim() === "") say(`${name}: warning: The input is empty.`);
      return parsed;
    };
    const rdf = await parseWithinLimits(file, limits, parse, (source) =>
      syntax === "jsonld" ? limitsPassedByJson(source, limits) : limitsPassedByRdf(source, options, limits),
    );
    if (!isQuiet) rdf.warnings.forEach(warnAbout(name));
    for (const [prefix, namespace] of Object.entries(rdf.prefixes)) input.prefixes.set(prefix, namespace);
    return rdf.quads;
  });
}

/** The prefixes of all RDF inputs. The first to declare one keeps it. */
export function prefixesOf(inputs: readonly OpenInput[]): { [prefix: string]: string } {
  return Object.fromEntries(inputs.toReversed().flatMap((input) => [...input.prefixes]));
}
