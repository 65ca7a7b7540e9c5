import { type Index, MapIndex } from "../metatype/identity.ts";

/** A table of more than 2¹³ slots would be too large for the young heap, and would keep all that it holds alive for long. */
const MOST_BITS = 13;
const FEWEST_BITS = 3;

/** A guess at how many resources a primary record brings with it. */
const RESOURCES_PER_RECORD = 4;

/** Few slots are tried, so keys that collide cost little more than they would in a `Map`. */
const MOST_TRIES = 4;

/** An entry that knows what it is indexed under, so that a slot need hold nothing else. */
export interface Keyed {
  readonly family: number;
  readonly key: string | undefined;
}

/** A hash table of fixed size. Growing a `Map` in its place would take a third of a call. */
export class HashTable<Entry extends Keyed> implements Index<Entry> {
  private readonly slots: (Entry | undefined)[];
  /** There are 2 to this power slots. */
  private readonly bits: number;
  /** The slot at which the last `get` ended, or -1 if it found none. */
  private lastSlot = -1;
  /** Takes whatever finds no slot. */
  private overflow: MapIndex<Entry> | undefined = undefined;

  /** `count` is how many entries are expected. */
  constructor(count: number) {
    this.bits = Math.min(Math.max(32 - Math.clz32(count + (count >> 1)), FEWEST_BITS), MOST_BITS);
    this.slots = new Array(1 << this.bits);
  }

  get(family: number, key: string): Entry | undefined {
    const { slots, bits } = this;
    // Ids differ mostly at their ends, and the fewer they are, the fewer characters tell them apart.
    let hash = family << 7;
    for (let at = Math.max(key.length - ((bits - 1) >> 1), 0); at < key.length; at++)
      hash = Math.imul(hash ^ key.charCodeAt(at), 0x9e3779b1);
    for (let tried = 0; tried < MOST_TRIES; tried++) {
      const slot = ((hash >>> (32 - bits)) + tried) & (slots.length - 1);
      const entry = slots[slot];
      if (entry === undefined || (entry.family === family && entry.key === key)) {
        this.lastSlot = slot;
        return entry;
      }
    }
    this.lastSlot = -1;
    return this.overflow?.get(family, key);
  }

  put(family: number, key: string, entry: Entry): void {
    if (this.lastSlot >= 0) {
      this.slots[this.lastSlot] = entry;
    } else {
      this.overflow ??= new MapIndex();
      this.overflow.put(family, key, entry);
    }
  }
}

/** An index for so many primary records, and what they are likely to reach. */
export function tableForRecords<Entry extends Keyed>(count: number): Index<Entry> {
  return new HashTable(count * RESOURCES_PER_RECORD);
}
