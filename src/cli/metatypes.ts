// Where a command's metatypes come from: the file that `-m` names, or the input itself.
import { checkedBase, inferFromDocuments } from "../describe/infer-documents.ts";
import { inferFromQuads } from "../describe/infer-quads.ts";
import type { InferenceOptions } from "../describe/options.ts";
import { sampleOfRecords } from "../describe/record-samples.ts";
import type { ErrorObject } from "../jsonapi/document.ts";
import { throwServerErrors } from "../jsonapi/error-document.ts";
import { isObject } from "../jsonapi/json.ts";
import { parseDocument } from "../jsonapi/parse.ts";
import { defineMetatypes, type Metatypes } from "../metatype/define.ts";
import type { Description } from "../metatype/description.ts";
import type { LooseShapes } from "../metatype/static.ts";
import { type Input, type InputFlags, readJson } from "./input.ts";
import { about, UsageError, warnAbout } from "./messages.ts";
import { openRecords } from "./records.ts";

/** The flags that steer the mappers. */
export interface MappingFlags extends InputFlags {
  metatypes?: string;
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
export async function readMetatypes(file: string, flags: InputFlags): Promise<Metatypes<LooseShapes>> {
  const json = await readJson(file, flags.limit);
  const base = checkedBase(flags.base);
  const types = isObject(json) && isObject(json.types) ? Object.values(json.types) : [];
  const bare =
    base &&
    isObject(json) &&
    !("base" in json || "vocab" in json) &&
    !types.some((type) => isObject(type) && "base" in type);
  // `defineMetatypes` checks it.
  const description = (bare ? { base, vocab: `${base}vocab#`, ...json } : json) as Description;
  return about(file, () => defineMetatypes(description, { limits: flags.limit }));
}

/** Infers a description from inputs that are all RDF or all JSON. */
export async function inferDescription(
  inputs: readonly Input[],
  flags: MappingFlags,
  onWarning?: (warning: ErrorObject) => void,
): Promise<Description> {
  const { keepOrder, limit: limits, type: [type] = [] } = flags;
  const graphs = inputs.filter((input) => input.format === "rdf");
  if (graphs.length === inputs.length)
    return inferFromQuads(
      graphs.flatMap(({ quads }) => quads),
      { ...inferenceOptions(flags), prefixes: prefixesOf(graphs) },
    );
  if (graphs.length > 0) throw new UsageError("Some of the files are RDF and some are JSON:API. Give one kind.");
  const samples: unknown[] = [];
  for (const input of inputs) {
    if (input.format === "rdf") continue;
    await about(input.name, () => {
      const sample =
        input.format === "records" ? sampleOfRecords(openRecords(input.json)) : parseDocument(input.json, limits);
      throwServerErrors(sample);
      samples.push(sample);
    });
  }
  return inferFromDocuments(samples, {
    ...inferenceOptions(flags),
    keepOrder,
    type,
    limits,
    onWarning: onWarning ?? warnAbout(inputs.map(({ name }) => name).join(", ")),
  });
}

/** The prefixes of all RDF inputs. The first to declare one keeps it. */
export function prefixesOf(inputs: readonly Input[]): { [prefix: string]: string } {
  return Object.fromEntries(
    inputs.toReversed().flatMap((input) => (input.format === "rdf" ? Object.entries(input.prefixes) : [])),
  );
}

/** The metatypes that `-m` names, or else those that the inputs suggest. */
export async function metatypesFor(
  inputs: readonly Input[],
  flags: MappingFlags,
  onWarning?: (warning: ErrorObject) => void,
): Promise<Metatypes<LooseShapes>> {
  if (flags.metatypes !== undefined) return readMetatypes(flags.metatypes, flags);
  return defineMetatypes(await inferDescription(inputs, flags, onWarning), { limits: flags.limit });
}
