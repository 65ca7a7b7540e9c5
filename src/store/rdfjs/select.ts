// The contract's `select`, over a source: the cheapest way to one page.
import type { Node } from "../../rdf/terms.ts";
import type { Selection } from "../contract.ts";
import { findRows, rowsAmong, type Search } from "./candidates.ts";
import type { Indexes } from "./indexes.ts";
import type { InOrder } from "./quadstore.ts";
import { pageOf, type Row, rowsOf } from "./rows.ts";

/** A source, with all that can speed up a selection. */
export interface Selector extends Search {
  readonly indexes: Indexes | undefined;
  readonly inOrder: InOrder | undefined;
}

/** So few rows are sorted anew each time. */
const FEW = 200;

/** A filter that an index narrows to so many rows beats a walk through the whole collection in order. */
const NARROW = 2000;

/** Finds a page. The page of a cursor may have no true total. */
export async function selectRows(selector: Selector, selection: Selection): Promise<{ rows: Row[]; total: number }> {
  const { indexes, inOrder } = selector;
  const { cursor, order, members, within } = selection;
  let index = indexes?.orderOf(selection);
  if (!index) {
    const isInIriOrder = cursor && order.length === 0 && !within && !members.unclassed;
    const narrowed = inOrder && isInIriOrder ? await findRows(selector, selection, NARROW) : undefined;
    const walked = inOrder && isInIriOrder && !narrowed ? await walkInOrder(selector, inOrder, selection) : undefined;
    if (walked) return { rows: await rowsOf(selector, walked, []), total: walked.length };
    const all = await rowsOf(selector, narrowed ?? (await findRows(selector, selection)), order);
    if (!indexes || all.length <= FEW) return { rows: pageOf(all, selection), total: all.length };
    index = indexes.keepOrder(selection, all);
  }
  return { rows: await index.page(selector, selection), total: index.size() };
}

/** Goes through the instances in order, in growing batches, until the page is full. */
async function walkInOrder(selector: Selector, inOrder: InOrder, selection: Selection): Promise<Node[] | undefined> {
  const { cursor, members, offset, limit } = selection;
  const found: Node[] = [];
  let from = cursor?.from?.node;
  for (let size = offset + limit; found.length < offset + limit; size = Math.min(size * 2, 2000)) {
    const batch = await inOrder(members.classes, from, cursor?.backwards ?? false, size);
    if (!batch) return undefined;
    const isPlain = !members.except && selection.where.length === 0 && !selection.tests;
    for (const node of isPlain ? batch : await rowsAmong(selector, batch, selection)) found.push(node);
    if (batch.length < size) break;
    from = batch.at(-1);
  }
  return found.slice(offset, offset + limit);
}
