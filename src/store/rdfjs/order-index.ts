// The rows of one selection, kept in order across writes.
import type { Quad } from "@rdfjs/types";
import { distinct, FIRST, idOf, isNode, type Node, REST, TYPE } from "../../rdf/terms.ts";
import type { Selection } from "../contract.ts";
import { pathsIn, testsIn } from "../selections.ts";
import { rowsAmong, walkBack } from "./candidates.ts";
import { type Row, rowAt, rowOrderOf, rowsOf } from "./rows.ts";
import { createSortedMap } from "./sorted-map.ts";
import type { SourceWalk } from "./walk.ts";

/** A sorted collection. A write only leaves a note in it, and the next read sorts the changed rows into place. */
export interface OrderIndex {
  size(): number;
  /** Notes the quads that a write has added or removed. Tells whether the index is still worth keeping. */
  note(changed: readonly Quad[]): boolean;
  /** Gives a page of the rows as they are now. */
  page(walk: SourceWalk, selection: Selection): Promise<Row[]>;
}

/** Indexes all the rows of a selection. */
export function createOrderIndex(selection: Selection, all: Row[]): OrderIndex {
  const { order, members, within, listPredicates } = selection;
  const compare = rowOrderOf(order);
  const sorted = createSortedMap<Row, undefined>(compare);
  const byId = new Map<string, Row>();
  const insert = (row: Row): void => {
    sorted.set(row, undefined);
    byId.set(idOf(row.node), row);
  };
  all.sort(compare).forEach(insert);

  const paths = pathsIn([...order, ...testsIn(selection)]);
  const edges = [...paths.flat(2), ...(within ? [within.edge] : [])];
  const predicates = new Set([TYPE, ...edges.map(({ predicate }) => predicate)]);
  const isAnyTripleRelevant = members.unclassed !== undefined && !within;
  // One changed cell can change what a whole list holds, or which nodes are cells.
  const listed = new Set([
    ...edges.filter(({ list }) => list).map(({ predicate }) => predicate),
    ...(isAnyTripleRelevant ? listPredicates : []),
  ]);
  if (listed.size > 0) listed.add(FIRST).add(REST);
  let pending: Quad[] = [];
  let refreshed = Promise.resolve();

  /** Where a path has changed, it is whole up to its first changed step. So walking back from there finds its row. */
  async function touchedBy(walk: SourceWalk, changed: readonly Quad[]): Promise<Node[]> {
    const endsOn = (predicate: string, inverse: boolean): Node[] =>
      changed
        .filter((item) => item.predicate.value === predicate)
        .map((item) => (inverse ? item.object : item.subject))
        .filter(isNode);
    const reclassed = endsOn(TYPE, false);
    const touched = [isAnyTripleRelevant ? changed.map(({ subject }) => subject).filter(isNode) : reclassed];
    if (within) touched.push(endsOn(within.edge.predicate, !within.edge.inverse));
    for (const path of paths) {
      for (const [step, hops] of path.entries()) {
        const starts = hops.flatMap(({ predicate, inverse }) => endsOn(predicate, inverse));
        touched.push((await walkBack(walk, starts, path.slice(0, step), Infinity)) ?? []);
        touched.push((await walkBack(walk, reclassed, path.slice(0, step + 1), Infinity)) ?? []);
      }
    }
    return distinct(touched.flat(), idOf);
  }

  async function refresh(walk: SourceWalk): Promise<void> {
    if (pending.length === 0) return;
    const touched = await touchedBy(walk, pending);
    const rows = await rowsOf(walk, await rowsAmong(walk, touched, selection), order);
    for (const id of touched.map(idOf)) {
      const old = byId.get(id);
      if (old) sorted.delete(old);
      byId.delete(id);
    }
    rows.forEach(insert);
    pending = [];
  }

  return {
    size: () => byId.size,
    note(changed) {
      for (const item of changed) if (isAnyTripleRelevant || predicates.has(item.predicate.value)) pending.push(item);
      return pending.length <= byId.size && !changed.some(({ predicate }) => listed.has(predicate.value));
    },
    async page(walk, { cursor, offset, limit }) {
      // Reads run side by side, but must refresh one at a time. One that fails leaves the notes for the next.
      const turn = refreshed.then(() => refresh(walk));
      refreshed = turn.catch(() => {});
      await turn;
      const from = cursor?.from && rowAt(cursor.from, order);
      const rows: Row[] = [];
      let skipped = 0;
      for (const [row] of cursor?.backwards ? sorted.entriesReversed(from) : sorted.entries(from)) {
        if (rows.length >= limit) break;
        const isStart = rows.length === 0 && skipped === 0 && from !== undefined && compare(row, from) === 0;
        if (!isStart && skipped++ >= offset) rows.push(row);
      }
      return rows;
    },
  };
}
