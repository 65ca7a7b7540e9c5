// Where a command's metatypes come from: the file that `-m` names, or the input itself.
import type { Quad } from "@rdfjs/types";
import { checkedBase, startInference } from "../describe/documents/infer-documents.ts";
import { sampleOfRecords } from "../describe/documents/record-samples.ts";
import { inferFromQuads } from "../describe/graphs/infer-quads.ts";
import type { InferenceOptions } from "../describe/options.ts";
import type { ErrorObject } from "../jsonapi/document.ts";
import { isObject } from "../jsonapi/json.ts";
import { defineMetatypes, type Metatypes } from "../metatype/define.ts";
import type { Description } from "../metatype/description.ts";
import type { LooseShapes } from "../metatype/static/records.ts";
import type { MuDomain } from "../mu/domain.ts";
import { readMuDomain } from "../mu/index.ts";
import type { Prefixes } from "../rdf/syntax/syntax.ts";
import { openRecords } from "./io/contents.ts";
import { surveyInput } from "./io/each-document.ts";
import { type InputFlags, namesOf, type OpenInput, readJson } from "./io/input.ts";
import { checkHeap } from "./limits.ts";
import { blamingFile, printJson, UsageError, warnAbout } from "./messages.ts";

/** The flags that steer the mappers. */
export interface MappingFlags extends InputFlags {
  metatypes?: string;
  /** The description that `metatypes` names, if it has been read from something else than a JSON file. */
  description?: Description;
  type?: string[];
  inverses?: boolean;
  keepOrder?: boolean;
  plurals?: boolean;
}

/** The options that the flags give to every kind of inference. */
export function inferenceOptions({ base, inverses, plurals }: MappingFlags): InferenceOptions & { base?: string } {
  return { base, inverses, plurals };
}

/** Reads a description file. `--base` stands in for a `base` and a `vocab` that it lacks. */
export async function readMetatypes(file: string, flags: MappingFlags): Promise<Metatypes<LooseShapes>> {
  const json: unknown = flags.description ?? (await readJson(file, flags.limit));
  const base = checkedBase(flags.base);
  const types = isObject(json) && isObject(json.types) ? Object.values(json.types) : [];
  const typeHasBase = types.some((type) => isObject(type) && "base" in type);
  const takesBase = base && isObject(json) && !("base" in json || "vocab" in json) && !typeHasBase;
  // `defineMetatypes` checks it.
  const description = (takesBase ? { base, vocab: `${base}vocab#`, ...json } : json) as Description;
  return blamingFile(file, () => defineMetatypes(description, { limits: flags.limit }));
}

/** What `normalize` changes about inference. */
interface SampleOptions {
  readonly onWarning?: (warning: ErrorObject) => void;
  /** An error document is a sample like any other, and no failure. */
  readonly takesErrors?: boolean;
}

/** Infers a description from JSON inputs, with one document in memory at a time. */
export async function describeDocuments(
  inputs: readonly OpenInput[],
  flags: MappingFlags,
  { onWarning = warnAbout(namesOf(inputs)), takesErrors }: SampleOptions = {},
): Promise<Description> {
  if (inputs.some(({ format }) => format === "rdf"))
    throw new UsageError("Some of the files are RDF and some are JSON:API. Give one kind, or a description with -m.");
  const { keepOrder, limit: limits, type: [type] = [] } = flags;
  const inference = startInference({ ...inferenceOptions(flags), keepOrder, type, limits, onWarning });
  let count = 0;
  for (const input of inputs) {
    await surveyInput(input, flags, (json) => {
      if (input.format === "records") inference.add(sampleOfRecords(openRecords(json)));
      else inference.add(takesErrors && isObject(json) ? { ...json, errors: undefined } : json);
      // To find inverses, inference keeps every link, and at the end turns each around.
      if (flags.inverses && ++count % 1000 === 0) checkHeap(process.memoryUsage().heapUsed * 2);
    });
  }
  return inference.describe();
}

/** Infers a description from a graph. */
export function describeGraph(quads: Iterable<Quad>, prefixes: Prefixes, flags: MappingFlags): Description {
  return inferFromQuads(quads, { ...inferenceOptions(flags), prefixes });
}

/** The metatypes that `-m` names, or else those of an inferred description. */
export async function metatypesFor(
  flags: MappingFlags,
  infer: () => Description | Promise<Description>,
): Promise<Metatypes<LooseShapes>> {
  if (flags.metatypes !== undefined) return readMetatypes(flags.metatypes, flags);
  return defineMetatypes(await infer(), { limits: flags.limit });
}

/** The metatypes that `-m` names, or else those that JSON inputs suggest. */
export function metatypesForDocuments(
  inputs: readonly OpenInput[],
  flags: MappingFlags,
): Promise<Metatypes<LooseShapes>> {
  return metatypesFor(flags, () => describeDocuments(inputs, flags));
}

// `--mu`: a mu-cl-resources configuration folder in place of a description.

/** Reads a folder, and prints its warnings. */
export async function readMuFolder(folder: string): Promise<MuDomain> {
  const domain = await blamingFile(folder, () => readMuDomain(folder));
  for (const warning of domain.warnings) warnAbout(folder)(warning);
  return domain;
}

/** The action of `infer`: the folder's description with `--mu`, and otherwise the given one. */
export function orFromMu<Flags>(
  otherwise: (files: string[], flags: Flags) => Promise<void>,
): (files: string[], flags: Flags & { mu?: string }) => Promise<void> {
  return async (files, flags) => {
    if (flags.mu === undefined) return otherwise(files, flags);
    if (files.length > 0) throw new UsageError("--mu reads the folder that it names, and takes no files.");
    return printJson((await readMuFolder(flags.mu)).description);
  };
}
