// One page of a collection, by its offset or from a cursor, with the links to the others.

import type { Quad } from "@rdfjs/types";
import type { Links } from "../../jsonapi/document.ts";
import { paginationLinks, selfLink, splitUrl } from "../../jsonapi/query.ts";
import { isBlank } from "../../metatype/ids.ts";
import { idOf, type Node, nodeOf, type Value } from "../../rdf/terms.ts";
import type { Load } from "../../repository/load.ts";
import type { CompleteStore } from "../../store/complete.ts";
import type { Condition, Selection, SortKeys } from "../../store/contract.ts";
import type { Exchange } from "../service.ts";
import { type Cursor, checksumOf, decodeCursor, encodeCursor, type NamedOrder } from "./cursors.ts";
import type { RequestQuery } from "./query.ts";

/** What a response says of its page. The page of a cursor is not counted. */
export interface Paging {
  readonly links: Links;
  readonly total: number | undefined;
}

/** Where a cursor's page starts. With no cursor, at the first row. */
interface CursorStart {
  readonly named: NamedOrder;
  readonly cursor: Cursor | undefined;
  readonly backwards: boolean;
}

function startOf(
  { url, languages }: Exchange,
  { page, sort }: RequestQuery,
  order: Selection["order"],
): CursorStart | undefined {
  const { after, before } = page;
  if ((after ?? before) === undefined) return undefined;
  const collection = splitUrl(url).path.replace(/^.*?\/\/[^/]*|\/$/g, "");
  const named = { order, name: JSON.stringify([collection, sort, order.some((each) => each.languages) && languages]) };
  const cursor =
    before === undefined
      ? after && decodeCursor(named, after, "page[after]")
      : decodeCursor(named, before, "page[before]");
  return { named, cursor: cursor || undefined, backwards: before !== undefined };
}

function counted({ url }: Exchange, { page }: RequestQuery, total: number): Paging {
  return { total, links: paginationLinks(url, { ...page, total }) };
}

/** The links of a cursor's page. `rows` are in the collection's order, and `hasMore` is for the way that it was read. */
function uncounted(
  { url }: Exchange,
  { page }: RequestQuery,
  start: CursorStart,
  rows: readonly Cursor[],
  hasMore: boolean,
): Paging {
  const linkTo = (side: "after" | "before", cursor: Cursor | undefined): string => {
    const { path, parameters } = splitUrl(url);
    for (const name of ["page[after]", "page[before]"]) parameters.delete(name);
    parameters.set(`page[${side}]`, cursor ? encodeCursor(start.named, cursor) : "");
    parameters.set("page[size]", String(page.limit));
    return selfLink(`${path}?${parameters}`);
  };
  const [hasPrevious, hasNext] = start.backwards ? [hasMore, true] : [start.cursor !== undefined, hasMore];
  const links = {
    self: selfLink(url),
    first: linkTo("after", undefined),
    prev: hasPrevious ? linkTo("before", rows[0] ?? start.cursor) : null,
    next: hasNext ? linkTo("after", rows.at(-1)) : null,
  };
  return { total: undefined, links };
}

/** The stretch of rows that lies next to a row's index. */
function beside({ backwards }: CursorStart, index: number, size: number): { offset: number; limit: number } {
  return backwards
    ? { offset: Math.max(index - size, 0), limit: Math.min(size, index) }
    : { offset: index + 1, limit: size };
}

/** Asks the store for the page of a selection that a query names. */
export async function selectPage(
  exchange: Exchange,
  query: RequestQuery,
  selection: Selection,
  { links, predicates }: Load,
): Promise<{ nodes: Node[]; quads: Quad[]; paging: Paging }> {
  const store = await exchange.openStore();
  const start = startOf(exchange, query, selection.order);
  if (!start) {
    const { nodes, quads, total } = await store.select(selection, links, { predicates });
    return { nodes, quads, paging: counted(exchange, query, total) };
  }
  const { cursor } = start;
  const size = selection.limit;
  const stretch = cursor ? beside(start, cursor.index, size) : { offset: 0, limit: size };
  const isByIndex = !cursor || (isBlank(cursor.node) && !store.namesBlankNodes);
  const backwards = start.backwards && !isByIndex;
  const from = isByIndex
    ? undefined
    : { node: nodeOf(cursor.node), keys: await wholeKeys(store, selection, start, cursor) };
  // One more row tells whether there is another page.
  const window = isByIndex ? { offset: stretch.offset, limit: stretch.limit + 1 } : { offset: 0, limit: size + 1 };
  const found = await store.select({ ...selection, ...window, cursor: { ...(from && { from }), backwards } }, links, {
    predicates,
  });
  const rows = found.nodes.slice(0, window.limit - 1).map((node, at) => ({ node, keys: found.keys?.[at] ?? [] }));
  if (backwards) rows.reverse();
  const hasMore = isByIndex && start.backwards ? stretch.offset > 0 : found.nodes.length > rows.length;
  const cursors = rows.map(({ node, keys }, at) => ({ keys, node: idOf(node), index: stretch.offset + at }));
  return {
    nodes: rows.map(({ node }) => node),
    quads: found.quads,
    paging: uncounted(exchange, query, start, cursors, hasMore),
  };
}

/**
 * A cursor's keys in full. One that was shortened is read from its row again. If that row has changed, the page starts
 * ahead of every text with the same beginning, so a row may come twice but none is skipped.
 */
async function wholeKeys(
  store: CompleteStore,
  selection: Selection,
  { backwards }: CursorStart,
  { keys, node }: Cursor,
): Promise<SortKeys> {
  const isRow: Condition = { path: [], kind: "node", operator: "in", values: [nodeOf(node)], negated: false };
  const row = { ...selection, where: [isRow, ...selection.where], offset: 0, limit: 1, cursor: {} };
  const current = keys.some(Array.isArray) ? (await store.select(row, [], { predicates: [] })).keys?.[0] : undefined;
  return keys.map((key, at) => {
    if (key === null || typeof key === "string") return key;
    const [start, checksum] = key;
    const whole = current?.[at];
    if (typeof whole === "string" && checksumOf(whole) === checksum) return whole;
    return selection.order[at]?.descending === backwards ? start : `${start}\uFFFD`;
  });
}

/** The page that a query names of a list that has been read whole. */
export function slicePage(
  exchange: Exchange,
  query: RequestQuery,
  all: readonly Value[],
): { nodes: Value[]; paging: Paging } {
  const start = startOf(exchange, query, []);
  const { cursor } = start ?? {};
  let stretch: { offset: number; limit: number } = query.page;
  if (start && cursor) {
    const index = all.findIndex((node) => idOf(node) === cursor.node);
    // Where the cursor's own row has gone, the next has moved into its place.
    stretch = beside(start, index >= 0 ? index : cursor.index - (start.backwards ? 0 : 1), query.page.limit);
  }
  const { offset, limit } = stretch;
  const nodes = all.slice(offset, offset + limit);
  if (!start) return { nodes, paging: counted(exchange, query, all.length) };
  const cursors = nodes.map((node, at) => ({ keys: [], node: idOf(node), index: offset + at }));
  return {
    nodes,
    paging: uncounted(exchange, query, start, cursors, start.backwards ? offset > 0 : offset + limit < all.length),
  };
}
