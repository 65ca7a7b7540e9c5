// Which classes of a graph become types, and how they relate.
import { ensure } from "../jsonapi/json.ts";
import { RDFS } from "../metatype/vocabulary.ts";
import type { IndexedGraph } from "../rdf/graph.ts";
import { compareText, TYPE } from "../rdf/terms.ts";

/** A class with instances, or the stand-in for nodes that have none. */
export interface Class {
  readonly iri: string | null;
  readonly instances: string[];
  /** The smallest larger class that has all of its instances. */
  parent: Class | undefined;
}

/** The classes of a graph. */
export interface Classes {
  /** The most specific first, so that the order of declaration gives each node the type that says most about it. */
  readonly all: readonly Class[];
  /** The stand-in for nodes with no class. */
  readonly classless: Class;
  /** The classes that a node can be shown as, best first: its own, less each that another of them extends. */
  viewsOf(node: string): readonly Class[];
}

/** Classes that anything may have, and that so say nothing of a node. */
const GENERIC = new Set([
  `${RDFS}Resource`,
  "http://www.w3.org/2002/07/owl#Thing",
  "http://www.w3.org/2002/07/owl#NamedIndividual",
]);

/** A class and those that it extends, nearest first. */
export function lineageOf(start: Class): Class[] {
  const lineage = [start];
  for (const { parent } of lineage) if (parent) lineage.push(parent);
  return lineage;
}

/** Those of some classes that extend none of the others. */
export function mostGeneral(classes: ReadonlySet<Class>): Class[] {
  return [...classes].filter(({ parent }) => !parent || !lineageOf(parent).some((ancestor) => classes.has(ancestor)));
}

/** Finds the classes of some nodes. */
export function surveyClasses(graph: IndexedGraph, nodes: readonly string[]): Classes {
  const byIri = new Map<string, Class>();
  const byNode = new Map<string, Class[]>();
  const classless: Class = { iri: null, instances: [], parent: undefined };
  for (const node of nodes) {
    const named = (graph.about(node)?.get(TYPE) ?? []).filter(({ termType }) => termType === "NamedNode");
    const telling = named.filter(({ value }) => !GENERIC.has(value));
    const classes = (telling.length > 0 ? telling : named).map(({ value }) =>
      ensure(byIri, value, () => ({ iri: value, instances: [], parent: undefined })),
    );
    byNode.set(node, classes);
    for (const each of classes.length > 0 ? classes : [classless]) each.instances.push(node);
  }
  const generic = ({ iri }: Class): number => Number(GENERIC.has(iri ?? ""));
  const all = [...byIri.values()].sort(
    (a, b) =>
      generic(a) - generic(b) || a.instances.length - b.instances.length || compareText(a.iri ?? "", b.iri ?? ""),
  );
  const rank = new Map(all.map((each, index) => [each, index]));
  const classSets = new Map<string, Set<Class>>();
  for (const classes of byNode.values()) classes.sort((a, b) => (rank.get(a) ?? 0) - (rank.get(b) ?? 0));
  for (const each of all) {
    const has = (node: string, other: Class): boolean =>
      ensure(classSets, node, () => new Set(byNode.get(node))).has(other);
    const larger = (byNode.get(each.instances[0] ?? "") ?? []).filter(
      (other) => other.instances.length > each.instances.length,
    );
    each.parent = larger.find((other) => each.instances.every((node) => has(node, other)));
  }
  for (const [node, classes] of byNode) {
    if (classes.length < 2) continue;
    const extended = new Set(classes.flatMap((each) => lineageOf(each).slice(1)));
    byNode.set(
      node,
      classes.filter((each) => !extended.has(each)),
    );
  }
  const none = [classless];
  return { all, classless, viewsOf: (node) => (byNode.get(node)?.length ? (byNode.get(node) ?? none) : none) };
}
