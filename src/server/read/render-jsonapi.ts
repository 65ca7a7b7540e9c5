// A read's result as JSON:API.
import type { DataDocument, Links, ResourceObject } from "../../jsonapi/document.ts";
import { fail } from "../../jsonapi/error.ts";
import { CURSOR_PROFILE } from "../../jsonapi/http/media-type.ts";
import { selfLink } from "../../jsonapi/query.ts";
import { type ToDocumentOptions, toDocument, toRelationshipDocument, toResource } from "../../outgoing/to-document.ts";
import type { TypedNode } from "../../rdf/mapping/read-graph.ts";
import type { GraphReader } from "../../rdf/mapping/read-property.ts";
import { stopIfIncomplete } from "../../repository/transaction.ts";
import { type FilteredRecords, filterRecords, type RecordsWanted } from "../policy/records.ts";
import type { Exchange } from "../service.ts";
import type { RequestQuery } from "./query.ts";
import type { Result } from "./result.ts";

function optionsOf(
  { baseUrl, request }: Exchange,
  { screen }: FilteredRecords,
  fields: RequestQuery["fields"],
): Omit<ToDocumentOptions, "links" | "meta"> {
  return { fields, baseUrl, context: request, typeOf: "type", jsonapi: true, screen };
}

/** The links to a result, and to the other pages of its collection. */
export function linksOfResult({ url }: Exchange, { paging }: Result): Links {
  return paging?.links ?? { self: selfLink(url) };
}

/** Refuses a response with too many included resources. */
export function checkIncluded({ limits }: Exchange, count: number): void {
  if (count <= limits.included) return;
  const detail = `There may be at most ${limits.included} included resources. Ask for a smaller page, or include less.`;
  fail("query-too-large", detail, { parameter: "include" });
}

/** Writes the document. */
export function toJsonApi(exchange: Exchange, result: Result, records: FilteredRecords): DataDocument {
  const { metatypes } = exchange;
  const { query, paging, linkage } = result;
  const [first] = records.primary;
  const options = {
    ...optionsOf(exchange, records, query.fields),
    include: query.include ?? [],
    links: linksOfResult(exchange, result),
  };
  let document: DataDocument;
  if (linkage)
    document = toRelationshipDocument(metatypes, first ?? {}, linkage.name, { ...options, type: String(first?.type) });
  else if (!paging) document = toDocument(metatypes, first ?? null, options);
  else if (paging.total === undefined)
    document = toDocument(metatypes, records.primary, { ...options, jsonapi: { profile: [CURSOR_PROFILE] } });
  else document = toDocument(metatypes, records.primary, { ...options, meta: { total: paging.total } });
  checkIncluded(exchange, document.included?.length ?? 0);
  return query.include ? { ...document, included: document.included ?? [] } : document;
}

/** Writes nodes of a draft as resource objects, each by itself. */
export function resourcesIn(
  exchange: Exchange,
  draft: GraphReader,
  typedNodes: readonly TypedNode[],
  { linksOnly, fields }: Pick<RecordsWanted, "linksOnly"> & Pick<RequestQuery, "fields">,
): ResourceObject[] {
  const all = typedNodes.map((typedNode) =>
    filterRecords(exchange, draft, draft, { typedNodes: [typedNode], include: new Map(), linksOnly }),
  );
  stopIfIncomplete(draft);
  return all.map((records) => primaryResource(exchange, records, fields));
}

/** Writes the one primary record as a resource object. */
export function primaryResource(
  exchange: Exchange,
  records: FilteredRecords,
  fields?: RequestQuery["fields"],
): ResourceObject {
  const [record = {}] = records.primary;
  return toResource(exchange.metatypes, record, { ...optionsOf(exchange, records, fields), type: String(record.type) });
}
