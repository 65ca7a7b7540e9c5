// What quadstore needs beyond the RDF/JS interfaces. It is known by its shape, and never imported.
import type { Quad, Quad_Graph, Stream, Term } from "@rdfjs/types";
import { fail } from "../../jsonapi/error.ts";
import { distinct, idOf, isNode, type Node, namedNode, TYPE } from "../../rdf/terms.ts";
import { compareNodes } from "../../rdf/values.ts";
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

/** True for a quadstore. */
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

// The instances of a class in the order of their IRIs, straight from quadstore's own indexes. A cursor can then page
// through a collection of any size with nothing kept in memory.

/** Gives the next instances of some classes after a node, or nothing if the indexes cannot. */
export type InOrder = (
  classes: readonly string[],
  from: Node | undefined,
  backwards: boolean,
  limit: number,
) => Promise<Node[] | undefined>;

/** Each graph is a run of keys of its own, and has to be read by itself. */
const MAX_GRAPHS = 32;

/** A key has each term's text, and then two zeros. So this sorts after every key of one term, and before any longer text. */
const PAST_TERM = "\u0001";

/** Gives nothing for a quadstore whose keys are not in that order: one with other indexes, or one that shortens IRIs. */
export function inOrderOf(source: Quadstore, graph: Quad_Graph | null): InOrder | undefined {
  const hasIndex = source.indexes.some(({ terms }) => terms.join() === "predicate,object,graph,subject");
  // The default for `prefixes` cannot be told from a user's own but by its text.
  const keepsIris = /^\(?(\w+)\)?\s*=>\s*\1$/.test(String(source.prefixes.compactIri));
  if (!hasIndex || !keepsIris) return undefined;

  return async (classes, from, backwards, limit) => {
    const runs: Node[][] = [];
    for (const iri of classes) {
      const pattern = [null, namedNode(TYPE), namedNode(iri)];
      const graphs = graph ? [graph] : await graphsWith(source, pattern);
      if (!graphs) return undefined;
      for (const each of graphs) runs.push(await readRun(source, [...pattern, each], from, backwards, limit));
    }
    const sign = backwards ? -1 : 1;
    return distinct(runs.flat(), idOf)
      .sort((a, b) => sign * compareNodes(a, b))
      .slice(0, limit);
  };
}

async function graphsWith(source: Quadstore, pattern: readonly (Term | null)[]): Promise<Term[] | undefined> {
  const graphs: Term[] = [];
  for (let above: string | undefined; graphs.length <= MAX_GRAPHS; ) {
    const [next] = await matchInQuadstore(source, [...pattern, null], { limit: 1, above });
    if (!next) return graphs;
    graphs.push(next.graph);
    above = (next.graph.termType === "DefaultGraph" ? "dg" : next.graph.value) + PAST_TERM;
  }
  return undefined;
}

/** Blank nodes come before IRIs in our order, but their labels lie among the IRIs in the keys. So each kind has a pass. */
async function readRun(
  source: Quadstore,
  pattern: readonly (Term | null)[],
  from: Node | undefined,
  backwards: boolean,
  limit: number,
): Promise<Node[]> {
  const kinds = backwards ? ["NamedNode", "BlankNode"] : ["BlankNode", "NamedNode"];
  const nodes: Node[] = [];
  for (const kind of from ? kinds.slice(kinds.indexOf(from.termType)) : kinds) {
    let bound = kind === from?.termType ? from.value + (backwards ? "" : PAST_TERM) : undefined;
    while (nodes.length < limit) {
      const quads = await matchInQuadstore(source, pattern, {
        limit,
        backwards,
        [backwards ? "below" : "above"]: bound,
      });
      const subjects = quads.map(({ subject }) => subject).filter(isNode);
      for (const subject of subjects) if (subject.termType === kind) nodes.push(subject);
      const last = subjects.at(-1);
      if (!last || quads.length < limit) break;
      bound = last.value + (backwards ? "" : PAST_TERM);
      // No label has a colon, so the look for blank nodes can skip all IRIs of one scheme.
      const scheme = last.value.slice(0, last.value.indexOf(":"));
      if (kind === "BlankNode" && last.termType === "NamedNode") bound = scheme + (backwards ? ":" : ";");
    }
  }
  return nodes;
}
