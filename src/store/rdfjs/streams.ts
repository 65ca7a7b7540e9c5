// RDF/JS streams as promises and arrays.
import type { Quad, Stream } from "@rdfjs/types";
import { Store } from "n3";

/** Waits for the end of a stream, or of the emitter that a store gives for a change. */
export function ended(emitter: { on(event: string, listener: () => void): unknown }): Promise<void> {
  return new Promise((resolve, reject) => {
    emitter.on("error", reject);
    emitter.on("end", resolve);
  });
}

/** Reads a stream to its end. */
export async function collectQuads(stream: Stream): Promise<Quad[]> {
  const quads: Quad[] = [];
  const done = ended(stream);
  stream.on("data", (quad) => quads.push(quad));
  await done;
  return quads;
}

/** The inverse of `quadsOf`. */
export function streamOf(quads: readonly Quad[]): Stream {
  return new Store([...quads]).match();
}
