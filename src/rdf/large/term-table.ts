// The terms of a large graph, each known by a number.
import type { Literal, NamedNode, Term } from "@rdfjs/types";
import { termToId } from "n3";
import { keyOf, namedNode, nodeOf, type Value } from "../terms.ts";
import { TextColumn } from "./columns.ts";
import { detached, Names } from "./names.ts";

/** What a literal has beside its text. */
type LiteralKind = Pick<Literal, "language" | "direction" | "datatype">;

/** A literal whose text is decoded once it is asked for. Inference seldom asks. */
class StoredLiteral implements Literal {
  readonly language: string;
  readonly direction: Literal["direction"];
  readonly datatype: NamedNode;
  readonly #texts: TextColumn;
  readonly #index: number;
  #value: string | undefined;

  constructor(tag: LiteralKind, texts: TextColumn, index: number) {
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

/** A node's code is twice its number, and a literal's code is odd. */
export function codeOfNode(number: number): number {
  return number * 2;
}

/** Holds values under codes. */
export class TermTable {
  readonly nodes = new Names();
  #texts = new TextColumn();
  #tagNames = new Names();
  #tags: LiteralKind[] = [];

  /** About how much of the heap the terms need. */
  get bytes(): number {
    return this.nodes.bytes + this.#tagNames.bytes;
  }

  /** Gives the literal's code. */
  addLiteral(term: Literal): number {
    // n3 keeps a literal as this one string, and each of its getters would search it again. It takes any RDF/JS term.
    const id = termToId(term as never);
    const end = id.lastIndexOf('"');
    const tag = this.#tagNames.add(id.slice(end + 1));
    this.#tags[tag] ??= {
      language: detached(term.language),
      direction: term.direction,
      datatype: namedNode(detached(term.datatype.value)),
    };
    return this.#texts.add(id.slice(1, end), tag) * 2 + 1;
  }

  get(code: number): Value {
    const index = code >>> 1;
    const tag = code % 2 === 1 ? this.#tags[this.#texts.tagOf(index)] : undefined;
    return tag ? new StoredLiteral(tag, this.#texts, index) : nodeOf(this.nodes.all[index] ?? "");
  }
}
