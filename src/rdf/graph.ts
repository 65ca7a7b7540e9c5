// A graph as the mappers look at it: node by node.

import type { Quad, Term } from "@rdfjs/types";
import type { ErrorObject } from "../jsonapi/document.ts";
import { fail } from "../jsonapi/error.ts";
import { ensure, hasMember, isObject, show } from "../jsonapi/json.ts";
import { addWarning, mergeWarning, type Report } from "../jsonapi/report.ts";
import { isIri } from "../metatype/ids.ts";
import { distinct, idOf, isNode, keyOf, type Node, namedNode, nodeOf, type Triple, type Value } from "./terms.ts";

/** What a graph says of one node: its distinct values, by predicate. */
export interface Statements extends Entries<readonly Value[]> {
  readonly size: number;
  has(predicate: string): boolean;
  get(predicate: string): readonly Value[] | undefined;
}

/** The subjects of a graph, by their record ids. */
export type Subjects = Entries<Statements>;

/** The ways to go through a `Map`. A compact graph offers them without one. */
interface Entries<Item> extends Iterable<[string, Item]> {
  keys(): Iterable<string>;
  values(): Iterable<Item>;
}

/** Looks nodes up by their record id. */
export interface Graph {
  /** Gives nothing for a node that is the subject of no triple. */
  about(node: string): Statements | undefined;
  valuesOf(node: string, predicate: string): readonly Value[];
  /** The subjects that have this node as their value. */
  linkingTo(predicate: string, node: string): readonly Node[];
  /** It loads on demand, and has been asked for something that it has yet to load. */
  readonly incomplete?: boolean;
}

/** A graph that is being edited. */
export interface EditableGraph extends Graph {
  has(triple: Triple): boolean;
  /** These two tell whether they have changed anything. */
  add(triple: Triple): boolean;
  remove(triple: Triple): boolean;
  /** Makes a blank node to be a cell of a list. */
  newCell(): Node;
  /** The nodes that may have a list with this item on the predicate. */
  listOwners(predicate: string, item: string): readonly string[];
  /** How many triples point to a cell of a list. Gives nothing for any other node. */
  countReferences(cell: string): number | undefined;
  /** Its store takes a change that keeps some cells of a list and replaces others. */
  readonly editsLists: boolean;
}

/** A graph that is wholly in memory. */
export interface IndexedGraph extends Graph {
  readonly subjects: Subjects;
}

/** A graph whose nodes have numbers, so that a reader can keep its notes on them in an array. */
export interface CompactGraph extends IndexedGraph {
  readonly nodeCount: number;
  /** Gives -1 for a node that the graph does not mention. */
  numberOf(node: string): number;
}

const NONE: readonly Value[] = [];

/** The key under which a loaded graph keeps its index. The ES module and the CommonJS build share it. */
export const INDEXED = Symbol.for("metatype-jsonapi.graph");

/** The index of what `loadGraph` gave, and nothing for any other value. Its warnings join the report. */
export function compactGraphOf(quads: unknown, report?: Report): CompactGraph | undefined {
  if (typeof quads !== "object" || quads === null || !(INDEXED in quads)) return undefined;
  // Only `loadGraph` uses that key.
  const loaded = quads as { [INDEXED]: CompactGraph; warnings: ErrorObject[] };
  if (report) for (const warning of loaded.warnings) mergeWarning(report, warning);
  return loaded[INDEXED];
}

/** What gives the quads that match a pattern: an RDF/JS dataset, or Oxigraph's store, which cannot be iterated. */
export interface Matchable {
  match(...terms: never[]): Iterable<Quad>;
}

/** True for such a source. */
export function isMatchable(source: unknown): source is Matchable {
  return hasMember(source, "match") && typeof source.match === "function";
}

/** The quads of a list or of such a source. */
export function quadsIn(source: Iterable<Quad> | Matchable): Iterable<Quad> {
  const quads: unknown = isMatchable(source) && !hasMember(source, Symbol.iterator) ? source.match() : source;
  if (hasMember(quads, Symbol.iterator)) return quads as Iterable<Quad>; // Each item is checked where it is used.
  return fail("invalid-rdf", `Expected RDF/JS quads or a dataset, not ${show(source)}.`, "");
}

/** Indexes the union of all graphs among some quads. What a record cannot carry is a warning in the report. */
export function indexQuads(quads: Iterable<Quad> | Matchable, report?: Report): IndexedGraph {
  const compact = compactGraphOf(quads, report);
  if (compact) return compact;

  const subjects = new Map<string, Map<string, Value[]>>();
  for (const item of quadsIn(quads)) {
    if (!isCarried(item, report)) continue;
    const { subject, predicate, object } = item;
    const statements = ensure(subjects, idOf(subject), () => new Map<string, Value[]>());
    ensure(statements, predicate.value, () => []).push(object);
  }
  for (const [id, statements] of subjects) {
    if (report) checkSubject(id, report);
    for (const [predicate, values] of statements)
      if (values.length > 1) statements.set(predicate, distinct(values, keyOf));
  }
  const inverses = new Map<string, Map<string, Node[]>>();
  return {
    subjects,
    about: (node) => subjects.get(node),
    valuesOf: (node, predicate) => subjects.get(node)?.get(predicate) ?? NONE,
    linkingTo: (predicate, node) => ensure(inverses, predicate, () => invert(subjects, predicate)).get(node) ?? [],
  };
}

/** True if a record can carry a quad's triple. What it cannot carry is a warning. */
export function isCarried(item: Quad, report: Report | undefined): item is Quad & { subject: Node; object: Value } {
  if (!isObject(item) || !item.subject?.termType || !item.predicate?.termType || !item.object?.termType) {
    fail("invalid-rdf", `Expected an RDF/JS quad, not ${show(item)}.`, "");
  }
  const { subject, predicate, object, graph } = item;
  if (!isNode(subject) || predicate.termType !== "NamedNode" || !(isNode(object) || object.termType === "Literal")) {
    if (report)
      addWarning(report, "not-carried", "A triple term or a variable has no place in a record. Its triple is skipped.");
    return false;
  }
  if (report && graph && graph.termType !== "DefaultGraph") {
    addWarning(report, "not-carried", "Graph names are not carried: all graphs are read as one.", undefined, {
      graph: idOf(graph),
    });
  }
  return true;
}

/** Warns of a subject that would not come back as itself. */
export function checkSubject(id: string, report: Report): void {
  if (id.startsWith("_:") || isIri(id)) return;
  const detail = "A subject is not an absolute IRI, so it will come back under its type's base.";
  addWarning(report, "invalid-id", detail, undefined, { node: id });
}

function invert(subjects: IndexedGraph["subjects"], predicate: string): Map<string, Node[]> {
  const inverse = new Map<string, Node[]>();
  for (const [subject, statements] of subjects) {
    for (const value of statements.get(predicate) ?? [])
      if (isNode(value)) ensure(inverse, idOf(value), () => []).push(nodeOf(subject));
  }
  return inverse;
}

/** The quads that match a pattern. Oxigraph throws for a term that it could not hold, such as a relative IRI. */
export function matchIn(dataset: Matchable, ...pattern: (Term | null)[]): Iterable<Quad> {
  try {
    return dataset.match(...(pattern as never[])); // Each library types its terms in its own way.
  } catch (error) {
    if (error instanceof URIError) return [];
    throw error;
  }
}

/** Looks at a dataset through its own indexes, so that reading a few nodes does not cost a pass over all. */
export function datasetGraph(dataset: Matchable, report?: Report): Graph {
  const known = new Map<string, Statements | null>();
  const about = (node: string): Statements | undefined =>
    ensure(known, node, () => indexQuads(matchIn(dataset, nodeOf(node)), report).about(node) ?? null) ?? undefined;
  return {
    about,
    valuesOf: (node, predicate) => about(node)?.get(predicate) ?? NONE,
    linkingTo: (predicate, node) =>
      distinct(
        [...matchIn(dataset, null, namedNode(predicate), nodeOf(node))].map(({ subject }) => subject).filter(isNode),
        keyOf,
      ),
  };
}
