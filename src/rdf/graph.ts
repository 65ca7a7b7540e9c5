// A graph as the mappers look at it: node by node.
import type { DatasetCore, Quad } from "@rdfjs/types";
import { fail } from "../jsonapi/error.ts";
import { ensure, isObject, show } from "../jsonapi/json.ts";
import { addWarning, type Report } from "../jsonapi/report.ts";
import { isIri } from "../metatype/ids.ts";
import { distinct, idOf, isNode, keyOf, type Node, namedNode, nodeOf, type Value } from "./terms.ts";

/** What a graph says of one node: its distinct values, by predicate. */
export type Statements = ReadonlyMap<string, readonly Value[]>;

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

/** A graph that is wholly in memory. */
export interface IndexedGraph extends Graph {
  readonly subjects: ReadonlyMap<string, Statements>;
}

const NONE: readonly Value[] = [];

/** Indexes the union of all graphs among some quads. What a record cannot carry is a warning in the report. */
export function indexQuads(quads: Iterable<Quad>, report?: Report): IndexedGraph {
  if (!(Symbol.iterator in Object(quads)) || typeof quads === "string") {
    fail("invalid-rdf", `Expected RDF/JS quads or a dataset, not ${show(quads)}.`, "");
  }
  const subjects = new Map<string, Map<string, Value[]>>();
  for (const item of quads) {
    if (!isObject(item) || !item.subject?.termType || !item.predicate?.termType || !item.object?.termType) {
      fail("invalid-rdf", `Expected an RDF/JS quad, not ${show(item)}.`, "");
    }
    const { subject, predicate, object, graph } = item;
    if (!isNode(subject) || predicate.termType !== "NamedNode" || !(isNode(object) || object.termType === "Literal")) {
      if (report)
        addWarning(
          report,
          "not-carried",
          "A triple term or a variable has no place in a record. Its triple is skipped.",
        );
      continue;
    }
    if (report && graph && graph.termType !== "DefaultGraph") {
      addWarning(report, "not-carried", "Graph names are not carried: all graphs are read as one.", undefined, {
        graph: idOf(graph),
      });
    }
    ensure(
      ensure(subjects, idOf(subject), () => new Map()),
      predicate.value,
      () => [],
    ).push(object);
  }
  for (const [id, statements] of subjects) {
    if (report && !id.startsWith("_:") && !isIri(id)) {
      addWarning(
        report,
        "invalid-id",
        "A subject is not an absolute IRI, so it will come back under its type's base.",
        undefined,
        { node: id },
      );
    }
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

function invert(subjects: IndexedGraph["subjects"], predicate: string): Map<string, Node[]> {
  const inverse = new Map<string, Node[]>();
  for (const [subject, statements] of subjects) {
    for (const value of statements.get(predicate) ?? [])
      if (isNode(value)) ensure(inverse, idOf(value), () => []).push(nodeOf(subject));
  }
  return inverse;
}

/** Looks at a dataset through its own indexes, so that reading a few nodes does not cost a pass over all. */
export function datasetGraph(dataset: Pick<DatasetCore, "match">, report?: Report): Graph {
  const known = new Map<string, Statements | null>();
  const about = (node: string): Statements | undefined =>
    ensure(known, node, () => indexQuads(dataset.match(nodeOf(node)), report).about(node) ?? null) ?? undefined;
  return {
    about,
    valuesOf: (node, predicate) => about(node)?.get(predicate) ?? NONE,
    linkingTo: (predicate, node) =>
      distinct(
        [...dataset.match(null, namedNode(predicate), nodeOf(node))].map(({ subject }) => subject).filter(isNode),
        keyOf,
      ),
  };
}
