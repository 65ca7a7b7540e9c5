import type { DatasetCore, Quad } from "@rdfjs/types";
import type { ErrorObject } from "../../jsonapi/document.ts";
import { fail } from "../../jsonapi/error.ts";
import { isStrings, pointer, show } from "../../jsonapi/json.ts";
import { addFault, addWarning, createReport, finish, type Report } from "../../jsonapi/report.ts";
import { checkSpelling } from "../../jsonapi/typos.ts";
import { holderOf } from "../../metatype/context.ts";
import { type Metatypes, modelOf } from "../../metatype/define.ts";
import { toRecordId } from "../../metatype/ids.ts";
import type { Context, Model, Type } from "../../metatype/model.ts";
import { includeTree } from "../../metatype/paths.ts";
import { contextOf } from "../../metatype/route.ts";
import type { IncludePath } from "../../metatype/static/names.ts";
import type { LooseShapes, Shapes, TypeContext } from "../../metatype/static/records.ts";
import { isStored } from "../binding/index.ts";
import { readList, startsList } from "../binding/list.ts";
import {
  datasetGraph,
  type Graph,
  type IndexedGraph,
  indexQuads,
  isMatchable,
  type Matchable,
  matchIn,
  type Subjects,
} from "../graph.ts";
import { distinct, FIRST, idOf, literal, namedNode } from "../terms.ts";
import { assumedType, declaredTypes, inCollection, type Place, typeAt } from "./node-type.ts";
import { readGraph, reportUnread, type TypedNode } from "./read-graph.ts";
import type { GraphReader } from "./read-property.ts";
import { schemaOf } from "./schema.ts";
import { idPredicatesOf, storedIds } from "./stored-ids.ts";

/** The options of `fromQuads`. */
export interface FromQuadsOptions<S extends Shapes = LooseShapes, Name extends keyof S = keyof S, Include = string> {
  /** The types to read. By default, all. */
  type?: TypeContext<Name>;
  /** The nodes to read, in this order: IRIs, or wire ids where `type` tells their base. By default, all of those types. */
  ids?: readonly string[];
  /** Dotted paths to the targets to read in full. Left out, all that can be reached. The others are references. */
  include?: readonly IncludePath<S, NoInfer<Name>, Include>[];
  /** Language tags, best first. They pick among tagged values for a `string` property. */
  languages?: readonly string[];
}

/**
 * Reads RDF/JS quads, or a dataset, into linked records.
 *
 * @example
 * ```ts
 * const turtle = '<urn:x:ada> a <https://schema.org/Person>; <https://schema.org/name> "Ada".';
 * const { data } = fromQuads(metatypes, (await parseRdf(turtle)).quads, { type: "people" });
 * console.log(data); // → [ { id: 'urn:x:ada', type: 'people', name: 'Ada', articles: [] } ]
 * ```
 */
export function fromQuads<S extends Shapes, Name extends keyof S = keyof S, Include extends string = string>(
  metatypes: Metatypes<S>,
  quads: Iterable<Quad> | DatasetCore | Matchable,
  options?: FromQuadsOptions<NoInfer<S>, Name, Include>,
): { data: S[Name]["record"][]; warnings: ErrorObject[] };
export function fromQuads(
  metatypes: Metatypes,
  quads: Iterable<Quad> | Matchable,
  options: Omit<FromQuadsOptions, "type"> & { type?: unknown } = {},
): { data: object[]; warnings: ErrorObject[] } {
  checkSpelling(options, ["type", "ids", "include", "languages"]);
  const model = modelOf(metatypes);
  const context = contextOf(model, options.type);
  const include = options.include && includeTree(context, options.include);
  const { ids, languages = [] } = options;
  if (ids !== undefined && !isStrings(ids)) fail("invalid-option", "Expected an array of ids.", { parameter: "ids" });
  checkMapped(context);
  const report = createReport();
  const dataset = ids && isMatchable(quads) ? quads : undefined;
  const graph = dataset ? datasetGraph(dataset, report) : indexQuads(quads, report);
  const graphReader = { schema: schemaOf(model), graph, languages, report };
  const subjects = ids ? undefined : (graph as IndexedGraph).subjects; // With no ids, the graph is indexed.
  const reading = readGraph(
    model,
    graphReader,
    subjects
      ? [...allTypedNodes(model, graphReader, subjects, context)]
      : nodesNamed(graphReader, withStoredIds(ids ?? [], context, graph, dataset), context, report),
    include,
  );
  reportUnread(model, graphReader, reading);
  if (subjects && options.type === undefined) {
    for (const node of subjects.keys())
      if (!reading.typesOf.has(node) && !reading.cells.has(node)) warnOfUntypedNode(report, node);
  }
  return { data: reading.records, warnings: finish(report) };
}

/** Warns of a subject that no type has read. */
export function warnOfUntypedNode(report: Report, node: string): void {
  const detail = 'A node has no declared class, and is skipped. A type with "class": null would hold it.';
  addWarning(report, "type-required", detail, undefined, { node });
}

/** A description with no RDF keys would find nothing, and that must not look like an empty graph. */
export function checkMapped(context: Context): void {
  const candidates = [...context.candidates.values()];
  const [first] = candidates;
  if (!first || candidates.some((type) => type.class !== undefined || [...type.byKey.values()].some(isStored))) return;
  const detail = `The type ${show(first.name)} has no class and no predicates. Declare them, or give the description a "vocab".`;
  fail("rdf-unmapped", detail, pointer(["types", first.name]));
}

/** Puts its node in place of each id that stands on an `idPredicate`. */
function withStoredIds(
  ids: readonly string[],
  context: Context,
  graph: Graph | IndexedGraph,
  dataset: Matchable | undefined,
): readonly string[] {
  const types = distinct(
    [...context.candidates.values()].filter(({ idProperty }) => idProperty),
    ({ family }) => String(family),
  );
  const nodes = new Map<string, string>();
  for (const type of types) {
    const holders = (id: string): string[] =>
      idPredicatesOf([type]).flatMap((predicate) =>
        Array.from(dataset ? matchIn(dataset, null, namedNode(predicate), literal(id)) : [], ({ subject }) =>
          idOf(subject),
        ),
      );
    for (const node of "subjects" in graph ? graph.subjects.keys() : ids.flatMap(holders))
      for (const id of storedIds(graph, node, type)) if (!nodes.has(id)) nodes.set(id, node);
  }
  return ids.map((id) => nodes.get(id) ?? id);
}

/** The nodes that the caller names. */
function nodesNamed(graphReader: GraphReader, ids: readonly string[], context: Context, report: Report): TypedNode[] {
  const place: Place = { context, typeWithoutClass: (node) => assumedType([context], node) };
  return ids.flatMap((id) => {
    const nodes = [
      id,
      ...Array.from(context.named.length > 0 ? context.candidates.values() : [], ({ base }) => toRecordId(base, id)),
    ];
    const node = nodes.find((each) => graphReader.graph.about(each));
    if (node === undefined) {
      addWarning(report, "not-found", "The graph says nothing of one of the ids.", undefined, { node: id });
      return [];
    }
    const type = typeAt(graphReader, node, place);
    if (type) return { node, type };
    const declared = declaredTypes(graphReader, node);
    if (declared[0])
      addFault(report, "type-conflict", `${show(id)} is of type ${show(declared[0].name)}, which was not asked for.`, {
        parameter: "ids",
      });
    else addFault(report, "type-required", `${show(id)} has no declared class. Name its type.`, { parameter: "ids" });
    return [];
  });
}

/** Every subject that has one of the context's types: by its class, or with none, by a classless type or by its base. */
export function* allTypedNodes(
  model: Model,
  graphReader: GraphReader,
  subjects: Subjects,
  context: Context,
): Generator<TypedNode, void> {
  const { schema } = graphReader;
  // With no classless type at all, a node with no class is taken by its base, if it has one of that type's predicates.
  const byBase = (node: string): Type | undefined => {
    const type = holderOf(model.types.values(), node);
    const edges = type && context.candidates.has(type.name) ? schema.byEdge.get(type) : undefined;
    return [...(graphReader.graph.about(node)?.keys() ?? [])].some((predicate) => edges?.has(predicate))
      ? type
      : undefined;
  };
  const place = schema.classless.length > 0 ? inCollection(schema, context) : { context, typeWithoutClass: byBase };
  let cells: Set<string> | undefined;
  for (const [node, statements] of subjects) {
    if (statements.has(FIRST)) cells ??= listCells(graphReader, subjects);
    if (cells?.has(node) && declaredTypes(graphReader, node).length === 0) continue;
    const type = typeAt(graphReader, node, place);
    if (type) yield { node, type };
  }
}

/** The cells of the lists that ordered properties hold. They are parts of values, not resources. */
function listCells(graphReader: GraphReader, subjects: Subjects): Set<string> {
  const cells = new Set<string>();
  for (const statements of subjects.values()) {
    for (const [predicate, values] of statements) {
      if (!graphReader.schema.listPredicates.has(predicate)) continue;
      for (const head of values)
        if (startsList(graphReader.graph, head))
          for (const cell of readList(graphReader.graph, head).cells) cells.add(cell);
    }
  }
  return cells;
}
