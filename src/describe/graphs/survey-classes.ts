// Which classes of a graph become types, and how they relate.
import { ensure } from "../../jsonapi/json.ts";
import { RDFS } from "../../metatype/vocabulary.ts";
import type { IndexedGraph } from "../../rdf/graph.ts";
import { compareText, TYPE } from "../../rdf/terms.ts";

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
  const classless: Class = { iri: null, instances: [], parent: undefined };
  const classOf = (iri: string): Class => ensure(byIri, iri, () => ({ iri, instances: [], parent: undefined }));
  // A node's classes are looked up each time. To note them would take more memory than a compact graph does.
  const classesOf = (node: string): Class[] => {
    const named = graph.valuesOf(node, TYPE).filter(({ termType }) => termType === "NamedNode");
    const telling = named.filter(({ value }) => !GENERIC.has(value));
    return (telling.length > 0 ? telling : named).map(({ value }) => classOf(value));
  };
  /** For each class, those that all of its instances have. */
  const common = new Map<Class, readonly Class[]>();
  for (const node of nodes) {
    const classes = classesOf(node);
    const own = classes.length > 1 ? new Set(classes) : undefined;
    if (classes.length === 0) classless.instances.push(node);
    for (const each of classes) {
      each.instances.push(node);
      const known = common.get(each);
      if (known?.length !== 1) common.set(each, own && known ? known.filter((other) => own.has(other)) : classes);
    }
  }
  const generic = ({ iri }: Class): number => Number(GENERIC.has(iri ?? ""));
  const all = [...byIri.values()].sort(
    (a, b) =>
      generic(a) - generic(b) || a.instances.length - b.instances.length || compareText(a.iri ?? "", b.iri ?? ""),
  );
  const rank = new Map(all.map((each, index) => [each, index]));
  const byRank = (a: Class, b: Class): number => (rank.get(a) ?? 0) - (rank.get(b) ?? 0);
  for (const each of all) {
    const larger = common.get(each)?.filter((other) => other.instances.length > each.instances.length);
    each.parent = larger?.sort(byRank)[0];
  }

  /** The views of some nodes with several classes. Such a node may be the target of many links. */
  const recent = new Map<string, readonly Class[]>();
  const viewsOf = (node: string): readonly Class[] => {
    const known = recent.get(node);
    if (known) return known;
    const classes = classesOf(node);
    if (classes.length < 2) return classes.length === 0 ? [classless] : classes;
    const extended = new Set(classes.flatMap((each) => lineageOf(each).slice(1)));
    if (recent.size === 50_000) recent.clear();
    return ensure(recent, node, () => classes.filter((each) => !extended.has(each)).sort(byRank));
  };
  return { all, classless, viewsOf };
}
