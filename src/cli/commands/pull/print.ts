// A pull's graph, on standard output. Nothing is printed until every page has been read with no fault.
import { getHeapStatistics } from "node:v8";
import type { Quad } from "@rdfjs/types";
import { resumable } from "../../../client/pages.ts";
import { createDistinctTriples } from "../../../client/pull/distinct-triples.ts";
import { readPage } from "../../../client/pull/read-page.ts";
import { type Metatypes, modelOf } from "../../../metatype/define.ts";
import type { Context } from "../../../metatype/model.ts";
import type { LooseShapes } from "../../../metatype/static/records.ts";
import { createRelabeller } from "../../../rdf/syntax/write-checks.ts";
import { prepareQuads, textChunks } from "../../../rdf/syntax/write-rdf.ts";
import { openSpool, type Spool } from "../../io/temporary-files.ts";
import { print } from "../../messages.ts";
import { type ConvertFlags, writeGraph } from "../convert.ts";
import type { KeptPages } from "./pages.ts";
import { withProgress } from "./report.ts";
import type { RemoteService } from "./service.ts";

/** How to read the pages. */
export interface Mapping {
  readonly metatypes: Metatypes<LooseShapes>;
  contextOf(collection: string): Context;
}

/** Prints the graph of some pages. */
export async function printPages(
  service: RemoteService,
  pages: KeptPages,
  mapping: Mapping,
  flags: ConvertFlags,
): Promise<void> {
  const { to } = flags;
  const { metatypes } = mapping;
  const lastPageFirst = quadsByPage(service, pages, mapping);
  if (to !== "turtle" && to !== "trig" && to !== "ntriples" && to !== "nquads") {
    const quads = await inMemory(lastPageFirst, to);
    return writeGraph(metatypes, { name: service.url, format: "rdf", quads, prefixes: {}, warnings: [] }, flags);
  }
  const relabel = createRelabeller();
  const declared = new Map<string, string>();
  const spool = openSpool<null>();
  try {
    for await (const quads of lastPageFirst) {
      const page = prepareQuads(quads, to, metatypes.description.prefixes, service.tally.report, relabel);
      // The pages are printed in the other order, so all their prefixes are declared once, before the first.
      for (const [prefix, namespace] of Object.entries(page.prefixes)) declared.set(prefix, namespace);
      spool.append("text", null, Buffer.from([...textChunks(page, to, declared)].join("")));
    }
    await print(inOrder(textChunks({ quads: [], prefixes: Object.fromEntries(declared) }, to, new Map()), spool));
  } finally {
    spool.close();
  }
}

function* inOrder(header: Iterable<string>, lastPageFirst: Spool<null>): Iterable<string> {
  yield* header;
  for (const { bytes } of lastPageFirst.read("text", "backwards")) yield bytes.toString();
}

async function* quadsByPage(
  { transport, tally }: RemoteService,
  pages: KeptPages,
  mapping: Mapping,
): AsyncGenerator<Quad[], void> {
  const reading = { model: modelOf(mapping.metatypes), transport, report: tally.report };
  const triples = createDistinctTriples(reading.model, tally.report);
  for await (const { page, progress } of withProgress("Converted", pages.read("backwards"))) {
    if (!page) continue;
    const { statements } = await readPage(reading, page, mapping.contextOf(progress.url)).catch((error) => {
      throw resumable(error, page.requested);
    });
    yield triples.ofPage(statements);
  }
  yield triples.rest();
}

/** The JSON formats are written from the whole graph, which takes as much memory again. */
async function inMemory(lastPageFirst: AsyncIterable<Quad[]>, format: string): Promise<Quad[]> {
  const pages: Quad[][] = [];
  for await (const quads of lastPageFirst) {
    pages.push(quads);
    const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
    if (used > limit / 2)
      throw new Error(`The graph is too large to hold in memory, as --to ${format} must. Use --to ntriples, or --db.`);
  }
  return pages.reverse().flat();
}
