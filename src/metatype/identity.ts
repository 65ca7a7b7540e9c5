// When two mentions are one record: the same id, under one type or under types related by `extends`.
import { toId, toIri } from "./ids.ts";
import { areRelated, type Type } from "./model.ts";

/**
 * What an index holds for one record. The mappers make theirs with a class: after one large call, V8 would put every
 * object of a literal in the old heap, which makes the later calls up to 1.6× as slow.
 */
export interface Indexed<Self> {
  type: Type;
  /** Another record with this id, of a type that only shares a supertype with this one. */
  sibling: Self | undefined;
}

/** Entries by family and id. Types in a family may differ in base, so there the key must be the IRI. */
export interface Index<Entry> {
  get(family: number, key: string): Entry | undefined;
  /** It must follow the `get` of the same key, so that a hash table searches only once for the two. */
  put(family: number, key: string, entry: Entry): void;
}

/** An index that grows as it needs to. */
export class MapIndex<Entry> implements Index<Entry> {
  readonly maps: (Map<string, Entry> | undefined)[] = [];

  get(family: number, key: string): Entry | undefined {
    return this.maps[family]?.get(key);
  }

  put(family: number, key: string, entry: Entry): void {
    this.maps[family] ??= new Map();
    this.maps[family].set(key, entry);
  }
}

/** The key under which a wire id is indexed. A whole IRI under the base is the same id as its short form. */
export function indexKey({ alone, base, idProperty }: Type, id: string): string {
  if (idProperty) return id;
  if (!alone) return toIri(base, id);
  return base !== undefined && id.startsWith(base) ? toId(base, toIri(base, id)) : id;
}

/** Finds the entry that a type and a key name. */
export function findEntry<Entry extends Indexed<Entry>>(
  index: Index<Entry>,
  type: Type,
  key: string,
): Entry | undefined {
  let entry = index.get(type.family, key);
  while (entry?.type.family === type.family && !areRelated(entry.type, type)) entry = entry.sibling;
  return entry;
}

/** Files an entry that `findEntry` did not find. */
export function addEntry<Entry extends Indexed<Entry>>(
  index: Index<Entry>,
  type: Type,
  key: string,
  entry: Entry,
): void {
  const sibling = index.get(type.family, key);
  entry.sibling ??= sibling;
  index.put(type.family, key, entry);
}
