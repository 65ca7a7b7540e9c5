// A read's result as JSON:API.
import type { DataDocument, Links, ResourceObject } from "../jsonapi/document.ts";
import { fail } from "../jsonapi/error.ts";
import { paginationLinks, selfLink } from "../jsonapi/query.ts";
import type { Relationship } from "../metatype/model.ts";
import { type ToDocumentOptions, toDocument, toRelationshipDocument, toResource } from "../outgoing/to-document.ts";
import type { View } from "../rdf/read-graph.ts";
import type { Lens } from "../rdf/read-property.ts";
import { type FilteredRecords, filterRecords, type RecordsWanted } from "./policy/records.ts";
import type { RequestQuery } from "./query.ts";
import type { Exchange } from "./service.ts";

/** What a read has found, in no format yet. */
export interface Result {
  readonly records: FilteredRecords;
  readonly query: RequestQuery;
  /** For a page, the size of its collection. */
  readonly total?: number;
  /** At a relationship's own URL, that relationship. The one primary record is its owner. */
  readonly linkage?: Relationship;
}

function optionsOf(
  { baseUrl, request }: Exchange,
  { screen }: FilteredRecords,
  fields: RequestQuery["fields"],
): Omit<ToDocumentOptions, "links" | "meta"> {
  return { fields, baseUrl, context: request, typeOf: "type", jsonapi: true, screen };
}

/** The links to a result, and to the other pages of its collection. */
export function linksOfResult({ url }: Exchange, { query, total }: Result): Links {
  return total === undefined ? { self: selfLink(url) } : paginationLinks(url, { ...query.page, total });
}

/** Refuses a response with too many included resources. */
export function checkIncluded({ limits }: Exchange, count: number): void {
  if (count <= limits.included) return;
  const detail = `There may be at most ${limits.included} included resources. Ask for a smaller page, or include less.`;
  fail("query-too-large", detail, { parameter: "include" });
}

/** Writes the document. */
export function toJsonApi(exchange: Exchange, result: Result): DataDocument {
  const { metatypes } = exchange;
  const { records, query, total, linkage } = result;
  const [first] = records.primary;
  const options = {
    ...optionsOf(exchange, records, query.fields),
    include: query.include ?? [],
    links: linksOfResult(exchange, result),
  };
  let document: DataDocument;
  if (linkage)
    document = toRelationshipDocument(metatypes, first ?? {}, linkage.name, { ...options, type: String(first?.type) });
  else if (total === undefined) document = toDocument(metatypes, first ?? null, options);
  else document = toDocument(metatypes, records.primary, { ...options, meta: { total } });
  checkIncluded(exchange, document.included?.length ?? 0);
  return query.include ? { ...document, included: document.included ?? [] } : document;
}

/** Writes nodes of a draft as resource objects, each by itself. While the draft has more to load, there are none. */
export function resourcesIn(
  exchange: Exchange,
  draft: Lens,
  views: readonly View[],
  { linksOnly, fields }: Pick<RecordsWanted, "linksOnly"> & Pick<RequestQuery, "fields">,
): ResourceObject[] {
  const all = views.map((view) => filterRecords(exchange, draft, { views: [view], include: new Map(), linksOnly }));
  if (draft.graph.incomplete) return [];
  return all.map((records, index) =>
    toResource(exchange.metatypes, records.primary[0] ?? {}, {
      ...optionsOf(exchange, records, fields),
      type: views[index]?.type.name,
    }),
  );
}
