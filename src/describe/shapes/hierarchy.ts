// Which shaped classes become types, and which of them extend which.
import { ensure } from "../../jsonapi/json.ts";
import { isIri } from "../../metatype/ids.ts";
import { RDFS } from "../../metatype/vocabulary.ts";
import type { IndexedGraph } from "../../rdf/graph.ts";
import { LANG_STRING } from "../../rdf/literals.ts";
import { compareText } from "../../rdf/terms.ts";
import { constrain, type ShapedType } from "./constraints.ts";
import { isAnyResource, isDatatype, isHeading, KNOWN_FIELDS, KNOWN_SUPERCLASSES } from "./known-terms.ts";
import { commentOn, typeFor } from "./read-shapes.ts";

/** The types that shapes give. Each is known by its class, or by the id of its shape. */
export interface Hierarchy {
  readonly types: ReadonlyMap<string, ShapedType>;
  /** The type that each extends. */
  readonly parents: ReadonlyMap<string, string>;
  /** All the types whose shapes hold for a type too, nearest first. A class may have several superclasses. */
  readonly ancestors: ReadonlyMap<string, readonly string[]>;
  /** For each type, the subclasses that cannot extend it, because they extend another. */
  readonly outsiders: ReadonlyMap<string, readonly string[]>;
  /** The types that have no field, no supertype and no subtype. */
  readonly bare: ReadonlySet<string>;
}

type ClassLinks = Map<string, string[]>;

/** Relates shaped classes by `rdfs:subClassOf`. A subclass with no shape is a type too, since its superclass's shape holds for it. */
export function hierarchyOf(graph: IndexedGraph, shaped: ReadonlyMap<string, ShapedType>): Hierarchy {
  const types = new Map(
    [...shaped].filter(([key, { paths }]) => paths.size > 0 || !(isDatatype(key) || isAnyResource(key))),
  );
  const { up, down } = subclassEdges(graph, types);
  const withFields = [...types].filter(([, { paths }]) => paths.size > 0).map(([key]) => key);
  for (const iri of reachable(down, withFields).sort(compareText))
    typeFor(types, iri, iri).description ??= shaped.has(iri) ? undefined : commentOn(graph, iri);
  for (const [key, type] of types) if (type.paths.size === 0) addKnownFields(key, type);

  const ancestors = new Map(
    [...types.keys()].map((key) => [key, reachable(up, [key]).filter((each) => types.has(each))]),
  );
  const parents = parentsOf(ancestors);
  const outsiders: ClassLinks = new Map();
  for (const [key, above] of ancestors) {
    const extended = new Set(lineageIn(parents, key));
    for (const ancestor of above) if (!extended.has(ancestor)) ensure(outsiders, ancestor, () => []).push(key);
  }
  const related = new Set([...ancestors].flatMap(([key, above]) => (above.length > 0 ? [key, ...above] : [])));
  const bare = [...types].filter(([key, { paths }]) => paths.size === 0 && !related.has(key)).map(([key]) => key);
  return { types, parents, ancestors, outsiders, bare: new Set(bare) };
}

/** A type and those that it extends, nearest first. */
export function lineageIn(parents: Hierarchy["parents"], key: string): string[] {
  const lineage = [key];
  for (let parent = parents.get(key); parent !== undefined; parent = parents.get(parent)) lineage.push(parent);
  return lineage;
}

function subclassEdges(
  graph: IndexedGraph,
  types: ReadonlyMap<string, ShapedType>,
): { up: ClassLinks; down: ClassLinks } {
  const up: ClassLinks = new Map();
  const down: ClassLinks = new Map();
  const add = (subclass: string, superclass: string): void => {
    ensure(up, subclass, () => []).push(superclass);
    ensure(down, superclass, () => []).push(subclass);
  };
  for (const subject of graph.subjects.keys()) {
    const named = graph.valuesOf(subject, `${RDFS}subClassOf`).filter(({ termType }) => termType === "NamedNode");
    if (named.length > 0 && isIri(subject))
      for (const superclass of named.map(({ value }) => value).sort(compareText)) add(subject, superclass);
  }
  for (const [subclass, superclass] of KNOWN_SUPERCLASSES)
    if (types.has(subclass) && types.has(superclass)) add(subclass, superclass);
  return { up, down };
}

/** The classes that some lead to, nearest first, less those themselves. */
function reachable(edges: ClassLinks, starts: readonly string[]): string[] {
  const found = new Set(starts);
  // A set's iterator also visits what is added on the way.
  for (const each of found) for (const next of edges.get(each) ?? []) found.add(next);
  return [...found].slice(starts.length);
}

/** A type extends the ancestor that has most ancestors itself. Classes in a cycle are equivalent, and none extends another. */
function parentsOf(ancestors: Hierarchy["ancestors"]): Map<string, string> {
  const depthOf = (key: string): number => ancestors.get(key)?.length ?? 0;
  const parents = new Map<string, string>();
  for (const [key, above] of ancestors) {
    const [parent] = above.filter((each) => depthOf(each) < depthOf(key)).sort((a, b) => depthOf(b) - depthOf(a));
    if (parent !== undefined) parents.set(key, parent);
  }
  return parents;
}

function addKnownFields(key: string, { paths }: ShapedType): void {
  for (const [predicate, alternative] of Object.entries(KNOWN_FIELDS.get(key) ?? {})) {
    const { datatype = LANG_STRING } = alternative;
    // Links and prose may come often. A name, a time or a geometry comes once.
    const maxCount = datatype === LANG_STRING && !isHeading(predicate) ? Infinity : 1;
    constrain(paths, {
      predicate,
      inverse: false,
      ordered: false,
      minCount: 0,
      maxCount,
      uniqueLang: false,
      listsIris: false,
      alternatives: [alternative],
    });
  }
}
