// An index whose size is known beforehand, which a `Map` cannot be told. It makes both mappers about 1.3× as fast,
// and the way to quads 1.5×.
import { type Index, MapIndex } from "../metatype/identity.ts";

/** A table of more than 2¹³ slots would be too large for the young heap, and would keep all that it holds alive for long. */
const MAX_BITS = 13;
const MIN_BITS = 3;

/** A guess at how many resources a primary record brings with it. */
const RESOURCES_PER_RECORD = 4;

/** Few slots are tried, so keys that collide cost little more than they would in a `Map`. */
const MAX_TRIES = 4;

/** An entry that knows what it is indexed under, so that a slot need hold nothing else. */
export interface Keyed {
  readonly family: number;
  readonly key: string | undefined;
}

class HashTable<Entry extends Keyed> implements Index<Entry> {
  private readonly slots: (Entry | undefined)[];
  /** The slot at which the last `get` ended, or -1 if it found none. */
  private lastSlot = -1;
  /** Takes whatever finds no slot. */
  private overflow: MapIndex<Entry> | undefined = undefined;

  /** There are 2 to the power of `bits` slots. */
  constructor(private readonly bits: number) {
    this.slots = new Array(1 << bits);
  }

  get(family: number, key: string): Entry | undefined {
    const { slots, bits } = this;
    // Ids differ mostly at their ends, and the fewer they are, the fewer characters tell them apart.
    let hash = family << 7;
    for (let at = Math.max(key.length - ((bits - 1) >> 1), 0); at < key.length; at++)
      hash = Math.imul(hash ^ key.charCodeAt(at), 0x9e3779b1);
    for (let tried = 0; tried < MAX_TRIES; tried++) {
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

/** An index for about so many entries. Where most of them would find no slot, the table would only be in the way. */
export function sizedIndex<Entry extends Keyed>(count: number): Index<Entry> {
  const bits = Math.max(32 - Math.clz32(count * 1.5), MIN_BITS);
  return bits > MAX_BITS + 1 ? new MapIndex() : new HashTable(Math.min(bits, MAX_BITS));
}

/** An index for so many primary records, and what they are likely to reach. */
export function indexForRecords<Entry extends Keyed>(count: number): Index<Entry> {
  return sizedIndex(count * RESOURCES_PER_RECORD);
}
