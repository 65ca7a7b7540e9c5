import { DOCUMENT_KINDS, type DocumentKind, type ErrorObject, type TopLevel } from "../jsonapi/document.ts";
import { fail } from "../jsonapi/error.ts";
import { throwServerErrors } from "../jsonapi/error-document.ts";
import { isEmptyArray, isObject, listOf, type Members, pointer, show } from "../jsonapi/json.ts";
import { isForeignMember } from "../jsonapi/names.ts";
import { addFault, addWarning, createReport, finish, throwFaults } from "../jsonapi/report.ts";
import { checkChoice } from "../jsonapi/slips.ts";
import { validate } from "../jsonapi/validate.ts";
import { ON_TYPE_CONFLICT, type OnTypeConflict } from "../metatype/context.ts";
import { untyped } from "../metatype/define.ts";
import type { Context, Model } from "../metatype/model.ts";
import { createViews } from "../metatype/views.ts";
import { identifyResource } from "./identify.ts";
import { readResource } from "./read-resource.ts";
import { callOf, type Entry, type Reader, resourceAt } from "./reader.ts";

/** How to read a document. */
export interface ReadOptions {
  /** What the document is for. The default is `"response"`. */
  as?: DocumentKind;
  /** Refuses every breach of the spec, and values that only nearly fit. */
  strict?: boolean;
  onTypeConflict?: OnTypeConflict;
  /** The named view for primary data. */
  view?: string;
  types?: object;
  /** Handed to hooks. */
  baseUrl?: string;
  /** Handed to hooks. */
  context?: unknown;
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
  checkChoice("onTypeConflict", options.onTypeConflict, ON_TYPE_CONFLICT);
  if (as === "response") throwServerErrors(document);
  if (strict) throwFaults({ errors: validate(document, { as }), warnings: undefined });
  checkEnvelope(document, as);
  const reader: Reader = {
    model,
    document,
    context,
    onConflict: options.onTypeConflict,
    seen: undefined,
    report: createReport(),
    as,
    strict,
    keepReadOnly: options.keepReadOnly ?? false,
    views: createViews(model, untyped(options.types)),
    view: options.view,
    baseUrl: options.baseUrl,
    callContext: options.context,
    primary: listOf(document.data),
    included: listOf(document.included),
    byId: [],
    byLid: [],
    position: 0,
    repeats: undefined,
  };
  const { primary, included } = readResources(reader);
  const data = Array.isArray(document.data) ? primary : document.data === undefined ? undefined : (primary[0] ?? null);
  const topLevel = readTopLevel(reader);
  return { data, included, ...topLevel, warnings: finish(reader.report) };
}

function checkEnvelope({ data, included, meta }: Members, as: DocumentKind): void {
  if (data === undefined && (as !== "response" || meta === undefined || included !== undefined)) {
    fail("invalid-document", 'The document has no member "data".', "");
  }
  if ((as === "create" || as === "update") && !isObject(data)) {
    fail("invalid-document", `A request to ${as} has one resource object as its data, not ${show(data)}.`, "/data");
  }
  if (included !== undefined && included !== null && !Array.isArray(included)) {
    fail("invalid-document", `Expected an array, not ${show(included)}.`, "/included");
  }
}

/** Every record exists before any field is read, so linkage needs one look-up and nothing recurses. */
function readResources(reader: Reader): { primary: Members[]; included: Members[] } {
  const entries: Entry[] = [];
  const primary: Entry[] = [];
  const count = reader.primary.length;
  for (let position = 0; position < count + reader.included.length; position++) {
    reader.position = position;
    const entry = identifyResource(
      reader,
      resourceAt(reader, position),
      position < count ? reader.context : reader.model.anywhere,
    );
    if (entry?.position === position) entries.push(entry);
    if (entry && position < count) primary.push(entry);
  }
  const included: Members[] = [];
  for (const entry of entries) {
    reader.position = entry.position;
    reader.repeats = entry.repeats;
    if (entry.resource) readResource(reader, entry, entry.resource);
    if (entry.position >= count) included.push(entry.record);
  }
  throwFaults(reader.report);
  for (const { options, record, type } of entries) options?.after?.(record, callOf(reader, type));
  return { primary: primary.map(({ record }) => record), included };
}

function readTopLevel({ document, report }: Reader): TopLevel {
  const topLevel: Members = {};
  for (const name in document) {
    const value = document[name];
    if (name === "data" || name === "included" || name === "errors" || value === undefined) continue;
    if (name !== "meta" && name !== "links" && name !== "jsonapi") {
      if (!isForeignMember(name))
        addWarning(report, "unknown-member", `A document has no member ${show(name)}. It is skipped.`, pointer([name]));
    } else if (isObject(value)) topLevel[name] = value;
    else if (value !== null && !isEmptyArray(value))
      addFault(report, "invalid-document", `Expected an object, not ${show(value)}.`, `/${name}`);
  }
  return topLevel;
}
