// When two mentions are one record: the same id, under one type or under types related by `extends`.
import { isUnder, toId, toIri } from "./ids.ts";
import { areRelated, type Type } from "./model.ts";

/**
 * What an index holds for one record. The mappers make theirs with a class: after one large call, V8 would put
 * every object of a literal in the old heap, where it would keep its record alive long after the call.
 */
export interface Indexed<Self> {
  type: Type;
  /** Another record with this id, of a type that only shares a supertype with this one. */
  sibling: Self | undefined;
}

/**
 * Entries by family and id. Types in a family may differ in base, so there the key must be the IRI.
 *
 * Growing a `Map` would take a third of a call. So where the number of entries can be guessed, a
 * table of fixed size takes most of them, and the maps take whatever finds no slot in it.
 */
export interface Index<Entry> {
  /** The number of slots is a power of two. Each takes three places in the table: a key, its family and its entry. */
  readonly slots: number;
  readonly table: unknown[];
  readonly maps: (Map<string, Entry> | undefined)[];
}

/** A guess at how many resources a primary record brings with it. It bears on speed only. */
export const RESOURCES_PER_RECORD = 4;

/** Starts an index for about so many entries. */
export function createIndex<Entry>(expected = 0): Index<Entry> {
  // A larger table would be too large for the young heap, and would keep all that it holds alive for long.
  const slots = expected && 1 << (32 - Math.clz32(Math.min(expected * 1.5, 4000)));
  return { slots, table: new Array(slots * 3), maps: [] };
}

/** The place of the slot that has this key or is free for it, or -1. Few are tried, so keys that collide cost little more than a `Map`. */
export function slotOf({ slots, table }: Index<unknown>, family: number, key: string): number {
  // Ids differ most at their ends.
  let hash = family;
  for (let at = Math.max(key.length - 6, 0); at < key.length; at++)
    hash = Math.imul(hash ^ key.charCodeAt(at), 0x9e3779b1);
  for (let tried = 0; tried < 4 && tried < slots; tried++) {
    const slot = (((hash >>> 12) + tried) & (slots - 1)) * 3;
    if (table[slot] === undefined || (table[slot + 1] === family && table[slot] === key)) return slot;
  }
  return -1;
}

/** The entry that was last put under a key. */
export function entryAt<Entry>(index: Index<Entry>, family: number, key: string, slot: number): Entry | undefined {
  // Only `putEntry` fills that place.
  return slot < 0 ? index.maps[family]?.get(key) : (index.table[slot + 2] as Entry | undefined);
}

/** Puts an entry under a key. */
export function putEntry<Entry>(index: Index<Entry>, family: number, key: string, slot: number, entry: Entry): void {
  if (slot < 0) {
    index.maps[family] ??= new Map();
    index.maps[family].set(key, entry);
  } else {
    index.table[slot] = key;
    index.table[slot + 1] = family;
    index.table[slot + 2] = entry;
  }
}

/** The key under which a wire id is indexed. A whole IRI under the base is the same id as its short form. */
export function indexKey({ alone, base }: Type, id: string): string {
  if (!alone) return toIri(base, id);
  return base !== undefined && isUnder(base, id) ? toId(base, toIri(base, id)) : id;
}

/** Finds the entry that a type and a key name. */
export function findEntry<Entry extends Indexed<Entry>>(
  index: Index<Entry>,
  type: Type,
  key: string,
): Entry | undefined {
  let entry = entryAt(index, type.family, key, slotOf(index, type.family, key));
  if (type.alone) return entry;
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
  const slot = slotOf(index, type.family, key);
  if (!type.alone) entry.sibling ??= entryAt(index, type.family, key, slot);
  putEntry(index, type.family, key, slot, entry);
}
