// The course of one call: check the envelope, give each resource its record, read the fields, then run the `after` hooks.
import { readFastPath } from "#generate";
import { DOCUMENT_KINDS, type DocumentKind, type ErrorObject, type TopLevel } from "../jsonapi/document.ts";
import { fail, JsonApiError } from "../jsonapi/error.ts";
import { throwServerErrors } from "../jsonapi/error-document.ts";
import { isEmptyArray, isObject, listOf, type Members, pointer, show } from "../jsonapi/json.ts";
import { isForeignMember } from "../jsonapi/names.ts";
import { addFault, addWarning, createReport, finish, type Report, throwFaults } from "../jsonapi/report.ts";
import { checkChoice } from "../jsonapi/typos.ts";
import { validate } from "../jsonapi/validate.ts";
import { ON_TYPE_CONFLICT } from "../metatype/context.ts";
import { viewsFor } from "../metatype/define.ts";
import { replacementOf } from "../metatype/hooks.ts";
import { MapIndex } from "../metatype/identity.ts";
import type { Context, Model } from "../metatype/model.ts";
import { heldValue } from "../metatype/records.ts";
import { identifyResource } from "./identify.ts";
import { readResource } from "./read-resource.ts";
import { callOf, type Expected, isPrimary, type Reader, type ReadOptions, type RecordEntry, warn } from "./reader.ts";

const EXPECTED: readonly Expected[] = ["one", "many"];

/** What a document holds, in records. */
export interface DocumentContents<Data, Included> extends TopLevel {
  data: Data;
  /** The records that are not primary data. */
  included: Included[];
  /** What was skipped, grouped by cause. */
  warnings: ErrorObject[];
}

/** The contents of a document whose types are known only at run time. */
export type LooseContents = DocumentContents<Members | Members[] | null | undefined, Members>;

/** `fromDocument` on a parsed document, in a context that is already worked out. */
export function readDocument(model: Model, document: Members, context: Context, options: ReadOptions): LooseContents {
  const { as = "response", strict = false } = options;
  checkChoice("as", options.as, DOCUMENT_KINDS);
  checkChoice("expect", options.expect, EXPECTED);
  checkChoice("onTypeConflict", options.onTypeConflict, ON_TYPE_CONFLICT);
  if (as === "response") throwServerErrors(document);
  if (strict) throwFaults({ errors: validate(document, { as }) });
  checkEnvelope(document, as, options.expect);
  const report = createReport();
  const { data, included } =
    readFastPath(model, document, context, options) ?? readRecords(model, document, context, options, report);
  const one = document.data === undefined ? undefined : (data[0] ?? null);
  const contents: LooseContents = { data: Array.isArray(document.data) ? data : one, included, warnings: [] };
  readTopLevel(document, report, contents);
  contents.warnings = finish(report, options.onWarning);
  // The one resource may have been skipped, and then the warning says why.
  if (options.expect === "one" && contents.data === null) throw new JsonApiError(contents.warnings);
  return contents;
}

/** The primary records, and the others. The warnings are still in the report. */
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
    report,
    options,
    as: options.as ?? "response",
    views: viewsFor(model, options.types),
    primaryCount: primary.length,
    resources: [...primary, ...listOf(document.included)],
    byId: new MapIndex(),
    byLid: new MapIndex(),
    position: 0,
  });
  const data: Members[] = [];
  const included: Members[] = [];
  // Primary data keeps its repeats, and `included` has none.
  entries.forEach((entry, position) => {
    if (entry && position < primary.length) data.push(entry.record);
    else if (entry?.position === position) included.push(entry.record);
  });
  return { data, included };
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

/**
 * Gives the entry for each position. A resource that is skipped has none, and copies of one resource share theirs.
 * Every record exists before any field is read, so linkage needs one look-up and nothing recurses.
 */
function readResources(reader: Reader): (RecordEntry | undefined)[] {
  const entries = reader.resources.map((resource, position) => {
    reader.position = position;
    return identifyResource(reader, resource, isPrimary(reader) ? reader.context : reader.model.anywhere);
  });
  const distinct = entries.filter((entry, position): entry is RecordEntry => entry?.position === position);
  for (const entry of distinct) {
    reader.position = entry.position;
    reader.repeats = entry.repeats;
    if (entry.resource) readResource(reader, entry, entry.resource);
  }
  throwFaults(reader.report);
  runAfterHooks(reader, distinct);
  return entries;
}

function readTopLevel(document: Members, report: Report, topLevel: TopLevel): void {
  for (const name in document) {
    const value = document[name];
    if (name === "data" || name === "included" || name === "errors" || value === undefined) continue;
    if (name !== "meta" && name !== "links" && name !== "jsonapi") {
      if (!isForeignMember(name))
        addWarning(report, "unknown-member", `A document has no member ${show(name)}. It is skipped.`, pointer([name]));
    } else if (isObject(value)) {
      (topLevel as Members)[name] = value; // Any object passes as links or meta.
    } else if (value !== null && !isEmptyArray(value)) {
      addFault(report, "invalid-document", `Expected an object, not ${show(value)}.`, `/${name}`);
    }
  }
}

/** Runs each record's `after` hook. Where one gives another record, every link to the old one leads to the new. */
function runAfterHooks(reader: Reader, entries: readonly RecordEntry[]): void {
  const replaced = new Map<unknown, Members>();
  const warnOf = ({ position, type }: RecordEntry, what: string): void => {
    reader.position = position;
    warn(reader, "not-carried", `What the hook "after" of ${show(type.name)} gave ${what}.`);
  };
  for (const entry of entries) {
    const { type, record, options } = entry;
    const result = replacementOf(record, options?.after?.(record, callOf(reader, type)));
    if (result === record) continue;
    // A hook that fills a cache or starts a timer returns an object too.
    if (result.type === type.name || (type.idKey in record && result[type.idKey] === record[type.idKey])) {
      replaced.set(record, result);
      entry.record = result;
    } else {
      warnOf(entry, "lacks the id and the type. It is skipped");
    }
  }
  const current = (target: unknown): unknown => replaced.get(target) ?? target;
  if (replaced.size === 0) return;
  for (const entry of entries) {
    for (const relationship of entry.type.relationships) {
      const held = heldValue(entry.record, relationship);
      if (!listOf(held).some((target) => replaced.has(target))) continue;
      if (!Reflect.set(entry.record, relationship.key, Array.isArray(held) ? held.map(current) : current(held)))
        warnOf(entry, "is frozen, so it keeps its old links");
    }
  }
}
