// A large graph as records, a batch at a time.
import type { ErrorObject } from "../../jsonapi/document.ts";
import { fail } from "../../jsonapi/error.ts";
import { ensure, type Members, show } from "../../jsonapi/json.ts";
import { createReport, finish } from "../../jsonapi/report.ts";
import { checkSpelling } from "../../jsonapi/typos.ts";
import { type Metatypes, modelOf } from "../../metatype/define.ts";
import { isA, type Type } from "../../metatype/model.ts";
import { includeTree } from "../../metatype/paths.ts";
import { contextOf } from "../../metatype/route.ts";
import type { LooseShapes, Shapes } from "../../metatype/static/records.ts";
import { compactGraphOf } from "../graph.ts";
import { allTypedNodes, checkMapped, type FromQuadsOptions, warnOfUntypedNode } from "../mapping/from-quads.ts";
import { readGraph, reportUnreadOf, type TypedNode } from "../mapping/read-graph.ts";
import { schemaOf } from "../mapping/schema.ts";
import { checkHook } from "../syntax/syntax.ts";
import type { LoadedGraph } from "./load-graph.ts";

/** The options of `streamRecords`. */
export interface StreamRecordsOptions<S extends Shapes = LooseShapes, Name extends keyof S = keyof S>
  extends Omit<FromQuadsOptions<S, Name>, "ids" | "include"> {
  /** Dotted paths to the targets that each record holds in full. Left out, each target that can be reached comes by itself. */
  include?: readonly string[];
  /** Hears of the warnings, grouped by cause, after the last record. */
  onWarning?: (warning: ErrorObject) => void;
}

type LooseOptions = Omit<StreamRecordsOptions, "type"> & { type?: unknown };

/** Some records. The primary ones come first, and then those that only a link leads to. */
export interface RecordBatch {
  readonly records: Members[];
  readonly isPrimary: boolean;
}

const BATCH = 200;

/**
 * Gives the records of a loaded graph one by one, so that only a few are in memory at a time.
 *
 * @example
 * ```ts
 * const turtle = '<urn:x:ada> a <https://schema.org/Person>; <https://schema.org/name> "Ada".';
 * const graph = await loadGraph(parseRdfStream(new Response(turtle).body));
 * for (const { name } of streamRecords(metatypes, graph, { type: "people" })) console.log(name); // → Ada
 * ```
 */
export function streamRecords<S extends Shapes, Name extends keyof S = keyof S>(
  metatypes: Metatypes<S>,
  graph: LoadedGraph,
  options?: StreamRecordsOptions<NoInfer<S>, Name>,
): Generator<S[keyof S]["record"], void>;
export function* streamRecords(
  metatypes: Metatypes,
  graph: LoadedGraph,
  options: LooseOptions = {},
): Generator<object, void> {
  checkSpelling(options, ["type", "include", "languages", "onWarning"]);
  checkHook("onWarning", options.onWarning);
  for (const { records } of recordBatches(metatypes, graph, options, options.include ? "nested" : "apart"))
    yield* records;
}

/** Reads a graph in batches. The related records stand within the primary ones, or come apart from them, each once. */
export function* recordBatches(
  metatypes: Metatypes,
  loaded: LoadedGraph,
  options: LooseOptions,
  related: "nested" | "apart",
): Generator<RecordBatch, void> {
  const model = modelOf(metatypes);
  const context = contextOf(model, options.type);
  const include = options.include && includeTree(context, options.include);
  checkMapped(context);
  const report = createReport();
  const graph =
    compactGraphOf(loaded, report) ??
    fail("invalid-rdf", `Expected a graph that loadGraph has given, not ${show(loaded)}.`, "");
  const graphReader = { schema: schemaOf(model), graph, languages: options.languages ?? [], report };

  // By the number of a node, the types that it is read as. The nodes with one type share one array.
  const typesByNode = new Array<readonly Type[] | undefined>(graph.nodeCount).fill(undefined);
  const alone = new Map<Type, readonly Type[]>();
  const typesOf = (node: string): readonly Type[] | undefined => typesByNode[graph.numberOf(node)];
  const queue: TypedNode[] = [];
  const schedule = ({ node, type }: TypedNode): void => {
    const known = typesOf(node);
    if (known?.some((each) => isA(each, type)) || !graph.about(node)) return;
    typesByNode[graph.numberOf(node)] = known ? [...known, type] : ensure(alone, type, () => [type]);
    queue.push({ node, type });
  };
  for (const view of allTypedNodes(model, graphReader, graph.subjects, context)) schedule(view);

  const noPaths = includeTree(context, []);
  const cells = new Uint8Array(graph.nodeCount);
  const primaryCount = queue.length;
  for (let start = 0; start < (related === "nested" ? primaryCount : queue.length); ) {
    const isPrimary = start < primaryCount;
    const roots = queue.slice(start, Math.min(start + BATCH, isPrimary ? primaryCount : Infinity));
    start += roots.length;
    // What the include paths reach has been read once already, and has given its warnings.
    const reader = include && !isPrimary ? { ...graphReader, report: undefined } : graphReader;
    const reading = readGraph(model, reader, roots, (isPrimary && include) || noPaths, {
      onUnfollowed: include ? undefined : schedule,
    });
    if (include) for (const view of reading.typedNodes.values()) schedule(view);
    for (const cell of reading.cells) cells[graph.numberOf(cell)] = 1;
    yield { records: reading.records, isPrimary };
  }
  for (const node of graph.subjects.keys()) {
    if (typesOf(node)) reportUnreadOf(model, graphReader, node, typesOf);
    else if (options.type === undefined && !cells[graph.numberOf(node)]) warnOfUntypedNode(report, node);
  }
  finish(report, options.onWarning);
}
