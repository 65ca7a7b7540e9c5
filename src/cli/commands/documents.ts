// The commands that look at JSON:API documents and RDF samples without converting them.
import { inferFromShapes } from "../../describe/shapes/infer-shapes.ts";
import { fromDocument } from "../../incoming/from-document.ts";
import { normalize } from "../../incoming/normalize.ts";
import type { ErrorObject } from "../../jsonapi/document.ts";
import { fail, JsonApiError } from "../../jsonapi/error.ts";
import { MAX_FAULTS } from "../../jsonapi/report.ts";
import { parseLine, splitLines, stringifyLines, type TextLine } from "../../jsonapi/text/lines.ts";
import { type ValidateOptions, validate } from "../../jsonapi/validate.ts";
import { defineMetatypes } from "../../metatype/define.ts";
import type { Description } from "../../metatype/description.ts";
import { lineName, mapDocuments, runToEnd, type Warn } from "../io/each-document.ts";
import {
  holdRdf,
  type InputFlags,
  jsonOf,
  namesOf,
  type OpenInput,
  openFiles,
  openInputs,
  prefixesOf,
} from "../io/input.ts";
import { gatherGraph, quadsOfInputs } from "../io/quads.ts";
import { blamingFile, failureAbout, print, printFailure, printJson, say, UsageError, warnAbout } from "../messages.ts";
import { describeDocuments, describeGraph, inferenceOptions, type MappingFlags, metatypesFor } from "../metatypes.ts";

/** Mends relaxed documents, and reports each repair and each fault that is left. Several are printed one a line. */
export async function normalizeCommand(
  files: string[],
  flags: MappingFlags & { id?: string; quiet?: boolean },
): Promise<void> {
  const inputs = await openInputs(openFiles(files), flags, "documents");
  const [first] = inputs;
  const isOne = first?.format === "jsonapi" && inputs.length === 1;
  if (isOne) inputs[0] = { ...first, json: await jsonOf(first, flags.limit) };
  // A name that inference made up must not end up in a document as if it were the server's.
  const refuse = ({ detail = "" }: ErrorObject): never => fail("type-required", detail.replace(/, so .*/, "."), "");
  const metatypes = await blamingFile(namesOf(inputs), () =>
    metatypesFor(flags, () => describeDocuments(inputs, flags, { onWarning: refuse, takesErrors: true })),
  );
  const mend = (json: object, warn: Warn): object => {
    const onRepair = (repair: ErrorObject): void => {
      // Where copies disagree a value is lost, which even a quiet run must say.
      if (!flags.quiet || repair.detail?.includes(" disagree on ")) warn(repair, "mended");
    };
    const document = normalize(metatypes, json, { type: flags.type, id: flags.id, onRepair });
    // A resource with no id is right in a request, so only what is wrong in both kinds of document is reported.
    if (validate(document, { as: "create" }).length > 0)
      for (const fault of validate(document)) warn(fault, "left as it is");
    return document;
  };
  async function* mended(): AsyncGenerator<object[], void> {
    for (const input of inputs) yield* mapDocuments(input, flags, mend);
  }
  if (!isOne) return print(stringifyLines(mended()));
  for await (const [document] of mended()) await printJson(document);
}

type ValidateFlags = InputFlags & Required<Pick<ValidateOptions, "as" | "spec">>;

/** Judges documents by the spec. A bad file or line does not end the others. */
export async function validateCommand(files: string[], flags: ValidateFlags): Promise<void> {
  for (const file of openFiles(files)) {
    let isValid = false;
    try {
      for (const input of await openInputs([file], flags, "documents")) {
        if (input.format === "jsonapi-lines") isValid = await validateLines(input, flags);
        else isValid = isValidDocument(input.name, await jsonOf(input, flags.limit), flags);
      }
    } catch (error) {
      printFailure(failureAbout(file.name, error));
    }
    if (isValid) await print([`${file.name}: valid JSON:API ${flags.spec}\n`]);
    else process.exitCode = 1;
  }
}

function isValidDocument(name: string, json: object, { as, spec }: ValidateFlags, isQuiet = false): boolean {
  const errors = validate(json, { as, spec });
  if (errors.length > 0 && !isQuiet) printFailure(failureAbout(name, new JsonApiError(errors)));
  return errors.length === 0;
}

async function validateLines({ name, file }: OpenInput, flags: ValidateFlags): Promise<boolean> {
  let count = 0;
  let bad = 0;
  const isValidLine = (each: TextLine): boolean => {
    const isQuiet = bad >= MAX_FAULTS;
    try {
      return isValidDocument(lineName(name, each.line), parseLine(each, flags.limit), flags, isQuiet);
    } catch (error) {
      if (!isQuiet) printFailure(failureAbout(name, error));
      return false;
    }
  };
  for await (const lines of splitLines(file.read(), flags.limit)) {
    count += lines.length;
    for (const each of lines) if (!isValidLine(each)) bad++;
  }
  if (count === 0) fail("invalid-json", "The input is empty. Expected a document on each line.", "");
  const listed = bad > MAX_FAULTS ? ` The first ${MAX_FAULTS} are listed.` : "";
  if (bad > 0) say(`${name}: error: Lines that are not valid: ${bad} of ${count}.${listed}`);
  return bad === 0;
}

/** Prints the description that some files suggest. */
export async function inferCommand(files: string[], flags: MappingFlags & { shacl?: boolean }): Promise<void> {
  const inputs = await openInputs(openFiles(files), flags);
  const description = await blamingFile(namesOf(inputs), async () => {
    if (flags.shacl) return describeShapes(inputs, flags);
    if (inputs.some(({ format }) => format !== "rdf")) return describeDocuments(inputs, flags);
    const graph = await gatherGraph(quadsOfInputs(inputs, flags), flags);
    return describeGraph(graph, prefixesOf(inputs), flags);
  });
  // Inference passes over what is malformed. Reading each sample brings that to light.
  const metatypes = defineMetatypes(description, { limits: flags.limit });
  const check = (json: object): unknown => fromDocument(metatypes, json, { type: flags.type });
  for (const input of inputs) {
    if (input.format === "jsonapi" || input.format === "jsonapi-lines")
      await runToEnd(mapDocuments(input, flags, check));
  }
  await printJson(description);
}

async function describeShapes(inputs: readonly OpenInput[], flags: MappingFlags): Promise<Description> {
  if (inputs.some(({ format }) => format !== "rdf")) throw new UsageError("--shacl takes RDF files.");
  const graphs = [];
  for (const input of inputs) graphs.push(await holdRdf(input, flags));
  const options = { ...inferenceOptions(flags), prefixes: prefixesOf(inputs), onWarning: warnAbout(namesOf(inputs)) };
  return inferFromShapes(graphs.flat(), options);
}
