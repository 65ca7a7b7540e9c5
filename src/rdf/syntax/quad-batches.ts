import type { Quad } from "@rdfjs/types";
import { type Flow, itemsOf } from "../../jsonapi/text/text-stream.ts";

/** Quads that come one by one, or in arrays, which is faster. */
export type QuadSource = Flow<Quad | readonly Quad[]>;

/** Gives the quads of a source in batches of a fixed size, but for the last. */
export async function* batchesOf(source: QuadSource, size: number): AsyncGenerator<Quad[], void> {
  let batch: Quad[] = [];
  // An array of quads needs no `await` for each of them.
  for await (const item of itemsOf(Array.isArray(source) ? [source.flat()] : source, "quads")) {
    for (const quad of Array.isArray(item) ? item : [item]) {
      batch.push(quad);
      if (batch.length < size) continue;
      yield batch;
      batch = [];
    }
  }
  if (batch.length > 0) yield batch;
}
