import { fromDocument } from "../incoming/from-document.ts";
import { resolveReferences } from "../incoming/resolve-references.ts";
import { problem } from "../jsonapi/error.ts";
import { listOf } from "../jsonapi/json.ts";
import { type Metatypes, modelOf, typeNamed } from "../metatype/define.ts";
import { type AnyRecord, heldId } from "../metatype/records.ts";
import type { LooseShapes } from "../metatype/static.ts";
import { toDocument } from "../outgoing/to-document.ts";
import { fromQuads } from "../rdf/from-quads.ts";
import { WRITABLE_SYNTAXES } from "../rdf/syntax.ts";
import { toQuads } from "../rdf/to-quads.ts";
import { rdfChunks } from "../rdf/write-rdf.ts";
import { type Input, readInput } from "./input.ts";
import { about, print, printJson, warnAbout } from "./messages.ts";
import { type MappingFlags, metatypesFor, prefixesOf } from "./metatypes.ts";
import { type Contents, openRecords, recordsAsJson } from "./records.ts";

/** The formats that can be written. */
export const OUTPUT_FORMATS = ["jsonapi", "records", ...WRITABLE_SYNTAXES] as const;

/** The flags of `convert`. */
export interface ConvertFlags extends MappingFlags {
  to: (typeof OUTPUT_FORMATS)[number];
  include?: string[];
}

/** Converts a file from one format to another. */
export async function convert(file: string | undefined, flags: ConvertFlags): Promise<void> {
  const input = await readInput(file, flags);
  const { to } = flags;
  await about(input.name, async () => {
    // From one RDF syntax to another there is nothing to map, and graph names can stay.
    if (
      input.format === "rdf" &&
      to !== "jsonapi" &&
      to !== "records" &&
      !flags.metatypes &&
      !flags.type &&
      !flags.include
    ) {
      return print(
        await rdfChunks(input.quads, { format: to, prefixes: input.prefixes, onWarning: warnAbout(input.name) }),
      );
    }
    const metatypes = await metatypesFor([input], flags);
    return write(metatypes, read(metatypes, input, flags), input, flags);
  });
}

/** Prints a whole graph: as it is in an RDF syntax, or else with every resource as primary data. */
export async function writeGraph(
  metatypes: Metatypes<LooseShapes>,
  input: Extract<Input, { format: "rdf" }>,
  flags: ConvertFlags,
): Promise<void> {
  const { to } = flags;
  if (to === "jsonapi" || to === "records")
    return write(metatypes, read(metatypes, input, { ...flags, type: undefined }), input, flags);
  return print(
    await rdfChunks(input.quads, {
      format: to,
      prefixes: metatypes.description.prefixes,
      onWarning: warnAbout(input.name),
    }),
  );
}

function read(metatypes: Metatypes<LooseShapes>, input: Input, { type, include }: ConvertFlags): Contents {
  const onWarning = warnAbout(input.name);
  if (input.format === "rdf") {
    const { data, warnings } = fromQuads(metatypes, input.quads, { type, include });
    warnings.forEach(onWarning);
    return { data, included: [] };
  }
  if (input.format === "records") {
    const contents = openRecords(input.json);
    resolveReferences(metatypes, [...listOf(contents.data), ...contents.included]);
    // Writing and reading them checks each value, and fills in each type.
    const { data, included } = fromDocument(
      metatypes,
      toDocument(metatypes, contents.data, { type, include, onWarning }),
    );
    if (include) return { ...contents, data, included };
    // Nothing may link to an included record, and then that round trip has not reached it.
    const identity = (record: AnyRecord): string =>
      JSON.stringify([record.type, heldId(typeNamed(modelOf(metatypes), record.type), record) ?? record.lid]);
    const reached = new Set([...listOf(data), ...included].map(identity));
    const others = listOf(fromDocument(metatypes, toDocument(metatypes, contents.included, { include: [] })).data);
    return { ...contents, data, included: [...included, ...others.filter((record) => !reached.has(identity(record)))] };
  }
  const { warnings, ...contents } = fromDocument(metatypes, input.json, { type });
  warnings.forEach(onWarning);
  if (!include || contents.data === undefined) return contents;
  return { ...contents, ...fromDocument(metatypes, toDocument(metatypes, contents.data, { include })) };
}

async function write(
  metatypes: Metatypes<LooseShapes>,
  contents: Contents,
  input: Input,
  { to, include }: ConvertFlags,
): Promise<void> {
  const { data, included, meta, links } = contents;
  const onWarning = warnAbout(input.name);
  if (to === "records") return printJson(recordsAsJson(metatypes, contents));
  if (to === "jsonapi") {
    const document = toDocument(metatypes, data, { include, meta, links, onWarning });
    const lost = included.length - (document.included?.length ?? 0);
    if (lost > 0)
      onWarning(problem("not-carried", `Nothing links to ${lost} of the included resources, so they are left out.`));
    return printJson(document);
  }
  if (meta ?? links)
    onWarning(problem("not-carried", "The document's own links and meta are not RDF. They are skipped."));
  const quads = toQuads(metatypes, [...listOf(data), ...included], {
    // These pointers count the records, which is not how the input was laid out.
    onWarning: ({ source: _, ...warning }) => onWarning(warning),
  });
  return print(
    await rdfChunks(quads, {
      format: to,
      prefixes: { ...prefixesOf([input]), ...metatypes.description.prefixes },
      onWarning,
    }),
  );
}
