// What an exclusive store keeps between requests: sorted collections and look-ups by value, within a bound.
import type { Quad } from "@rdfjs/types";
import exported from "sorted-btree";
import { distinct, FIRST, idOf, isNode, type Node, namedNode, nodeOf, REST, TYPE } from "../../rdf/terms.ts";
import type { Key } from "../../rdf/values.ts";
import { conditionKey, type ValueRules, wantedKeys } from "../compare.ts";
import { CONDITION_RULES, type ConditionRule } from "../conditions.ts";
import type { Condition, Selection } from "../contract.ts";
import { pathsIn, testsIn } from "../selections.ts";
import { rowsAmong, type ValueLookUp, walkBack } from "./candidates.ts";
import { type Row, rowAt, rowOrderOf, rowsOf } from "./rows.ts";
import { isValue, type SourceWalk } from "./walk.ts";

/** The indexes of one store. The one that was used longest ago goes first. */
export interface Indexes {
  orderOf(selection: Selection): OrderIndex | undefined;
  keepOrder(selection: Selection, rows: Row[]): OrderIndex;
  readonly lookUp: ValueLookUp;
  update(removed: readonly Quad[], added: readonly Quad[]): void;
  clear(): void;
}

/** Every write visits each index, so their number is bounded too. */
const MAX_INDEXES = 64;

/** Stands for the index of a predicate that has more triples than may be kept, so that they are not counted each time. */
const TOO_LARGE: ValueIndex = { size: () => 0, find: () => undefined, update() {} };

/** Starts with no index. All of them together hold at most so many entries, or else there is just one. */
export function createIndexes({ match, count }: Pick<SourceWalk, "match" | "count">, maxEntries: number): Indexes {
  const indexes = new Map<string, OrderIndex | ValueIndex>();

  function use(name: string): OrderIndex | ValueIndex | undefined {
    const index = indexes.get(name);
    // A map keeps the order of insertion, so this moves the index to the end.
    indexes.delete(name);
    if (index) indexes.set(name, index);
    return index;
  }

  function trim(): void {
    let entries = [...indexes.values()].reduce((sum, index) => sum + index.size(), 0);
    for (const [name, index] of indexes) {
      if (indexes.size === 1 || (entries <= maxEntries && indexes.size <= MAX_INDEXES)) return;
      entries -= index.size();
      indexes.delete(name);
    }
  }

  function keep<Index extends OrderIndex | ValueIndex>(name: string, index: Index): Index {
    indexes.set(name, index);
    trim();
    return index;
  }

  // All pages of a selection share one index.
  const nameOf = (selection: Selection): string =>
    JSON.stringify({ ...selection, offset: 0, limit: 0, cursor: undefined });

  return {
    orderOf(selection) {
      const index = use(nameOf(selection));
      return index && "page" in index ? index : undefined;
    },
    keepOrder: (selection, rows) => keep(nameOf(selection), createOrderIndex(selection, rows)),

    async lookUp(predicate, condition, most) {
      if (condition.operator === "exists") return undefined;
      const { kind, bases, datatypes, integers, ignoreCase } = condition;
      const reading = { kind, bases, datatypes, integers, ignoreCase };
      const name = JSON.stringify([predicate, reading]);
      let index = use(name);
      if (!index) {
        const pattern: Parameters<typeof match> = [null, namedNode(predicate), null];
        const quads = count && (await count(pattern, maxEntries)) > maxEntries ? undefined : await match(...pattern);
        index = keep(
          name,
          quads && quads.length <= maxEntries ? createValueIndex(predicate, reading, quads) : TOO_LARGE,
        );
      }
      return "find" in index ? index.find(condition, most) : undefined;
    },

    update(removed, added) {
      const changed = [...removed, ...added];
      for (const [name, index] of indexes) {
        if ("find" in index) index.update(removed, added);
        else if (!index.note(changed)) indexes.delete(name);
      }
      trim();
    },
    clear: () => indexes.clear(),
  };
}

// The rows of one selection, kept in order across writes.

/** A sorted collection. A write only leaves a note in it, and the next read sorts the changed rows into place. */
export interface OrderIndex {
  size(): number;
  /** Notes the quads that a write has added or removed. Tells whether the index is still worth keeping. */
  note(changed: readonly Quad[]): boolean;
  /** Gives a page of the rows as they are now. */
  page(walk: SourceWalk, selection: Selection): Promise<Row[]>;
}

/** Indexes all the rows of a selection. */
function createOrderIndex(selection: Selection, all: Row[]): OrderIndex {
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

// The subjects of one predicate, sorted by their values.

/** A look-up by value that a write keeps up to date. */
export interface ValueIndex {
  size(): number;
  /** At least the subjects that pass a condition, or nothing if they are more than `most`. */
  find(condition: Condition, most: number): Node[] | undefined;
  update(removed: readonly Quad[], added: readonly Quad[]): void;
}

/** Two long numbers may share a double. The index then gives both, and the condition itself tells them apart. */
const coarse = (key: Key): string | number => (typeof key === "string" ? key : key.number);
const keyOfCoarse = (key: string | number): Key => (typeof key === "string" ? key : { number: key, text: "" });

/** Indexes the quads of a predicate, by the key that a condition reads from each. */
function createValueIndex(predicate: string, reading: ValueRules, quads: readonly Quad[]): ValueIndex {
  const subjects = createSortedMap<string | number, string[]>((a, b) => Number(a > b) - Number(a < b));
  let size = 0;
  const forEachKey = (some: readonly Quad[], visit: (key: string | number, subject: string) => void): void => {
    for (const { subject, predicate: own, object } of some) {
      const key =
        own.value === predicate && isNode(subject) && isValue(object) ? conditionKey(reading, object) : undefined;
      if (key !== undefined) visit(coarse(key), idOf(subject));
    }
  };
  const add = (key: string | number, subject: string): void => {
    size++;
    const holders = subjects.get(key);
    if (holders) holders.push(subject);
    else subjects.set(key, [subject]);
  };
  const remove = (key: string | number, subject: string): void => {
    const holders = subjects.get(key) ?? [];
    const at = holders.lastIndexOf(subject);
    if (at >= 0) size -= holders.splice(at, 1).length;
    if (holders.length === 0) subjects.delete(key);
  };
  forEachKey(quads, add);

  /** The subjects of each key that may pass, key by key. */
  function* holdersOf({ found, matches }: ConditionRule, wanted: string | number): Iterable<readonly string[]> {
    if (found === "at") {
      yield subjects.get(wanted) ?? [];
      return;
    }
    const entries =
      found === "below" ? subjects.entriesReversed(wanted) : subjects.entries(found === "above" ? wanted : undefined);
    for (const [key, holders] of entries) {
      if (key === wanted || matches(keyOfCoarse(key), keyOfCoarse(wanted))) yield holders;
      else if (found !== "anywhere") return;
    }
  }

  return {
    size: () => size,
    find(condition, most) {
      if (condition.operator === "exists") return undefined;
      const found: string[] = [];
      for (const key of wantedKeys(condition)) {
        for (const holders of holdersOf(CONDITION_RULES[condition.operator], coarse(key))) {
          if (found.length + holders.length > most) return undefined;
          for (const holder of holders) found.push(holder);
        }
      }
      return found.map(nodeOf);
    },
    update(removed, added) {
      forEachKey(removed, remove);
      forEachKey(added, add);
    },
  };
}

/** A map that keeps its keys in order. */
export type SortedMap<Key, Value> = exported<Key, Value>;

// The package is CommonJS. Node gives its whole `exports` as the default, where a bundler gives the class.
const BTree: typeof exported = Reflect.get(exported, "default") ?? exported;

/** Starts an empty one. */
function createSortedMap<Key, Value>(compare: (a: Key, b: Key) => number): SortedMap<Key, Value> {
  return new BTree<Key, Value>(undefined, compare);
}
