// Nodes with what they are sorted by, and pages of those.

import { idOf, type Node } from "../../rdf/terms.ts";
import { compareKeys, compareNodes, type Key } from "../../rdf/values.ts";
import { keyFromText } from "../compare.ts";
import type { Order, Position, Selection } from "../contract.ts";
import { sortKeysOf } from "./evaluate.ts";
import type { SourceWalk } from "./walk.ts";

/** A node in its place in an order. */
export interface Row {
  readonly node: Node;
  readonly keys: readonly (Key | undefined)[];
}

/** Orders two rows. */
export type RowOrder = (a: Row, b: Row) => number;

const NO_KEYS: readonly never[] = [];

/** Gives nodes their keys. */
export async function rowsOf(walk: SourceWalk, nodes: readonly Node[], orders: readonly Order[]): Promise<Row[]> {
  const columns: Awaited<ReturnType<typeof sortKeysOf>>[] = [];
  for (const order of orders) columns.push(await sortKeysOf(walk, nodes, order));
  return nodes.map((node) => {
    const id = idOf(node);
    return { node, keys: columns.length === 0 ? NO_KEYS : columns.map((column) => column.get(id)?.key) };
  });
}

/** A row that stands at a position. */
export function rowAt({ node, keys }: Position, orders: readonly Order[]): Row {
  return { node, keys: orders.map((order, index) => keyFromText(order, keys[index] ?? null)) };
}

/** The order of a selection's rows, forwards. */
export function rowOrderOf(orders: readonly Order[]): RowOrder {
  const signs = orders.map(({ descending }) => (descending ? -1 : 1));
  return (a, b) => {
    for (let index = 0; index < signs.length; index++) {
      const difference = compareKeys(a.keys[index], b.keys[index]);
      if (difference !== 0) return difference * (signs[index] ?? 1);
    }
    return compareNodes(a.node, b.node);
  };
}

/** The page that a selection asks for. Only rows that can still be on it are sorted. */
export function pageOf(rows: readonly Row[], { order, cursor, offset, limit }: Selection): Row[] {
  const forwards = rowOrderOf(order);
  const compare: RowOrder = cursor?.backwards ? (a, b) => forwards(b, a) : forwards;
  const from = cursor?.from && rowAt(cursor.from, order);
  const needed = offset + limit;
  const best: Row[] = [];
  let worst: Row | undefined;
  for (const row of rows) {
    if ((worst && compare(row, worst) >= 0) || (from && compare(row, from) <= 0)) continue;
    best.push(row);
    if (best.length < needed * 2 + 100) continue;
    best.sort(compare).splice(needed);
    worst = best.at(-1);
  }
  return best.sort(compare).slice(offset, needed);
}
