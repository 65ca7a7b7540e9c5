import exported from "sorted-btree";

/** A map that keeps its keys in order. */
export type SortedMap<Key, Value> = exported<Key, Value>;

// The package is CommonJS. Node gives its whole `exports` as the default, where a bundler gives the class.
const BTree: typeof exported = Reflect.get(exported, "default") ?? exported;

/** Starts an empty one. */
export function createSortedMap<Key, Value>(compare: (a: Key, b: Key) => number): SortedMap<Key, Value> {
  return new BTree<Key, Value>(undefined, compare);
}
