// Remembering which of very many texts have been met, by a 64-bit hash of each and outside the JavaScript heap.

/** Two hashes of 32 bits. */
function hashOf(text: string): { high: number; low: number } {
  let high = 0x811c9dc5 | 0;
  let low = 0x1b873593;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    high = Math.imul(high ^ code, 0x9e3779b1);
    high ^= high >>> 15;
    low = Math.imul(low ^ code, 0x85ebca6b);
    low ^= low >>> 13;
  }
  return { high, low };
}

/** A short text that stands for a longer one. Ledgers store these, so the function must never change. */
export function fingerprint(text: string): string {
  const { high, low } = hashOf(text);
  return (high >>> 0).toString(36).padStart(7, "0") + (low >>> 0).toString(36).padStart(7, "0");
}

/** A set of numbered marks for each key. */
export interface Marks {
  /** Sets a mark, and tells whether it is new. */
  add(key: string, mark?: number): boolean;
  has(key: string, mark?: number): boolean;
}

/** A row of the table is the two hashes and 32 marks. One with no mark is free. */
const ROW = 3;

/** Starts with no marks. */
export function createMarks(): Marks {
  let table = new Int32Array(ROW * 1024);
  let used = 0;
  // Calls mostly come in runs for one key.
  let lastKey = "";
  let { high, low } = hashOf(lastKey);

  const rowOf = (first: number, second: number): number => {
    const mask = table.length / ROW - 1;
    for (let index = first & mask; ; index = (index + 1) & mask) {
      const row = index * ROW;
      if (table[row + 2] === 0 || (table[row] === first && table[row + 1] === second)) return row;
    }
  };
  const find = (key: string, mark: number): number => {
    if (key !== lastKey) ({ high, low } = hashOf(key));
    lastKey = key;
    return rowOf(high, (low + (mark >>> 5)) | 0);
  };
  const fill = (row: number, first: number, second: number, bits: number): void => {
    table[row] = first;
    table[row + 1] = second;
    table[row + 2] = bits;
  };
  const grow = (): void => {
    const old = table;
    table = new Int32Array(old.length * 2);
    for (let row = 0; row < old.length; row += ROW) {
      const first = old[row] ?? 0;
      const second = old[row + 1] ?? 0;
      const bits = old[row + 2] ?? 0;
      if (bits !== 0) fill(rowOf(first, second), first, second, bits);
    }
  };

  return {
    has: (key, mark = 0) => ((table[find(key, mark) + 2] ?? 0) & (1 << (mark & 31))) !== 0,
    add(key, mark = 0) {
      if (used * ROW > table.length * 0.75) grow();
      const row = find(key, mark);
      const before = table[row + 2] ?? 0;
      const after = before | (1 << (mark & 31));
      if (before === 0) used++;
      fill(row, high, low + (mark >>> 5), after);
      return after !== before;
    },
  };
}
