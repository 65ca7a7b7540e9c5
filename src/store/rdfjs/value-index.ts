// The subjects of one predicate, sorted by their values.

import type { Quad } from "@rdfjs/types";
import { idOf, isNode, type Node, nodeOf } from "../../rdf/terms.ts";
import type { Key } from "../../rdf/values.ts";
import { conditionKey, type ValueRules, wantedKeys } from "../compare.ts";
import type { ConditionRule } from "../conditions.ts";
import { CONDITION_RULES } from "../conditions.ts";
import type { Condition } from "../contract.ts";
import { createSortedMap } from "./sorted-map.ts";
import { isValue } from "./walk.ts";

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
export function createValueIndex(predicate: string, reading: ValueRules, quads: readonly Quad[]): ValueIndex {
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
