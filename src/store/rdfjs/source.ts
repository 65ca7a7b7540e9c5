// The kinds of RDF/JS dataset and store, behind one way to match and one way to change.
import type { DatasetCore, Quad, Quad_Graph, Stream, Store as StreamStore, Term } from "@rdfjs/types";
import { fail } from "../../jsonapi/error.ts";
import { membersOf } from "../../jsonapi/json.ts";
import { checkStorable, isQuadstore, matchInQuadstore, syncToDisk } from "./quadstore.ts";
import { collectQuads, ended, streamOf } from "./streams.ts";

/** A dataset, such as `n3`'s store or Oxigraph's, or a store that works with streams, such as quadstore. */
export type RdfjsSource =
  | (Pick<DatasetCore, "add" | "delete"> & { match(...terms: never[]): Iterable<Quad> })
  | Pick<StreamStore, "match" | "import" | "remove">;

/** Gives the quads that match a pattern. */
export type Match = (subject: Term | null, predicate: Term | null, object: Term | null) => Quad[] | Promise<Quad[]>;

type Method = (...parameters: unknown[]) => unknown;

function methodOf(source: unknown, name: string): Method | undefined {
  const method = membersOf(source)[name];
  return typeof method === "function" ? method.bind(source) : undefined;
}

/** Matches in one graph, or with none, in all. */
export function matcherOf(source: RdfjsSource, graph: Quad_Graph | null): Match {
  // The `match` of n3 builds a stream and a dataset each time. Its `getQuads` is many times faster.
  const match = methodOf(source, "getQuads") ?? methodOf(source, "match");
  if (!match) return fail("invalid-option", "Expected an RDF/JS dataset or store.", { parameter: "store" });
  if (isQuadstore(source)) return (...terms) => matchInQuadstore(source, [...terms, graph]);
  return (subject, predicate, object) => {
    // By the RDF/JS interfaces it is an iterable of quads, or else a stream of them.
    const found = match(subject, predicate, object, graph) as Iterable<Quad> | Stream;
    if (Symbol.iterator in found) return Array.isArray(found) ? found : [...found];
    return collectQuads(found);
  };
}

/** Counts the quads that match a pattern. It may stop once it is past `most`. */
export type Count = (pattern: Parameters<Match>, most: number) => Promise<number>;

/** Counts in one graph, or with none, in all. Gives nothing for a source that would have to list every match. */
export function counterOf(source: RdfjsSource, graph: Quad_Graph | null): Count | undefined {
  if (isQuadstore(source))
    return async (pattern, most) => (await matchInQuadstore(source, [...pattern, graph], { limit: most + 1 })).length;
  const count = methodOf(source, "getQuads") && methodOf(source, "countQuads");
  return count && (async (pattern) => Number(await count(...pattern, graph)));
}

/** Removes and adds quads, as nearly in one step as the source allows. `add` has only quads that the source lacks. */
export async function patch(source: RdfjsSource, remove: readonly Quad[], add: readonly Quad[]): Promise<void> {
  if (isQuadstore(source)) {
    checkStorable(add);
    await source.multiPatch(remove, add, { preWrite: syncToDisk });
    return;
  }
  const apply = async (out: readonly Quad[], into: readonly Quad[]): Promise<void> => {
    if ("add" in source) {
      for (const quad of out) source.delete(quad);
      for (const quad of into) source.add(quad);
    } else {
      if (out.length > 0) await ended(source.remove(streamOf(out)));
      if (into.length > 0) await ended(source.import(streamOf(into)));
    }
  };
  try {
    await apply(remove, add);
  } catch (error) {
    await apply(add, remove);
    throw error;
  }
}
