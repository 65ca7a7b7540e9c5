import { readUsual } from "#generate";
import { DOCUMENT_KINDS, type DocumentKind, type ErrorObject, type TopLevel } from "../jsonapi/document.ts";
import { fail, JsonApiError } from "../jsonapi/error.ts";
import { throwServerErrors } from "../jsonapi/error-document.ts";
import { isEmptyArray, isObject, listOf, type Members, pointer, show } from "../jsonapi/json.ts";
import { isForeignMember } from "../jsonapi/names.ts";
import { addFault, addWarning, createReport, finish, type Report, throwFaults } from "../jsonapi/report.ts";
import { checkChoice } from "../jsonapi/slips.ts";
import { validate } from "../jsonapi/validate.ts";
import { ON_TYPE_CONFLICT, type OnTypeConflict } from "../metatype/context.ts";
import { viewsFor } from "../metatype/define.ts";
import { createIndex } from "../metatype/identity.ts";
import type { Context, Model } from "../metatype/model.ts";
import { runAfterHooks } from "./after-hooks.ts";
import { identifyResource } from "./identify.ts";
import { readResource } from "./read-resource.ts";
import type { Reader, RecordEntry } from "./reader.ts";

/** How many primary resources a caller asks for. */
export type Expected = "one" | "many";

const EXPECTED: readonly Expected[] = ["one", "many"];

/** How to read a document. */
export interface ReadOptions {
  /** What the document is for. The default is `"response"`. */
  as?: DocumentKind;
  /** Refuses every breach of the spec, and values that only nearly fit. */
  strict?: boolean;
  expect?: Expected | undefined;
  onTypeConflict?: OnTypeConflict;
  /** The named view for primary data. */
  view?: string;
  types?: object;
  /** Handed to hooks. */
  baseUrl?: string;
  /** Handed to hooks. */
  context?: unknown;
  /** Hears of each warning. The result lists them too. */
  onWarning?: (warning: ErrorObject) => void;
  /** @internal The server compares a `readOnly` field with what is stored. */
  keepReadOnly?: boolean;
}

/** What a document holds, in records. */
export interface DocumentContents<Data, Included> extends TopLevel {
  data: Data;
  /** The records that are not primary data. */
  included: Included[];
  /** What was skipped, grouped by cause. */
  warnings: ErrorObject[];
}

/** `fromDocument` on a parsed document, in a context that is already worked out. */
export function readDocument(
  model: Model,
  document: Members,
  context: Context,
  options: ReadOptions,
): DocumentContents<Members | Members[] | null | undefined, Members> {
  const { as = "response", strict = false } = options;
  checkChoice("as", options.as, DOCUMENT_KINDS);
  checkChoice("expect", options.expect, EXPECTED);
  checkChoice("onTypeConflict", options.onTypeConflict, ON_TYPE_CONFLICT);
  if (as === "response") throwServerErrors(document);
  if (strict) throwFaults({ errors: validate(document, { as }), warnings: undefined });
  checkEnvelope(document, as, options.expect);
  const report = createReport();
  const isUsual = as === "response" && !strict && options.view === undefined && !options.types;
  const { data: records, included } =
    (isUsual && readUsual(model, document, context)) || readRecords(model, document, context, options, report);
  const data = Array.isArray(document.data) ? records : document.data === undefined ? undefined : (records[0] ?? null);
  const contents: DocumentContents<typeof data, Members> = { data, included, warnings: [] };
  readTopLevel(document, report, contents);
  contents.warnings = finish(report, options.onWarning);
  // The one resource may have been skipped, and then the warning says why.
  if (options.expect === "one" && data === null) throw new JsonApiError(contents.warnings);
  return contents;
}

/** The primary records, and the others. */
function readRecords(
  model: Model,
  document: Members,
  context: Context,
  options: ReadOptions,
  report: Report,
): { data: Members[]; included: Members[] } {
  const primary = listOf(document.data);
  const entries = readResources({
    model,
    document,
    context,
    onConflict: options.onTypeConflict,
    seen: undefined,
    report,
    as: options.as ?? "response",
    strict: options.strict ?? false,
    keepReadOnly: options.keepReadOnly ?? false,
    views: viewsFor(model, options.types),
    view: options.view,
    baseUrl: options.baseUrl,
    callContext: options.context,
    primary,
    included: listOf(document.included),
    byId: createIndex(),
    byLid: createIndex(),
    position: 0,
    repeats: undefined,
  });
  return {
    data: recordsOf(entries, 0, primary.length, true),
    included: recordsOf(entries, primary.length, entries.length, false),
  };
}

function checkEnvelope({ data, included, meta }: Members, as: DocumentKind, expect: Expected | undefined): void {
  if (data === undefined && (as !== "response" || meta === undefined || included !== undefined)) {
    fail("invalid-document", 'The document has no member "data".', "");
  }
  const isOne = expect === "one" || as === "create" || as === "update";
  if (isOne ? !isObject(data) : expect === "many" && !Array.isArray(data)) {
    fail(
      "invalid-document",
      `Expected ${isOne ? "one resource object" : "an array"} as data, not ${show(data)}.`,
      "/data",
    );
  }
  if (included !== undefined && included !== null && !Array.isArray(included)) {
    fail("invalid-document", `Expected an array, not ${show(included)}.`, "/included");
  }
}

/** Every record exists before any field is read, so linkage needs one look-up and nothing recurses. */
function readResources(reader: Reader): (RecordEntry | undefined)[] {
  const entries = identifyAll(reader);
  let hasAfterHooks = false;
  for (let position = 0; position < entries.length; position++) {
    const entry = entries[position];
    if (entry?.position !== position) continue;
    reader.position = position;
    reader.repeats = entry.repeats;
    if (entry.resource) readResource(reader, entry, entry.resource);
    hasAfterHooks ||= entry.options?.after !== undefined;
  }
  throwFaults(reader.report);
  if (hasAfterHooks) runAfterHooks(reader, entries);
  return entries;
}

/** The entry for each position. A resource that is skipped has none, and copies of one resource share theirs. */
function identifyAll(reader: Reader): (RecordEntry | undefined)[] {
  const { primary, included } = reader;
  const entries = new Array(primary.length + included.length);
  for (let position = 0; position < entries.length; position++) {
    reader.position = position;
    entries[position] =
      position < primary.length
        ? identifyResource(reader, primary[position], reader.context)
        : identifyResource(reader, included[position - primary.length], reader.model.anywhere);
  }
  return entries;
}

/** The records of some positions. Primary data keeps its repeats, and `included` has none. */
function recordsOf(
  entries: readonly (RecordEntry | undefined)[],
  start: number,
  end: number,
  isPrimary: boolean,
): Members[] {
  const records: Members[] = new Array(end - start);
  let count = 0;
  for (let position = start; position < end; position++) {
    const entry = entries[position];
    if (entry !== undefined && (isPrimary || entry.position === position)) records[count++] = entry.record;
  }
  if (count < records.length) records.length = count;
  return records;
}

function readTopLevel(document: Members, report: Report, topLevel: TopLevel): void {
  for (const name in document) {
    const value = document[name];
    if (name === "data" || name === "included" || name === "errors" || value === undefined) continue;
    if (name !== "meta" && name !== "links" && name !== "jsonapi") {
      if (!isForeignMember(name))
        addWarning(report, "unknown-member", `A document has no member ${show(name)}. It is skipped.`, pointer([name]));
    } else if (isObject(value)) {
      Reflect.set(topLevel, name, value);
    } else if (value !== null && !isEmptyArray(value)) {
      addFault(report, "invalid-document", `Expected an object, not ${show(value)}.`, `/${name}`);
    }
  }
}
