// What SHACL shapes say of each class, with the constraints of several shapes merged.
import { ensure } from "../jsonapi/json.ts";
import { addWarning, type Report } from "../jsonapi/report.ts";
import { isIri } from "../metatype/ids.ts";
import { RDFS } from "../metatype/vocabulary.ts";
import type { IndexedGraph } from "../rdf/graph.ts";
import { readList } from "../rdf/lists.ts";
import { FIRST, idOf, isNode, REST, TYPE, type Value } from "../rdf/terms.ts";
import { SH } from "./schemas/shacl.ts";

/** One way in which a value may be valid. With no member set, it may be anything. */
export interface Alternative {
  datatype?: string;
  /** The class of the value, or the id of a shape with no class that describes it. */
  target?: string;
  nodeKind?: string;
}

/** All that the shapes say of one path. */
export interface Constraints {
  readonly predicate: string;
  readonly inverse: boolean;
  ordered: boolean;
  minCount: number;
  maxCount: number;
  uniqueLang: boolean;
  nodeKind: string | undefined;
  alternatives: Alternative[] | undefined;
  description: string | undefined;
}

/** A class, or a shape with no class that a property points to. */
export interface ShapedType {
  readonly class: string | null;
  readonly paths: Map<string, Constraints>;
  description: string | undefined;
}

interface Reader {
  readonly graph: IndexedGraph;
  readonly report: Report;
  /** By the IRI of the class, or by the id of the shape. */
  readonly types: Map<string, ShapedType>;
  /** Each shape with the type that it constrains. */
  readonly queue: [string, ShapedType][];
}

/** What we read, and what says nothing about data. Any other SHACL term gets a warning. */
const KNOWN =
  /^(?:targetClass|property|path|datatype|class|node|or|and|nodeKind|(?:min|max)Count|uniqueLang|name|description|severity|message|order|group|deactivated)$/;

const valuesOf = ({ graph }: Reader, shape: string, name: string): readonly Value[] =>
  graph.about(shape)?.get(SH + name) ?? [];
const textOf = (reader: Reader, shape: string, name: string): string | undefined =>
  valuesOf(reader, shape, name)
    .map(({ value }) => value)
    .sort()[0];
const listed = (reader: Reader, shape: string, name: string): string[][] =>
  valuesOf(reader, shape, name).map((head) => readList(reader.graph, head).items.map(idOf));

function leaveOut({ report }: Reader, what: string, shape: string): undefined {
  return addWarning(report, "not-carried", `${what} is left out.`, undefined, { node: shape });
}

/** Reads every shape that targets a class, and those that they lead to. */
export function readShapes(graph: IndexedGraph, report: Report): Map<string, ShapedType> {
  const reader: Reader = { graph, report, types: new Map(), queue: [] };
  for (const [shape, statements] of graph.subjects) {
    if (textOf(reader, shape, "deactivated") === "true") continue;
    for (const iri of classesOf(reader, shape)) reader.queue.push([shape, typeFor(reader, iri, iri)]);
    for (const predicate of statements.keys()) {
      if (predicate.startsWith(SH) && !KNOWN.test(predicate.slice(SH.length)) && !predicate.endsWith("Path"))
        leaveOut(reader, `sh:${predicate.slice(SH.length)}`, shape);
    }
  }
  const done = new Map<ShapedType, Set<string>>();
  for (const [shape, type] of reader.queue) {
    const seen = ensure(done, type, () => new Set());
    if (seen.size === seen.add(shape).size || textOf(reader, shape, "deactivated") === "true") continue;
    if (valuesOf(reader, shape, "path").length > 0) readProperty(reader, shape, type);
    else {
      type.description ??=
        textOf(reader, shape, "description") ?? graph.about(shape)?.get(`${RDFS}comment`)?.[0]?.value;
      const parts = [
        ...valuesOf(reader, shape, "property").map(idOf),
        ...valuesOf(reader, shape, "node").map(idOf),
        ...listed(reader, shape, "and").flat(),
      ];
      for (const part of parts) reader.queue.push([part, type]);
      if (valuesOf(reader, shape, "or").length > 0) leaveOut(reader, "sh:or on a node shape", shape);
    }
  }
  return reader.types;
}

/** The classes that a shape targets. One that is a class itself targets its own instances. */
function classesOf(reader: Reader, shape: string): string[] {
  const types =
    reader.graph
      .about(shape)
      ?.get(TYPE)
      ?.map(({ value }) => value) ?? [];
  const isClass =
    types.includes(`${SH}NodeShape`) &&
    types.some((type) => type === `${RDFS}Class` || type === "http://www.w3.org/2002/07/owl#Class");
  const targets = valuesOf(reader, shape, "targetClass")
    .filter(({ termType }) => termType === "NamedNode")
    .map(idOf);
  return isClass && !shape.startsWith("_:") ? [shape, ...targets] : targets;
}

function typeFor({ types }: Reader, key: string, iri: string | null): ShapedType {
  return ensure(types, key, () => ({ class: iri, paths: new Map(), description: undefined }));
}

function pathOf(reader: Reader, shape: string): Pick<Constraints, "predicate" | "inverse" | "ordered"> | undefined {
  const [path] = valuesOf(reader, shape, "path");
  if (path?.termType === "NamedNode") return { predicate: path.value, inverse: false, ordered: false };
  const [inverse] = path ? valuesOf(reader, idOf(path), "inversePath") : [];
  if (inverse?.termType === "NamedNode") return { predicate: inverse.value, inverse: true, ordered: false };
  // The idiom for the items of a list.
  const [head, rest, first, more] = path ? readList(reader.graph, path).items : [];
  const isItems =
    head?.termType === "NamedNode" &&
    rest &&
    textOf(reader, idOf(rest), "zeroOrMorePath") === REST &&
    first?.value === FIRST &&
    !more;
  return isItems
    ? { predicate: head.value, inverse: false, ordered: true }
    : leaveOut(reader, "A path that is neither a predicate, its inverse nor a list's items", shape);
}

function readProperty(reader: Reader, shape: string, type: ShapedType): void {
  const path = pathOf(reader, shape);
  if (!path) return;
  const blank = {
    ...path,
    minCount: 0,
    maxCount: Infinity,
    uniqueLang: false,
    nodeKind: undefined,
    alternatives: undefined,
    description: undefined,
  };
  const known = ensure(type.paths, `${path.inverse} ${path.predicate}`, (): Constraints => blank);
  // A constraint that only warns is one that valid data may break.
  const binding = (textOf(reader, shape, "severity") ?? `${SH}Violation`) === `${SH}Violation`;
  const count = (name: string): number[] =>
    binding
      ? valuesOf(reader, shape, name)
          .map(({ value }) => Number(value))
          .filter((each) => each >= 0)
      : [];
  known.minCount = Math.max(known.minCount, ...count("minCount"));
  known.maxCount = Math.min(known.maxCount, ...count("maxCount"));
  known.uniqueLang ||= textOf(reader, shape, "uniqueLang") === "true";
  known.description ??= textOf(reader, shape, "description");
  if (path.ordered && !known.ordered)
    Object.assign(known, { ordered: true, nodeKind: undefined, alternatives: undefined });
  if (known.ordered && !path.ordered) return;
  known.nodeKind ??= textOf(reader, shape, "nodeKind");
  const alternatives = alternativesOf(reader, shape, 0);
  // Every shape must hold, so the narrowest is enough.
  if (alternatives && alternatives.length < (known.alternatives?.length ?? Infinity)) known.alternatives = alternatives;
}

/** What a shape allows as a value. This recurses into `sh:or` and `sh:node`, to a small depth. */
function alternativesOf(reader: Reader, shape: string, depth: number): Alternative[] | undefined {
  if (depth > 4) return leaveOut(reader, "A shape that nests this deep", shape);
  const datatype = textOf(reader, shape, "datatype");
  if (datatype !== undefined) return [{ datatype }];
  const target = textOf(reader, shape, "class");
  if (target !== undefined && !isIri(target)) return leaveOut(reader, "An sh:class that is not an IRI", shape);
  if (target !== undefined) return typeFor(reader, target, target) && [{ target }];
  const [options] = listed(reader, shape, "or");
  if (options) {
    // Our own shapes let a target have no class. That adds no kind of value.
    const real = options.filter(
      (option) => textOf(reader, option, "path") !== TYPE || textOf(reader, option, "maxCount") !== "0",
    );
    return real
      .slice(0, 100)
      .flatMap(
        (option) => alternativesOf(reader, option, depth + 1) ?? { nodeKind: textOf(reader, option, "nodeKind") },
      );
  }
  for (const node of [
    ...valuesOf(reader, shape, "node").filter(isNode).map(idOf),
    ...listed(reader, shape, "and").flat(),
  ]) {
    const [iri] = classesOf(reader, node);
    const found = iri === undefined ? alternativesOf(reader, node, depth + 1) : [{ target: iri }];
    if (found) return found;
    if (valuesOf(reader, node, "property").length === 0) continue;
    reader.queue.push([node, typeFor(reader, node, null)]);
    return [{ target: node }];
  }
  return undefined;
}
