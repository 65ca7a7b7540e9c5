import type { Table } from "../metatype/identity.ts";

/** A larger table would be too large for the young heap, and would keep all that it holds alive for long. */
const MOST_SLOTS = 4096;

/** A guess at how many resources a primary record brings with it. */
const RESOURCES_PER_RECORD = 4;

class FixedTable implements Table {
  readonly cells: unknown[];

  /** `slots` is a power of two. */
  constructor(private readonly slots: number) {
    this.cells = new Array(slots * 3);
  }

  /** Few slots are tried, so keys that collide cost little more than a `Map`. */
  slotOf(family: number, key: string): number {
    const { cells, slots } = this;
    // Ids differ most at their ends, and a few ids at their very ends.
    let hash = family;
    for (let at = Math.max(key.length - (slots > 32 ? 6 : 2), 0); at < key.length; at++)
      hash = Math.imul(hash ^ key.charCodeAt(at), 0x9e3779b1);
    for (let tried = 0; tried < 4; tried++) {
      const slot = (((hash >>> 12) + tried) & (slots - 1)) * 3;
      if (cells[slot] === undefined || (cells[slot + 1] === family && cells[slot] === key)) return slot;
    }
    return -1;
  }
}

/** A table for so many resources. Growing a `Map` in its place would take a third of a call. */
export function tableFor(count: number): Table {
  return new FixedTable(Math.min(1 << (32 - Math.clz32(count * 1.5)), MOST_SLOTS));
}

/** A table for so many primary records, and what they are likely to reach. */
export function tableForRecords(count: number): Table | undefined {
  return tableFor(count * RESOURCES_PER_RECORD);
}
