// One document or one small graph as records, and those records as a document or as quads.
import type { Quad } from "@rdfjs/types";
import { fromDocument } from "../../incoming/from-document.ts";
import { resolveReferences } from "../../incoming/resolve-references.ts";
import type { DataDocument, TopLevel } from "../../jsonapi/document.ts";
import { fail, problem } from "../../jsonapi/error.ts";
import { isObject, listOf, type Members, show } from "../../jsonapi/json.ts";
import { type Metatypes, modelOf, typeNamed } from "../../metatype/define.ts";
import { heldId } from "../../metatype/records.ts";
import type { AnyRecord } from "../../metatype/static/record-shapes.ts";
import type { LooseShapes } from "../../metatype/static/records.ts";
import { toRecordTree } from "../../outgoing/record-tree.ts";
import { toDocument } from "../../outgoing/to-document.ts";
import { fromQuads } from "../../rdf/mapping/from-quads.ts";
import { toQuads } from "../../rdf/mapping/to-quads.ts";
import type { Warn } from "./each-document.ts";
import type { OpenInput } from "./input.ts";

/** The flags that choose among resources. */
export interface ChoiceFlags {
  type?: string[] | undefined;
  include?: string[] | undefined;
}

/** Records with their document's other members. */
export interface Contents extends TopLevel {
  data: object | null | undefined;
  included: readonly object[];
}

/** Reads a graph into records. */
export function contentsOfQuads(
  metatypes: Metatypes<LooseShapes>,
  quads: Quad[],
  { type, include }: ChoiceFlags,
  onWarning: Warn,
): Contents {
  const { data, warnings } = fromQuads(metatypes, quads, { type, include });
  for (const warning of warnings) onWarning(warning);
  return { data, included: [] };
}

/** Reads one JSON value of an input into records. */
export function contentsOfJson(
  metatypes: Metatypes<LooseShapes>,
  { format }: OpenInput,
  json: object,
  { type, include }: ChoiceFlags,
  onWarning: Warn,
): Contents {
  if (format === "records") return checkedRecords(metatypes, openRecords(json), { type, include }, onWarning);
  const { warnings, ...contents } = fromDocument(metatypes, json, { type });
  for (const warning of warnings) onWarning(warning);
  if (!include || contents.data === undefined) return contents;
  return { ...contents, ...fromDocument(metatypes, toDocument(metatypes, contents.data, { include })) };
}

/** Writes records and reads them again, which checks each value and fills in each type. */
function checkedRecords(
  metatypes: Metatypes<LooseShapes>,
  contents: Contents,
  { type, include }: ChoiceFlags,
  onWarning: Warn,
): Contents {
  resolveReferences(metatypes, [...listOf(contents.data), ...contents.included]);
  const document = toDocument(metatypes, contents.data, { type, include, onWarning });
  const { data, included } = fromDocument(metatypes, document);
  if (include) return { ...contents, data, included };
  // Nothing may link to an included record, and then that round trip has not reached it.
  const identity = (record: AnyRecord): string =>
    JSON.stringify([record.type, heldId(typeNamed(modelOf(metatypes), record.type), record) ?? record.lid]);
  const reached = new Set([...listOf(data), ...included].map(identity));
  const others = listOf(fromDocument(metatypes, toDocument(metatypes, contents.included, { include: [] })).data);
  return { ...contents, data, included: [...included, ...others.filter((record) => !reached.has(identity(record)))] };
}

/** Writes records as a JSON:API document. */
export function contentsAsDocument(
  metatypes: Metatypes<LooseShapes>,
  { data, included, meta, links }: Contents,
  { include }: ChoiceFlags,
  onWarning: Warn,
): DataDocument {
  const document = toDocument(metatypes, data, { include, meta, links, onWarning });
  const lost = included.length - (document.included?.length ?? 0);
  if (lost > 0)
    onWarning(problem("not-carried", `Nothing links to ${lost} of the included resources, so they are left out.`));
  return document;
}

/** Writes records as quads. */
export function contentsAsQuads(
  metatypes: Metatypes<LooseShapes>,
  { data, included, meta, links }: Contents,
  onWarning: Warn,
): Quad[] {
  if (meta ?? links)
    onWarning(problem("not-carried", "The document's own links and meta are not RDF. They are skipped."));
  return toQuads(metatypes, [...listOf(data), ...included], {
    // These pointers count the records, which is not how the input was laid out.
    onWarning: ({ source: _, ...warning }) => onWarning(warning),
  });
}

/** Reads the `records` format, which is what `fromDocument` gives, as JSON. A bare record, or a bare array of them, will do too. */
export function openRecords(json: unknown): Contents {
  const wrapped: Members =
    isObject(json) && "data" in json && !("id" in json || "type" in json) ? json : { data: json };
  const { data, included, meta, links } = wrapped;
  if (typeof data !== "object") fail("invalid-value", `Expected records, not ${show(data)}.`, "");
  return {
    data,
    included: listOf(included).filter(isObject),
    ...(isObject(meta) && { meta }),
    // Links are written as they are given.
    ...(isObject(links) && { links: links as Contents["links"] }),
  };
}

/** Writes the `records` format. */
export function recordsAsJson(metatypes: Metatypes, { data, included, meta, links }: Contents): object {
  return { ...toRecordTree(metatypes, data, included), meta, links };
}
