// The terms of a large graph, each known by a number. They are held this way to fit the heap, not for speed.
import type { Literal } from "@rdfjs/types";
import { DataFactory, termFromId, termToId } from "n3";
import { fail } from "../../jsonapi/error.ts";
import { isBlank } from "../../metatype/ids.ts";
import { idOf, isNode, nodeOf, type Value } from "../terms.ts";
import { TextColumn } from "./columns.ts";

/** Holds values under codes. A node's code is twice its number, and a literal's code is odd. */
export class TermTable {
  readonly nodes = new Names();
  #texts = new TextColumn();
  /** What follows the text in n3's id of a literal: its language or its datatype. */
  #tags = new Names();

  /** About how much of the heap the terms need. */
  get bytes(): number {
    return this.nodes.bytes + this.#tags.bytes;
  }

  /** Gives the value's code. */
  add(term: Value): number {
    if (isNode(term)) return this.nodes.add(idOf(term)) * 2;
    // n3 keeps a literal as this one string, and each of its getters would search it again. It takes any RDF/JS term.
    const id = termToId(term as never);
    const end = id.lastIndexOf('"');
    return this.#texts.add(id.slice(1, end), this.#tags.add(id.slice(end + 1))) * 2 + 1;
  }

  get(code: number): Value {
    const index = code >>> 1;
    if (code % 2 === 0) return nodeOf(this.nodes.all[index] ?? "");
    const id = `"${this.#texts.get(index)}"${this.#tags.all[this.#texts.tagOf(index)]}`;
    return termFromId(id, DataFactory) as Literal; // An id in quotes is a literal's.
  }
}

/** A `Map` holds 2^24 entries at most. */
const MAX_NAMES = 16_000_000;

/** What a name takes on the heap beside its text, with what inference and reading note about it. */
const BYTES_PER_NAME = 130;

/** The search for lists notes more about a blank node. */
const BYTES_PER_BLANK = 400;

/** A parser's strings are slices that keep their whole chunk alive. Joining makes a string of its own. */
function detached(text: string): string {
  return [text.slice(0, 1), text.slice(1)].join("");
}

/** IRIs differ most at their ends, so the rest is not read. It is never 0. */
function hashOf(name: string): number {
  let hash = name.length;
  for (let at = Math.max(name.length - 12, 0); at < name.length; at++)
    hash = Math.imul(hash ^ name.charCodeAt(at), 0x01000193);
  return Math.imul(hash ^ (hash >>> 15), 0x9e3779b1) | 1;
}

/** How many slots are tried for one name. */
const PROBES = 32;

/**
 * Gives each distinct string a number, from 0 on. A `Map` would take up to 56 more bytes of the heap for each, and
 * the heap bounds the size of a graph. So the first name with each hash stands in a typed array, and only the others in a `Map`.
 */
export class Names {
  readonly all: string[] = [];
  /** About how much of the heap they need. */
  bytes = 0;
  /** Each slot is a hash, or 0 if it is free, and a number. */
  #slots = new Int32Array(512);
  #taken = 0;
  #others = new Map<string, number>();

  /** Gives -1 for a name that has not been added. */
  find(name: string, hash = hashOf(name)): number {
    const slot = this.#slotFor(hash);
    const number = slot >= 0 && this.#slots[slot] !== 0 ? (this.#slots[slot + 1] ?? 0) : -1;
    if (number >= 0 && this.all[number] === name) return number;
    return this.#others.size === 0 ? -1 : (this.#others.get(name) ?? -1);
  }

  add(name: string): number {
    const hash = hashOf(name);
    const known = this.find(name, hash);
    if (known >= 0) return known;
    if (this.all.length === MAX_NAMES)
      fail("limit-exceeded", `A graph may have ${MAX_NAMES} distinct nodes at most, whatever the limits.`, "");
    const number = this.all.push(detached(name)) - 1;
    this.bytes += (isBlank(name) ? BYTES_PER_BLANK : BYTES_PER_NAME) + name.length;
    if (this.#taken * 4 >= this.#slots.length) this.#grow();
    this.#place(hash, number);
    return number;
  }

  /** The high bits of a hash are the best mixed. */
  #firstSlotFor(hash: number): number {
    return (hash >>> (Math.clz32(this.#slots.length) + 2)) * 2;
  }

  /** The slot that has this hash or is free for it, or -1. */
  #slotFor(hash: number): number {
    const slots = this.#slots;
    const first = this.#firstSlotFor(hash);
    for (let tried = 0; tried < PROBES; tried++) {
      const slot = (first + tried * 2) & (slots.length - 1);
      if (slots[slot] === hash || slots[slot] === 0) return slot;
    }
    return -1;
  }

  #place(hash: number, number: number): void {
    const slot = this.#slotFor(hash);
    if (slot >= 0 && this.#slots[slot] === 0) {
      this.#slots[slot] = hash;
      this.#slots[slot + 1] = number;
      this.#taken++;
      return;
    }
    this.#others.set(this.all[number] ?? "", number);
  }

  #grow(): void {
    const old = this.#slots;
    this.#slots = new Int32Array(old.length * 2);
    this.#taken = 0;
    for (let slot = 0; slot < old.length; slot += 2) if (old[slot]) this.#place(old[slot] ?? 0, old[slot + 1] ?? 0);
  }
}
