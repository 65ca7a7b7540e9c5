// The terms of a large graph, each known by a number.
import type { Literal, NamedNode, Term } from "@rdfjs/types";
import { termToId } from "n3";
import { fail } from "../jsonapi/error.ts";
import { Column, TextColumn } from "./columns.ts";
import { idOf, keyOf, namedNode, nodeOf, type Value } from "./terms.ts";

/** A `Map` holds 2^24 entries at most. */
const MAX_NAMES = 16_000_000;

/** What a name takes on the heap beside its text, with what inference and reading note about it. */
const BYTES_PER_NAME = 170;

/** A parser's strings are slices that keep their whole chunk alive. Joining makes a string of its own. */
function detached(text: string): string {
  return [text.slice(0, 1), text.slice(1)].join("");
}

/** Gives each distinct string a number, from 0 on. */
export class Names {
  readonly all: string[] = [];
  /** About how much of the heap they need. */
  bytes = 0;
  #numbers = new Map<string, number>();

  find(name: string): number | undefined {
    return this.#numbers.get(name);
  }

  add(name: string): number {
    const known = this.#numbers.get(name);
    if (known !== undefined) return known;
    if (this.all.length === MAX_NAMES)
      fail("limit-exceeded", `A graph may have ${MAX_NAMES} distinct nodes at most, whatever the limits.`, "");
    const copy = detached(name);
    this.#numbers.set(copy, this.all.length);
    this.bytes += BYTES_PER_NAME + name.length;
    return this.all.push(copy) - 1;
  }
}

/** What a literal has beside its text. */
type Tag = Pick<Literal, "language" | "direction" | "datatype">;

/** A literal whose text is decoded once it is asked for. Inference seldom asks. */
class StoredLiteral implements Literal {
  readonly language: string;
  readonly direction: Literal["direction"];
  readonly datatype: NamedNode;
  readonly #texts: TextColumn;
  readonly #index: number;
  #value: string | undefined;

  constructor(tag: Tag, texts: TextColumn, index: number) {
    this.language = tag.language;
    this.direction = tag.direction;
    this.datatype = tag.datatype;
    this.#texts = texts;
    this.#index = index;
  }

  get termType(): "Literal" {
    return "Literal";
  }

  get value(): string {
    this.#value ??= this.#texts.get(this.#index);
    return this.#value;
  }

  equals(other: Term | null | undefined): boolean {
    return other?.termType === "Literal" && keyOf(other) === keyOf(this);
  }
}

/** Holds values under codes. A node's code is twice its number, and a literal's code is odd. */
export class TermTable {
  readonly nodes = new Names();
  #texts = new TextColumn();
  #tagOfText = new Column();
  #tagNames = new Names();
  #tags: Tag[] = [];

  /** About how much of the heap the terms need. */
  get bytes(): number {
    return this.nodes.bytes + this.#tagNames.bytes;
  }

  add(term: Value): number {
    if (term.termType !== "Literal") return this.nodes.add(idOf(term)) * 2;
    // n3 keeps a literal as this one string, and each of its getters would search it again. It takes any RDF/JS term.
    const id = termToId(term as never);
    const end = id.lastIndexOf('"');
    const tag = this.#tagNames.add(id.slice(end + 1));
    this.#tags[tag] ??= {
      language: detached(term.language),
      direction: term.direction,
      datatype: namedNode(detached(term.datatype.value)),
    };
    this.#tagOfText.add(tag);
    return this.#texts.add(id.slice(1, end)) * 2 + 1;
  }

  get(code: number): Value {
    const index = code >>> 1;
    const tag = code % 2 === 1 ? this.#tags[this.#tagOfText.get(index)] : undefined;
    return tag ? new StoredLiteral(tag, this.#texts, index) : nodeOf(this.nodes.all[index] ?? "");
  }
}
