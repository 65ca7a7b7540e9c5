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

/** Entries by family and id. Types in a family may differ in base, so there the key must be the IRI. */
export interface Index<Entry> {
  /** Where there is one, it takes most entries. The maps take whatever finds no slot in it. */
  readonly table: Table | undefined;
  readonly maps: (Map<string, Entry> | undefined)[];
}

/** A hash table of fixed size. Each slot is three cells: a key, its family and its entry. */
export interface Table {
  readonly cells: unknown[];
  /** The first cell of the slot that has this key or is free for it, or -1. */
  slotOf(family: number, key: string): number;
}

/** Starts an empty index. */
export function createIndex<Entry>(table?: Table): Index<Entry> {
  return { table, maps: [] };
}

/** Where a key belongs, so that a look-up and the `putEntry` after it need only one search. */
export function slotOf({ table }: Index<unknown>, family: number, key: string): number {
  return table ? table.slotOf(family, key) : -1;
}

/** The entry that was last put under a key. */
export function entryAt<Entry>(
  { table, maps }: Index<Entry>,
  family: number,
  key: string,
  slot: number,
): Entry | undefined {
  // Only `putEntry` fills that cell.
  return table && slot >= 0 ? (table.cells[slot + 2] as Entry | undefined) : maps[family]?.get(key);
}

/** Puts an entry under a key. */
export function putEntry<Entry>(
  { table, maps }: Index<Entry>,
  family: number,
  key: string,
  slot: number,
  entry: Entry,
): void {
  if (table && slot >= 0) {
    table.cells[slot] = key;
    table.cells[slot + 1] = family;
    table.cells[slot + 2] = entry;
  } else {
    maps[family] ??= new Map();
    maps[family].set(key, entry);
  }
}

/** The key under which a wire id is indexed. A whole IRI under the base is the same id as its short form. */
export function indexKey({ alone, base, idProperty }: Type, id: string): string {
  if (idProperty) return id;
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
