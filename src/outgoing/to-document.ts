import { indexForRecords } from "#generate";
import type { DataDocument, Linkage, Meta, PrimaryData, ResourceObject, TopLevel } from "../jsonapi/document.ts";
import { fail } from "../jsonapi/error.ts";
import { isObject, listOf, show } from "../jsonapi/json.ts";
import { throwFaults } from "../jsonapi/report.ts";
import { checkSpelling } from "../jsonapi/typos.ts";
import { type Metatypes, modelOf, type OptionsFor } from "../metatype/define.ts";
import { NO_PLANS } from "../metatype/model.ts";
import { choices } from "../metatype/paths.ts";
import { isReference } from "../metatype/records.ts";
import type { AnyFields, FieldNames, IncludePath, RelationshipName } from "../metatype/static/names.ts";
import type { LooseShapes, Shapes, TypeContext } from "../metatype/static/records.ts";
import { annotate } from "./annotate.ts";
import { identifierOf, identify } from "./identify.ts";
import { addIncluded, complete, type DocumentOptions, drain, resourceOf, schedulePrimary } from "./write-document.ts";
import { writeIdentifier } from "./write-relationship.ts";
import { writeResource } from "./write-resource.ts";
import { createWriter, type Entry, type Writer } from "./writer.ts";

/** The options of `toDocument`. `Include` and `Fields` are inferred from a call. */
export interface ToDocumentOptions<
  S extends Shapes = LooseShapes,
  Name extends keyof S = keyof S,
  Data = unknown,
  Include = string,
  Fields = AnyFields,
> extends Omit<DocumentOptions<Data>, "include" | "fields"> {
  /** Dotted paths of relationship names. Left out, every nested record is included; `[]` includes none. */
  include?: readonly IncludePath<S, NoInfer<Name>, Include>[];
  /** For a type, the wire names of the fields to show. */
  fields?: FieldNames<S, Fields>;
  /** The endpoint's types, or its URL. It supplies a missing `type` and bounds a stated one. */
  type?: TypeContext<Name>;
  /** Options by type, for this call alone. */
  types?: OptionsFor<S>;
}

/** The options of `toDocument` with no static types. */
export type LooseOptions = DocumentOptions & { type?: unknown };

/**
 * Writes a list of records as a JSON:API document.
 *
 * @example
 * ```ts
 * const articles = [{ id: 1, title: "Notes", author: { id: 9, name: "Ada" } }];
 * const { included } = toDocument(metatypes, articles, { type: "articles", include: ["author"] });
 * console.log(included); // → [ { type: 'people', id: '9', attributes: { name: 'Ada' } } ]
 * ```
 */
export function toDocument<
  S extends Shapes,
  Name extends keyof S = keyof S,
  Include extends string = string,
  const Fields = AnyFields,
>(
  metatypes: Metatypes<S>,
  data: readonly NoInfer<S[Name]["input"]>[],
  options?: ToDocumentOptions<NoInfer<S>, Name, readonly NoInfer<S[Name]["input"]>[], Include, Fields>,
): DataDocument<ResourceObject[]>;
/** Writes one record as a JSON:API document. */
export function toDocument<
  S extends Shapes,
  Name extends keyof S = keyof S,
  Include extends string = string,
  const Fields = AnyFields,
>(
  metatypes: Metatypes<S>,
  data: NoInfer<S[Name]["input"]>,
  options?: ToDocumentOptions<NoInfer<S>, Name, NoInfer<S[Name]["input"]>, Include, Fields>,
): DataDocument<ResourceObject>;
/** Writes a document that has only meta. */
export function toDocument<S extends Shapes>(
  metatypes: Metatypes<S>,
  data: undefined,
  options: ToDocumentOptions<NoInfer<S>>,
): TopLevel & { meta: Meta };
/** Writes a record, a list of records or `null` as a JSON:API document. */
export function toDocument<
  S extends Shapes,
  Name extends keyof S = keyof S,
  Include extends string = string,
  const Fields = AnyFields,
>(
  metatypes: Metatypes<S>,
  data: NoInfer<S[Name]["input"]> | readonly NoInfer<S[Name]["input"]>[] | null | undefined,
  options?: ToDocumentOptions<NoInfer<S>, Name, unknown, Include, Fields>,
): DataDocument;
export function toDocument(metatypes: Metatypes, data: unknown, options: LooseOptions = {}): Partial<DataDocument> {
  const roots = listOf(data);
  const writer = createWriter(modelOf(metatypes), options, indexForRecords(roots.length));
  if (data === undefined) {
    const document = complete<TopLevel, unknown>(writer, {}, options, data);
    return document.meta
      ? document
      : fail("invalid-value", "There is no data. Pass a record, an array or null, or give meta.", "/data");
  }
  writer.roots = roots;
  writer.listed = Array.isArray(data);
  const primary = options.as === "relationship" ? writeIdentifiers(writer) : writeResources(writer);
  const document: DataDocument<PrimaryData> = { data: writer.listed ? primary : (primary[0] ?? null) };
  return complete(writer, addIncluded(writer, document, writer.included), options, data);
}

/** All primary records are scheduled before any is written, so none can turn up in `included`. */
function writeResources(writer: Writer): ResourceObject[] {
  const entries: Entry[] = [];
  for (let position = 0; position < writer.roots.length; position++) {
    const entry = schedulePrimary(writer, writer.roots[position], position);
    if (entry?.position === position) entries.push(entry);
  }
  drain(writer);
  return entries.map((entry) => resourceOf(writer, entry));
}

/** The body of a request to a relationship. There a reference's `$meta` is the meta of its edge. */
function writeIdentifiers(writer: Writer): ResourceObject[] {
  const identifiers = writer.roots.flatMap((target, position) => {
    writer.at = { primary: true, position };
    const subject = identify(writer, target, writer.context, undefined, "target");
    const identifier = subject && writeIdentifier(writer, subject, undefined, writer.context);
    if (identifier && (isReference(target) || isReference({ ...subject.record, $meta: undefined })))
      annotate(writer, identifier, undefined, subject.record.$meta);
    return identifier ?? [];
  });
  throwFaults(writer.report);
  return identifiers;
}

/**
 * Writes one record as a resource object, with linkage to its targets.
 *
 * @example
 * ```ts
 * const resource = toResource(metatypes, { type: "people", id: 9, name: "Ada" });
 * console.log(resource); // → { type: 'people', id: '9', attributes: { name: 'Ada' } }
 * ```
 */
export function toResource<S extends Shapes, Name extends keyof S = keyof S, const Fields = AnyFields>(
  metatypes: Metatypes<S>,
  record: NoInfer<S[Name]["input"]>,
  options?: Omit<ToDocumentOptions<NoInfer<S>, Name>, "fields" | "include" | "links" | "meta" | "jsonapi"> & {
    fields?: FieldNames<NoInfer<S>, Fields>;
  },
): ResourceObject;
export function toResource(metatypes: Metatypes, record: object, options: LooseOptions = {}): ResourceObject {
  if (!isObject(record)) fail("invalid-value", `Expected a record, not ${show(record)}.`, "/data");
  checkSpelling(options, []);
  const loose: object = { ...options, include: [] };
  return toDocument(metatypes, record, loose).data;
}

/**
 * Writes what a relationship's own URL answers: its linkage as primary data, with its links and
 * meta. `name` is its name on the wire. Include paths start at the record, as the spec has it.
 *
 * @example
 * ```ts
 * const article = { type: "articles", id: 1, author: 9 };
 * console.log(toRelationshipDocument(metatypes, article, "author")); // → { data: { type: 'people', id: '9' } }
 * ```
 */
export function toRelationshipDocument<
  S extends Shapes,
  Name extends keyof S = keyof S,
  Via extends string = string,
  Include extends string = string,
  const Fields = AnyFields,
>(
  metatypes: Metatypes<S>,
  record: NoInfer<S[Name]["input"]>,
  name: RelationshipName<NoInfer<S>, NoInfer<Name>, Via>,
  options?: ToDocumentOptions<NoInfer<S>, Name, unknown, Include, Fields>,
): DataDocument<Linkage>;
export function toRelationshipDocument(
  metatypes: Metatypes,
  record: object,
  name: string,
  options: LooseOptions = {},
): DataDocument<Linkage> {
  const writer = createWriter(modelOf(metatypes), options);
  const stray = options.include?.find((path) => path.split(".")[0] !== name);
  if (stray !== undefined)
    fail("invalid-query", `Here every path starts with ${show(name)}, and ${show(stray)} does not.`, {
      parameter: "include",
    });
  writer.roots = [record];
  const owner = identify(writer, record, writer.context, options.view, "primary");
  throwFaults(writer.report);
  const relationship = owner?.type.relationshipByName.get(name);
  if (!owner || !relationship) {
    return fail(
      "unknown-field",
      `There is no relationship ${show(name)}. ${choices(owner?.type.relationshipByName.keys() ?? [])}`,
      "/data",
    );
  }
  // The owner is written as a type with this one field, and outside the index: a path may lead back to it and include it whole.
  const type = {
    ...owner.type,
    attributes: [],
    placed: [],
    open: false,
    relationships: [relationship],
    plans: NO_PLANS,
  };
  const resource: ResourceObject = identifierOf(owner);
  writeResource(writer, { ...owner, type, include: writer.include }, resource, undefined);
  drain(writer);
  const { data, ...annotations } = resource.relationships?.[name] ?? {};
  if (data === undefined)
    return fail("invalid-value", `The record does not show its relationship ${show(name)}.`, "/data");
  const document = addIncluded<DataDocument<Linkage>>(writer, { data }, writer.included);
  return complete(writer, { ...document, ...annotations }, options, record);
}
