// The quads of the command's inputs, in batches, and the ways to hold them.
import type { Quad } from "@rdfjs/types";
import { exceeded, type Limits } from "../../jsonapi/limits.ts";
import type { Metatypes } from "../../metatype/define.ts";
import type { LooseShapes } from "../../metatype/static/records.ts";
import { type LoadedGraph, loadGraph } from "../../rdf/large/load-graph.ts";
import { parseRdfStream } from "../../rdf/syntax/parse-rdf.ts";
import { checkHeap, GIVEN } from "../limits.ts";
import { failureAbout, warnAbout } from "../messages.ts";
import { scopeOfFile, scopeQuads } from "./blank-scopes.ts";
import { type ChoiceFlags, contentsAsQuads, contentsOfJson, openRecords } from "./contents.ts";
import { mapDocuments } from "./each-document.ts";
import { holdRdf, type InputFlags, type OpenInput, rdfOptions } from "./input.ts";

/** Quads, some at a time. */
export type Batches = AsyncGenerator<Quad[], void>;

/** Gives the quads of an RDF input. */
async function* quadsOfRdf(input: OpenInput, flags: InputFlags): Batches {
  const { name, file, prefixes } = input;
  if (input.isShort || input.syntax === "jsonld") {
    yield await holdRdf(input, flags);
    return;
  }
  try {
    yield* parseRdfStream(file.read(), {
      ...(await rdfOptions(input, flags)),
      limits: flags.limit[GIVEN],
      onPrefix: (prefix, namespace) => prefixes.set(prefix, namespace),
      onWarning: input.isQuiet ? undefined : warnAbout(name),
    });
  } catch (error) {
    throw failureAbout(name, error);
  }
}

/** Gives the quads of several inputs in turn. The metatypes are for those that are JSON. */
export async function* quadsOfInputs(
  inputs: readonly OpenInput[],
  flags: InputFlags & ChoiceFlags,
  metatypes?: Metatypes<LooseShapes>,
): Batches {
  for (const [index, input] of inputs.entries()) {
    // The RDF parsers give each text blank nodes of its own.
    if (input.format === "rdf" || !metatypes) {
      yield* quadsOfRdf(input, flags);
      continue;
    }

    const batches = mapDocuments(input, flags, (json, warn) =>
      contentsAsQuads(metatypes, contentsOfJson(metatypes, input, json, flags, warn), warn),
    );
    for await (const batch of batches) yield scopeQuads(batch.flat(), scopeOfFile(inputs, index));
  }
}

/** Gives the quads of a file that `serve` loads. A document's own links and meta are no data, and go with no warning. */
export async function* quadsToServe(input: OpenInput, flags: InputFlags, metatypes: Metatypes<LooseShapes>): Batches {
  if (input.format === "rdf") return yield* quadsOfRdf(input, flags);
  const batches = mapDocuments(input, flags, (json, warn) => {
    const { data, included } =
      input.format === "records" ? openRecords(json) : contentsOfJson(metatypes, input, json, {}, warn);
    return contentsAsQuads(metatypes, { data, included }, warn);
  });
  for await (const batch of batches) yield batch.flat();
}

/** Up to so many quads, with so many characters, a graph is handled whole: no fault then comes after any output. */
const SMALL = { quads: 200_000, size: 32 * 2 ** 20 };

/** Gives the quads as one array if they are few. Otherwise it gives them all as batches again. */
export async function gatherIfSmall(batches: Batches): Promise<Quad[] | Batches> {
  const taken: Quad[][] = [];
  let count = 0;
  let size = 0;
  for (let next = await batches.next(); !next.done; next = await batches.next()) {
    taken.push(next.value);
    count += next.value.length;
    for (const item of next.value) size += lengthOf(item);
    if (count > SMALL.quads || size > SMALL.size) return resume(taken, batches);
  }
  return taken.flat();
}

async function* resume(taken: Quad[][], rest: Batches): Batches {
  for (let batch = taken.shift(); batch; batch = taken.shift()) yield batch;
  yield* rest;
}

function lengthOf({ subject, predicate, object }: Quad): number {
  return subject.value.length + predicate.value.length + object.value.length;
}

/** Gives the quads as one array, within the limits. As in one RDF text, their terms may come to twice `size`. */
export async function gatherAll(batches: Batches, limits: Limits): Promise<Quad[]> {
  const quads: Quad[] = [];
  let size = 0;
  for await (const batch of batches) {
    for (const item of batch) {
      quads.push(item);
      size += lengthOf(item);
    }
    if (quads.length > limits.quads) exceeded(limits, "quads");
    if (size > limits.size * 2) exceeded(limits, "size");
  }
  return quads;
}

/** Gives the quads as a compact graph, unless that would not fit the heap. */
export function gatherGraph(batches: Batches, flags: InputFlags): Promise<LoadedGraph> {
  return loadGraph(batches, { limits: { quads: flags.limit[GIVEN]?.quads }, onGrowth: checkHeap });
}
