// What quadstore needs beyond the RDF/JS interfaces. It is known by its shape, and never imported.
import type { Quad, Stream, Term } from "@rdfjs/types";
import { fail } from "../../jsonapi/error.ts";
import { collectQuads } from "./streams.ts";

interface LevelIterator {
  close(): Promise<void>;
}

type Range = { [Bound in "gt" | "gte" | "lt" | "lte"]?: string };

/** The parts of a quadstore that are used here. */
export interface Quadstore {
  readonly db: { readonly status: string; iterator(range: Range): LevelIterator };
  readonly indexes: readonly { readonly terms: readonly string[] }[];
  readonly prefixes: { compactIri(iri: string): string };
  match(...terms: (Term | null)[]): Stream;
  multiPatch(remove: readonly Quad[], add: readonly Quad[], options: object): Promise<unknown>;
}

/** Tells a quadstore from the other RDF/JS stores. */
export function isQuadstore(source: object): source is Quadstore {
  return "multiPatch" in source && "db" in source;
}

/** Which of the matches to give, in the order of the index. A bound is what follows the pattern's own terms in a key. */
export interface Stretch {
  readonly limit?: number;
  readonly backwards?: boolean;
  readonly above?: string | undefined;
  readonly below?: string | undefined;
}

/** quadstore leaves the LevelDB cursor of each match open, so a server would grow with every read. This closes them. */
export async function matchInQuadstore(
  source: Quadstore,
  pattern: readonly (Term | null)[],
  { limit = Infinity, backwards = false, above, below }: Stretch = {},
): Promise<Quad[]> {
  const cursors: LevelIterator[] = [];
  const iterator = (range: Range): LevelIterator => {
    const prefix = range.gt ?? range.gte ?? "";
    const narrowed: Range = { ...range };
    if (above !== undefined) narrowed[range.gt === undefined ? "gte" : "gt"] = prefix + above;
    if (below !== undefined) narrowed[range.lt === undefined ? "lte" : "lt"] = prefix + below;
    const cursor = source.db.iterator(Object.assign(narrowed, { limit, reverse: backwards }));
    cursors.push(cursor);
    return cursor;
  };
  const watched: Quadstore = Object.create(source, { db: { value: { status: source.db.status, iterator } } });
  try {
    const quads = await collectQuads(watched.match(...pattern));
    // It matches a number or a time by its value, so 1993 would also find "1993"^^xsd:int.
    const [, , wanted] = pattern;
    return wanted?.termType === "Literal" ? quads.filter(({ object }) => object.equals(wanted)) : quads;
  } finally {
    await Promise.all(cursors.map((cursor) => cursor.close()));
  }
}

/** quadstore writes one LevelDB batch, but does not wait for the disk. Without this, a power cut could lose it. */
export function syncToDisk(batch: { write(options?: object): unknown }): void {
  const write = batch.write.bind(batch);
  batch.write = () => write({ sync: true });
}

/** quadstore would drop a text's direction without a word, and has no room for a triple term or a vast literal. */
export function checkStorable(quads: readonly Quad[]): void {
  for (const { subject, object } of quads) {
    if (
      subject.termType === "Quad" ||
      object.termType === "Quad" ||
      (object.termType === "Literal" && object.direction)
    ) {
      fail("not-storable", "This store holds no triple term and no text direction.", "");
    }
    if (object.value.length >= 36 ** 4)
      fail("not-storable", `This store holds no value of ${36 ** 4} characters or more.`, "");
  }
}
