// When two mentions are one record: the same id, under one type or under types related by `extends`.
import { isUnder, toId, toIri } from "./ids.ts";
import { areRelated, type Type } from "./model.ts";

/** What an index holds for one record. */
export interface Indexed<Self> {
  type: Type;
  /** Another record with this id, of a type that only shares a supertype with this one. */
  sibling: Self | undefined;
}

/** Entries by family, then by id. Types in a family may differ in base, so there the key must be the IRI. */
export type Index<Entry> = (Map<string, Entry> | undefined)[];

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
  let entry = index[type.family]?.get(key);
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
  const entries = index[type.family] ?? new Map<string, Entry>();
  index[type.family] = entries;
  if (!type.alone) entry.sibling ??= entries.get(key);
  entries.set(key, entry);
}
