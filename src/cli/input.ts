// Reading the command's input: its bytes, its format, and what it parses to.
import { createReadStream } from "node:fs";
import { extname } from "node:path";
import { pathToFileURL } from "node:url";
import { DEFAULT_BASE } from "../describe/infer-documents.ts";
import { fail } from "../jsonapi/error.ts";
import { isObject, listOf, own, show } from "../jsonapi/json.ts";
import { exceeded, type Limits } from "../jsonapi/limits.ts";
import { parseJson } from "../jsonapi/parse.ts";
import { decodeRdf, looksLikeJson, type ParsedRdf, parseRdf } from "../rdf/parse-rdf.ts";
import { type RdfFormat, READABLE_SYNTAXES } from "../rdf/syntax.ts";
import { contextLoader } from "./contexts.ts";
import { about, say, UsageError, warnAbout } from "./messages.ts";

/** The formats that can be read. */
export const FORMATS = ["jsonapi", "records", ...READABLE_SYNTAXES] as const;

/** The flags that steer reading. */
export interface InputFlags {
  from?: (typeof FORMATS)[number];
  base?: string;
  fetchContexts?: boolean;
  /** The file that holds each remote context, by its URL. */
  context?: ReadonlyMap<string, string>;
  limit: Limits;
}

/** A parsed input. */
export type Input = { name: string } & (
  | { format: "jsonapi" | "records"; json: object }
  | ({ format: "rdf" } & ParsedRdf)
);

// `.json` and `.owl` are left out, since each is used for several formats.
const EXTENSIONS: { [extension: string]: RdfFormat } = {
  ".ttl": "turtle",
  ".nt": "ntriples",
  ".nq": "nquads",
  ".trig": "trig",
  ".jsonld": "jsonld",
  ".rdf": "rdfxml",
  ".xml": "rdfxml",
};

const REASONS: { [code: string]: string } = {
  ENOENT: "There is no such file.",
  EISDIR: "This is a folder, not a file.",
  EACCES: "You may not read this file.",
};

/** What messages call a file. No file, or `-`, is standard input. */
export function nameOf(file: string | undefined): string {
  return file === undefined || file === "-" ? "<stdin>" : file;
}

/** Reads a file or standard input, and stops as soon as it is past the size limit. */
export async function readBytes(file: string | undefined, limits: Limits): Promise<Uint8Array> {
  if (file === undefined && process.stdin.isTTY) throw new UsageError("Name a file, or pipe one in.");
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of file === undefined || file === "-"
      ? process.stdin
      : createReadStream(file, { highWaterMark: 2 ** 20 })) {
      size += chunk.length;
      if (size > limits.size) exceeded(limits, "size");
      chunks.push(chunk);
    }
  } catch (error) {
    const reason = own(REASONS, String(Object(error).code));
    throw reason ? new Error(reason) : error;
  }
  return Buffer.concat(chunks);
}

function parseContainer(text: Uint8Array | string, limits: Limits): object {
  const json = parseJson(text, limits);
  return isObject(json) || Array.isArray(json)
    ? json
    : fail("invalid-document", `Expected a JSON object, not ${show(json)}.`, "");
}

/** Reads a file that must be JSON. */
export function readJson(file: string | undefined, limits: Limits): Promise<object> {
  return about(nameOf(file), async () => parseContainer(await readBytes(file, limits), limits));
}

/** Reads a file in the format that `--from` names, or else its name, or else its content. */
export function readInput(file: string | undefined, flags: InputFlags, bytes?: Uint8Array): Promise<Input> {
  const name = nameOf(file);
  return about(name, async () => {
    const { limit: limits } = flags;
    const text = decodeRdf(bytes ?? (await readBytes(file, limits)), limits);
    const extension = extname(name).toLowerCase();
    let format = flags.from ?? own(EXTENSIONS, extension);
    const guessJson = format === undefined && (extension === ".json" || looksLikeJson(text) || text.trim() === "");
    if (format === "jsonapi" || format === "records" || guessJson) {
      const json = parseContainer(text, limits);
      format ??= formatOfJson(json);
      if (format === "jsonapi" || format === "records") return { name, format, json };
    }
    const base =
      flags.base ??
      (name === file ? pathToFileURL(file).href.replaceAll("|", "%7C").replaceAll("^", "%5E") : DEFAULT_BASE);
    const copies = new Map<string, object>();
    for (const [url, copy] of flags.context ?? []) copies.set(url, await readJson(copy, limits));
    const loadContext = contextLoader(copies, flags.fetchContexts === true, limits);
    const rdf = await parseRdf(text, { format, base, limits, loadContext });
    // That is valid RDF, but it is also what a failed export leaves.
    if (text.trim() === "") say(`${name}: warning: The input is empty.`);
    rdf.warnings.forEach(warnAbout(name));
    return { name, format: "rdf", ...rdf };
  });
}

/** A JSON:API document may have `@context` as an @-member, so its own members count first. */
function formatOfJson(json: unknown): "jsonapi" | "records" | "jsonld" {
  const first = listOf(json)[0];
  if (!isObject(first) || (isObject(json) && ["data", "errors", "jsonapi"].some((member) => member in json)))
    return "jsonapi";
  return ["@context", "@graph", "@id", "@type"].some((keyword) => keyword in first) ? "jsonld" : "jsonapi";
}
