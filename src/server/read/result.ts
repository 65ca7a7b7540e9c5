// What a read has found, in no format yet.

import type { Quad } from "@rdfjs/types";
import { createReport, finish } from "../../jsonapi/report.ts";
import { type Context, isToMany, type Property, type Relationship, type Type } from "../../metatype/model.ts";
import { typesIn } from "../../metatype/paths.ts";
import { indexQuads } from "../../rdf/graph.ts";
import type { TypedNode } from "../../rdf/mapping/read-graph.ts";
import type { GraphReader } from "../../rdf/mapping/read-property.ts";
import { type Load, loadOf } from "../../repository/load.ts";
import { stopIfIncomplete, type Transaction } from "../../repository/transaction.ts";
import { type FilteredRecords, filterRecords, type RecordsWanted } from "../policy/records.ts";
import { viewerOf } from "../policy/visibility.ts";
import type { Exchange } from "../service.ts";
import type { Paging } from "./pages.ts";
import type { RequestQuery } from "./query.ts";

/** What a URL asks to be shown of its resources. */
export interface Shown {
  readonly query: RequestQuery;
  /** The URL is that of one resource, or of its linkage. */
  readonly isOwnUrl?: boolean;
  /** At a relationship's own URL, that relationship. The one primary record is its owner. */
  readonly linkage?: Relationship;
}

/** The nodes of a response, with the graph that was loaded for them. */
export interface Result extends Shown {
  readonly typedNodes: readonly TypedNode[];
  readonly graphReader: GraphReader;
  /** For what a rule or a hook needs besides. */
  readonly transaction: Transaction;
  /** It is there if the primary data is a list. */
  readonly paging?: Paging | undefined;
}

/** A graph that a store gave. It gives values in no order. Sorted, they make the same document each time. */
export function createGraphReader(exchange: Exchange, quads: readonly Quad[]): GraphReader {
  return { ...viewerOf(exchange), schema: exchange.schema, graph: indexQuads(quads), sorted: true };
}

/** True if a to-many shows its linkage where no include path walks it. */
function listsLinkage({ options }: Exchange, { query, linkage }: Shown, type: Type, { name }: Property): boolean {
  if (linkage && (name === linkage.name || query.tree.size === 0)) return name === linkage.name;
  return options.linkage !== "included" && query.fieldsets?.get(type)?.has(name) !== false;
}

/** What to load for the resources at a place. */
export function loadFor(exchange: Exchange, shape: Shown, context: Context): Load {
  const { query, isOwnUrl } = shape;
  return loadOf(typesIn([context]), query.tree, (type, property) => {
    if (isToMany(property)) return listsLinkage(exchange, shape, type, property);
    // A hook may look at any field, and a resource's version covers them all.
    return isOwnUrl || type.options.outgoing !== undefined || query.fieldsets?.get(type)?.has(property.name) !== false;
  });
}

/** Filters a result's records, and renders them. `render` runs again if a hook looks at what was not loaded. */
export async function present<Output>(
  exchange: Exchange,
  result: Result,
  render: (records: FilteredRecords) => Output,
): Promise<Output> {
  const { options, request } = exchange;
  const { query, typedNodes, graphReader, transaction } = result;
  const linksOnly: RecordsWanted["linksOnly"] = ({ type, property }) =>
    isToMany(property) && !listsLinkage(exchange, result, type, property);
  const { output, report } = await transaction.read((draft) => {
    const report = options.onWarning && createReport();
    const records = filterRecords(exchange, { ...graphReader, report, fieldsets: query.fieldsets }, draft, {
      typedNodes,
      include: query.tree,
      linksOnly,
    });
    stopIfIncomplete(draft);
    return { output: render(records), report };
  });
  if (report) finish(report, (warning) => options.onWarning?.(warning, request));
  return output;
}
