import type { Quad } from "@rdfjs/types";
import type { ErrorObject } from "../../jsonapi/document.ts";
import { DEFAULT_LIMITS, exceeded, type Limits, withDefaults } from "../../jsonapi/limits.ts";
import { createReport, finish } from "../../jsonapi/report.ts";
import { checkSpelling } from "../../jsonapi/typos.ts";
import { checkSubject, INDEXED, isCarried } from "../graph.ts";
import { batchesOf, type QuadSource } from "../syntax/syntax.ts";
import { idOf, namedNode, nodeOf, quad } from "../terms.ts";
import { NumberColumn } from "./columns.ts";
import { compactGraph, indexTriples, mostValuesOfOneNode } from "./compact-graph.ts";
import { Names, TermTable } from "./term-table.ts";

/** The options of `loadGraph`. */
export interface LoadGraphOptions {
  /** `quads` bounds the graph. Its default here is 50,000,000. */
  limits?: Partial<Pick<Limits, "quads">>;
  /** @internal Hears about how many bytes of the heap the graph needs so far. */
  onGrowth?: (bytes: number) => void;
}

/** The union of some graphs, held compactly. It gives each of its triples once. */
export interface LoadedGraph extends Iterable<Quad> {
  /** What was left out: graph names and triple terms. */
  readonly warnings: readonly ErrorObject[];
}

const GRAPH_LIMITS: Limits = { ...DEFAULT_LIMITS, quads: 50_000_000 };
const BATCH = 500;

/** What one value takes on the heap while its record is read and written. A record is always whole. */
const BYTES_PER_VALUE = 700;

/**
 * Gathers quads into a graph that `inferFromQuads`, `streamRecords` and `fromQuads` read with no index of their own.
 *
 * @example
 * ```ts
 * const graph = await loadGraph(parseRdfStream(new Response("<urn:x:1> a <urn:v:Note>.").body));
 * console.log(Object.keys(inferFromQuads(graph).types)); // → [ 'notes' ]
 * ```
 */
export async function loadGraph(quads: QuadSource, options: LoadGraphOptions = {}): Promise<LoadedGraph> {
  checkSpelling(options, ["limits", "onGrowth"]);
  const limits = withDefaults<Limits>(GRAPH_LIMITS, options.limits);
  const report = createReport();
  const terms = new TermTable();
  const predicates = new Names();
  const triples = { subjects: new NumberColumn(), predicates: new NumberColumn(), objects: new NumberColumn() };
  let count = 0;
  for await (const batch of batchesOf(quads, BATCH)) {
    count += batch.length;
    if (count > limits.quads) exceeded(limits, "quads");
    for (const { subject, predicate, object } of batch.filter((item) => isCarried(item, report))) {
      triples.subjects.add(terms.nodes.add(idOf(subject)));
      triples.predicates.add(predicates.add(predicate.value));
      triples.objects.add(terms.add(object));
    }
    options.onGrowth?.(terms.bytes + predicates.bytes);
  }
  const index = indexTriples(triples, terms, predicates.all.length);
  options.onGrowth?.(terms.bytes + predicates.bytes + mostValuesOfOneNode(index) * BYTES_PER_VALUE);
  const graph = compactGraph(index, terms, predicates);
  for (const id of graph.subjects.keys()) checkSubject(id, report);
  const loaded = {
    [INDEXED]: graph,
    warnings: finish(report),
    *[Symbol.iterator](): Generator<Quad, void> {
      for (const [id, statements] of graph.subjects)
        for (const [predicate, values] of statements)
          for (const value of values) yield quad(nodeOf(id), namedNode(predicate), value);
    },
  };
  return loaded;
}
