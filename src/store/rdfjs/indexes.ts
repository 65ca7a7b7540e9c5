// What an exclusive store keeps between requests: sorted collections and look-ups by value, within a bound.
import type { Quad } from "@rdfjs/types";
import { namedNode } from "../../rdf/terms.ts";
import type { Selection } from "../contract.ts";
import type { ValueLookUp } from "./candidates.ts";
import { createOrderIndex, type OrderIndex } from "./order-index.ts";
import type { Row } from "./rows.ts";
import { createValueIndex, type ValueIndex } from "./value-index.ts";
import type { SourceWalk } from "./walk.ts";

/** The indexes of one store. The one that was used longest ago goes first. */
export interface Indexes {
  orderOf(selection: Selection): OrderIndex | undefined;
  keepOrder(selection: Selection, rows: Row[]): OrderIndex;
  readonly lookUp: ValueLookUp;
  update(removed: readonly Quad[], added: readonly Quad[]): void;
  clear(): void;
}

/** Every write visits each index, so their number is bounded too. */
const MOST_INDEXES = 64;

/** Stands for the index of a predicate that has more triples than may be kept, so that they are not counted each time. */
const TOO_LARGE: ValueIndex = { size: () => 0, find: () => undefined, update() {} };

/** Starts with no index. All of them together hold at most so many entries, or else there is just one. */
export function createIndexes({ match, count }: Pick<SourceWalk, "match" | "count">, mostEntries: number): Indexes {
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
      if (indexes.size === 1 || (entries <= mostEntries && indexes.size <= MOST_INDEXES)) return;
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
        const quads = count && (await count(pattern, mostEntries)) > mostEntries ? undefined : await match(...pattern);
        index = keep(
          name,
          quads && quads.length <= mostEntries ? createValueIndex(predicate, reading, quads) : TOO_LARGE,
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
