// Numbers and texts by the million. They lie in typed arrays, which the engine keeps outside its heap.
// That is what lets a graph of millions of triples be read within a bounded heap.
import { isWellFormed } from "../terms.ts";

/** A list of whole numbers below 2^32 that can grow. */
export class NumberColumn {
  #values = new Uint32Array();
  length = 0;

  /** Adds a number, and gives its index. */
  add(value: number): number {
    if (this.length === this.#values.length) {
      const larger = new Uint32Array(Math.max(this.length * 2, 256));
      larger.set(this.#values);
      this.#values = larger;
    }
    this.#values[this.length] = value;
    return this.length++;
  }

  get(index: number): number {
    return this.#values[index] ?? 0;
  }

  /** The numbers so far. It is no copy. */
  view(): Uint32Array {
    return this.#values.subarray(0, this.length);
  }
}

/** Items in the order of their keys. Those with the key `k` are `order[starts[k]]` up to `order[starts[k + 1]]`. */
export interface ItemsByKey {
  readonly order: Uint32Array;
  readonly starts: Uint32Array;
}

/** Sorts the indexes of some keys, which are all below `count`, in linear time. Equal keys keep their order. */
export function sortByKey(keys: Uint32Array, count: number): ItemsByKey {
  const starts = new Uint32Array(count + 1);
  for (let index = 0; index < keys.length; index++) {
    const after = (keys[index] ?? 0) + 1;
    starts[after] = (starts[after] ?? 0) + 1;
  }
  for (let key = 0; key < count; key++) starts[key + 1] = (starts[key + 1] ?? 0) + (starts[key] ?? 0);
  const next = starts.slice();
  const order = new Uint32Array(keys.length);
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index] ?? 0;
    const place = next[key] ?? 0;
    order[place] = index;
    next[key] = place + 1;
  }
  return { order, starts };
}

const PAGE_SIZE = 2 ** 22;
const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** A list of texts, kept as UTF-8. Each has a number as its tag. */
export class TextColumn {
  #pages: Uint8Array[] = [];
  #page = new Uint8Array();
  #used = 0;
  /** Four numbers for each text: its page, its start, its end and its tag. */
  #places = new NumberColumn();
  /** The texts with half a surrogate pair, which UTF-8 cannot hold. */
  #illFormed = new Map<number, string>();

  /** Adds a text, and gives its index. */
  add(text: string, tag: number): number {
    const index = this.#places.length / 4;
    // A UTF-16 code unit takes three bytes at most.
    this.#makeRoom(text.length * 3);
    const { written } = encoder.encodeInto(text, this.#page.subarray(this.#used));
    if (written !== text.length && !isWellFormed(text)) this.#illFormed.set(index, text);
    this.#places.add(this.#pages.length - 1);
    this.#places.add(this.#used);
    this.#used += written;
    this.#places.add(this.#used);
    this.#places.add(tag);
    return index;
  }

  #makeRoom(bytes: number): void {
    if (this.#used + bytes < this.#page.length) return;
    this.#page = new Uint8Array(Math.max(PAGE_SIZE, bytes));
    this.#pages.push(this.#page);
    this.#used = 0;
  }

  tagOf(index: number): number {
    return this.#places.get(index * 4 + 3);
  }

  get(index: number): string {
    const page = this.#pages[this.#places.get(index * 4)] ?? this.#page;
    const start = this.#places.get(index * 4 + 1);
    const end = this.#places.get(index * 4 + 2);
    return this.#illFormed.get(index) ?? decoder.decode(page.subarray(start, end));
  }
}
