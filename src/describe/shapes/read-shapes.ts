// What SHACL shapes say of each class, with the constraints of several shapes merged.
import { ensure } from "../../jsonapi/json.ts";
import type { Report } from "../../jsonapi/report.ts";
import { RDFS } from "../../metatype/vocabulary.ts";
import { readList } from "../../rdf/binding/list.ts";
import type { IndexedGraph } from "../../rdf/graph.ts";
import { FIRST, idOf, REST, TYPE } from "../../rdf/terms.ts";
import { SH } from "../schemas/shacl.ts";
import { type Constraints, constrain, constrainByChoice, type Path, type ShapedType } from "./constraints.ts";
import { alternativesOf, listsIris, nodeKindOf } from "./read-values.ts";
import {
  choicesOf,
  classesOf,
  leaveOut,
  listsOf,
  type ShapeReader,
  textOf,
  typeFor,
  valuesOf,
} from "./shape-reader.ts";

/** What we read, and what says nothing about data. Any other SHACL term gets a warning. */
const KNOWN =
  /^(?:targetClass|property|path|datatype|class|node|or|xone|and|nodeKind|(?:min|max)Count|uniqueLang|name|description|severity|message|order|group|deactivated)$/;

/** An `sh:or` on a node shape. Each branch is read as if it were a type. */
interface ShapeBranches {
  readonly shape: string;
  readonly branches: readonly ShapedType[];
}

/** Reads every shape that targets a class, and those that they lead to. The keys are classes, or ids of shapes. */
export function readShapes(graph: IndexedGraph, report: Report): Map<string, ShapedType> {
  const reader: ShapeReader = { graph, report, types: new Map(), queue: [], allowed: new Map() };
  for (const shape of graph.subjects.keys()) {
    if (textOf(reader, shape, "deactivated") === "true") continue;
    for (const iri of classesOf(reader, shape)) reader.queue.push([shape, typeFor(reader.types, iri, iri)]);
    warnOfUnread(reader, shape);
  }
  const done = new Map<ShapedType, Set<string>>();
  const branchTypes = new Map<string, ShapedType>();
  const choices = new Map<ShapedType, ShapeBranches[]>();
  for (const [shape, type] of reader.queue) {
    const seen = ensure(done, type, () => new Set());
    if (seen.has(shape) || textOf(reader, shape, "deactivated") === "true") continue;
    seen.add(shape);
    if (valuesOf(reader, shape, "path").length > 0) {
      const constraints = constraintsOf(reader, shape);
      if (constraints) constrain(type.paths, constraints);
      continue;
    }
    type.description ??= textOf(reader, shape, "description") ?? graph.valuesOf(shape, `${RDFS}comment`)[0]?.value;
    const parts = [
      ...valuesOf(reader, shape, "property").map(idOf),
      ...valuesOf(reader, shape, "node").map(idOf),
      ...listsOf(reader, shape, "and").flat(),
    ];
    for (const part of parts) reader.queue.push([part, type]);
    for (const choice of choicesOf(reader, shape)) {
      const branches = choice.map((branch) => typeFor(branchTypes, branch, null));
      for (const branch of choice) reader.queue.push([branch, typeFor(branchTypes, branch, null)]);
      ensure(choices, type, () => []).push({ shape, branches });
    }
  }
  for (const type of reader.types.values()) applyChoices(reader, choices, type, 0);
  return reader.types;
}

function warnOfUnread(reader: ShapeReader, shape: string): void {
  for (const predicate of reader.graph.about(shape)?.keys() ?? []) {
    const name = predicate.slice(SH.length);
    if (!predicate.startsWith(SH) || KNOWN.test(name) || name.endsWith("Path")) continue;
    if (name !== "closed" || textOf(reader, shape, name) !== "false") leaveOut(reader, `sh:${name}`, shape);
  }
}

/** Gives a type the fields of its branches, once those have the fields of theirs. */
function applyChoices(
  reader: ShapeReader,
  choices: Map<ShapedType, ShapeBranches[]>,
  type: ShapedType,
  depth: number,
): void {
  const own = choices.get(type) ?? [];
  choices.delete(type);
  for (const { shape, branches } of own) {
    if (depth > 4) leaveOut(reader, "A shape that nests this deep", shape);
    else for (const branch of branches) applyChoices(reader, choices, branch, depth + 1);
    const paths = branches.map((branch) => branch.paths);
    if (paths.some(({ size }) => size > 0)) constrainByChoice(type.paths, paths);
    else leaveOut(reader, "An sh:or on a node shape that names no property", shape);
  }
}

function pathOf(reader: ShapeReader, shape: string): Path | undefined {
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

function constraintsOf(reader: ShapeReader, shape: string): Constraints | undefined {
  const path = pathOf(reader, shape);
  // `sh:not` on `rdf:type` is the idiom for an abstract class, and asks for no field.
  if (!path || (path.predicate === TYPE && valuesOf(reader, shape, "not").length > 0)) return undefined;
  // A constraint that only warns is one that valid data may break.
  const binding = (textOf(reader, shape, "severity") ?? `${SH}Violation`) === `${SH}Violation`;
  const counts = (name: string): number[] =>
    (binding ? valuesOf(reader, shape, name) : []).map(({ value }) => Number(value)).filter((each) => each >= 0);
  return {
    ...path,
    minCount: Math.max(0, ...counts("minCount")),
    maxCount: Math.min(...counts("maxCount")),
    uniqueLang: textOf(reader, shape, "uniqueLang") === "true",
    listsIris: listsIris(reader, shape),
    nodeKind: nodeKindOf(reader, shape),
    alternatives: alternativesOf(reader, shape),
    description: textOf(reader, shape, "description"),
  };
}
