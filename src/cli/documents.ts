// The commands that look at JSON:API documents and RDF samples without converting them.
import { inferFromShapes } from "../describe/infer-shapes.ts";
import { fromDocument } from "../incoming/from-document.ts";
import { normalize } from "../incoming/normalize.ts";
import type { ErrorObject } from "../jsonapi/document.ts";
import { fail, JsonApiError } from "../jsonapi/error.ts";
import { type ValidateOptions, validate } from "../jsonapi/validate.ts";
import { defineMetatypes } from "../metatype/define.ts";
import type { Description } from "../metatype/description.ts";
import { type Input, type InputFlags, nameOf, readInput, readJson } from "./input.ts";
import { about, print, printJson, UsageError, warnAbout } from "./messages.ts";
import { inferDescription, inferenceOptions, type MappingFlags, metatypesFor, prefixesOf } from "./metatypes.ts";

/** Mends a relaxed document, and reports each repair and each fault that is left. */
export async function normalizeCommand(
  file: string | undefined,
  flags: MappingFlags & { quiet?: boolean },
): Promise<void> {
  const name = nameOf(file);
  const json = await readJson(file, flags.limit);
  await about(name, async () => {
    // A name that inference made up must not end up in a document as if it were the server's.
    const refuse = ({ detail = "" }: ErrorObject): never => fail("type-required", detail.replace(/, so .*/, "."), "");
    const sample = { ...json, errors: undefined };
    const metatypes = await metatypesFor(
      [{ name, format: "jsonapi", json: Array.isArray(json) ? json : sample }],
      flags,
      refuse,
    );
    const list = warnAbout(name, "mended");
    // Where copies disagree a value is lost, which even a quiet run must say.
    const listLosses = (repair: ErrorObject): unknown => repair.detail?.includes(" disagree on ") && list(repair);
    const document = normalize(metatypes, json, { type: flags.type, onRepair: flags.quiet ? listLosses : list });
    // A resource with no id is right in a request, so only what is wrong in both kinds of document is reported.
    if (validate(document, { as: "create" }).length > 0) validate(document).forEach(warnAbout(name, "left as it is"));
    await printJson(document);
  });
}

/** Judges a document by the spec. */
export async function validateCommand(
  file: string | undefined,
  flags: InputFlags & Required<Pick<ValidateOptions, "as" | "spec">>,
): Promise<void> {
  const json = await readJson(file, flags.limit);
  await about(nameOf(file), () => {
    const errors = validate(json, { as: flags.as, spec: flags.spec });
    if (errors.length > 0) throw new JsonApiError(errors);
  });
  await print([`${nameOf(file)}: valid JSON:API ${flags.spec}\n`]);
}

/** Prints the description that some files suggest. */
export async function inferCommand(files: string[], flags: MappingFlags & { shacl?: boolean }): Promise<void> {
  const inputs: Input[] = [];
  for (const file of files.length > 0 ? files : [undefined]) inputs.push(await readInput(file, flags));
  const description = await (flags.shacl ? describeShapes(inputs, flags) : inferDescription(inputs, flags));
  // Inference passes over what is malformed. Reading each sample brings that to light.
  const metatypes = defineMetatypes(description, { limits: flags.limit });
  for (const input of inputs) {
    if (input.format === "jsonapi")
      await about(input.name, () => fromDocument(metatypes, input.json, { type: flags.type }));
  }
  await printJson(description);
}

function describeShapes(inputs: readonly Input[], flags: MappingFlags): Promise<Description> {
  if (inputs.some(({ format }) => format !== "rdf")) throw new UsageError("--shacl takes RDF files.");
  const name = inputs.map((input) => input.name).join(", ");
  const quads = inputs.flatMap((input) => (input.format === "rdf" ? input.quads : []));
  return about(name, () =>
    inferFromShapes(quads, { ...inferenceOptions(flags), prefixes: prefixesOf(inputs), onWarning: warnAbout(name) }),
  );
}
