// What SHACL shapes say of each class, with the constraints of several shapes merged.
import { ensure } from "../../jsonapi/json.ts";
import { addWarning, type Report } from "../../jsonapi/report.ts";
import { isBlank, isIri } from "../../metatype/ids.ts";
import { RDFS } from "../../metatype/vocabulary.ts";
import { readList, startsList } from "../../rdf/binding/list.ts";
import type { IndexedGraph } from "../../rdf/graph.ts";
import { LANG_STRING } from "../../rdf/literals.ts";
import { FIRST, idOf, isNode, REST, TYPE, type Value } from "../../rdf/terms.ts";
import { SH } from "../schemas/shacl.ts";
import {
  type Alternative,
  type Constraints,
  constrain,
  constrainByChoice,
  distinctAlternatives,
  type Path,
  type ShapedType,
} from "./constraints.ts";
import { isAnyResource, isDatatype } from "./known-terms.ts";

/** What we read, and what says nothing about data. Any other SHACL term gets a warning. */
const KNOWN =
  /^(?:targetClass|property|path|datatype|class|node|or|xone|and|nodeKind|(?:min|max)Count|uniqueLang|name|description|severity|message|order|group|deactivated)$/;

/** The state of one reading. */
interface ShapeReader {
  readonly graph: IndexedGraph;
  readonly report: Report;
  /** By the IRI of the class, or by the id of the shape. */
  readonly types: Map<string, ShapedType>;
  /** Each shape with the type that it constrains. */
  readonly queue: [string, ShapedType][];
  /** What each shape that has been read allows as a value. */
  readonly allowed: Map<string, readonly Alternative[] | undefined>;
}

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
    if (has(reader, shape, "path")) {
      const constraints = constraintsOf(reader, shape);
      if (constraints) constrain(type.paths, constraints);
      continue;
    }
    type.description ??= textOf(reader, shape, "description") ?? commentOn(graph, shape);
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
  if (!path || (path.predicate === TYPE && has(reader, shape, "not"))) return undefined;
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

// What a shape allows as a value.

type Alternatives = readonly Alternative[] | undefined;

/** The items of `sh:in`, or of a list of classes or datatypes. */
function itemsOf(reader: ShapeReader, shape: string, name: string): Value[] {
  const [least] = valuesOf(reader, shape, name).toSorted((a, b) => (a.value < b.value ? -1 : 1));
  if (!least) return [];
  return startsList(reader.graph, least) ? readList(reader.graph, least).items : [least];
}

/** True if a shape has an `sh:in` that lists only IRIs. */
function listsIris(reader: ShapeReader, shape: string): boolean {
  const listed = itemsOf(reader, shape, "in");
  return listed.length > 0 && listed.every(({ termType }) => termType === "NamedNode");
}

/** The kind of node that a shape demands, by `sh:nodeKind` or by an `sh:in` that lists only IRIs. */
function nodeKindOf(reader: ShapeReader, shape: string): string | undefined {
  return listsIris(reader, shape) ? "IRI" : textOf(reader, shape, "nodeKind")?.replace(SH, "");
}

/** What a class or a datatype stands for. Shapes often name a datatype, or the class of all things, by `sh:class`. */
export function alternativeFor(iri: string, asDatatype: boolean): Alternative {
  if (iri === `${RDFS}Literal`) return { nodeKind: "Literal" };
  if (isAnyResource(iri)) return { nodeKind: "IRI" };
  return asDatatype || isDatatype(iri) ? { datatype: iri } : { target: iri };
}

/** What a shape allows as a value, if it tells. This recurses into `sh:or` and `sh:node`, to a small depth. */
function alternativesOf(reader: ShapeReader, shape: string, depth = 0): Alternatives {
  if (reader.allowed.has(shape)) return reader.allowed.get(shape);
  if (depth > 4) return leaveOut(reader, "A shape that nests this deep", shape);
  // A shape that leads back to itself adds nothing there.
  reader.allowed.set(shape, undefined);
  const found =
    namedKinds(reader, shape) ??
    ofChoice(reader, shape, depth) ??
    ofNestedShapes(reader, shape, depth) ??
    ofListedLiterals(reader, shape);
  reader.allowed.set(shape, found && distinctAlternatives(found));
  return reader.allowed.get(shape);
}

function namedKinds(reader: ShapeReader, shape: string): Alternatives {
  const datatypes = itemsOf(reader, shape, "datatype");
  if (datatypes.length > 0) return datatypes.map(({ value }) => (isIri(value) ? alternativeFor(value, true) : {}));
  const classes = itemsOf(reader, shape, "class").map(({ value }) => value);
  if (classes.length === 0) return undefined;
  if (!classes.every(isIri)) return leaveOut(reader, "An sh:class that is not an IRI", shape);
  for (const iri of classes) typeFor(reader.types, iri, iri);
  return classes.map((iri) => alternativeFor(iri, false));
}

function ofChoice(reader: ShapeReader, shape: string, depth: number): Alternatives {
  const [branches = []] = choicesOf(reader, shape);
  const found = branches
    // Our own shapes let a target have no class. That adds no kind of value.
    .filter((branch) => textOf(reader, branch, "path") !== TYPE || textOf(reader, branch, "maxCount") !== "0")
    .flatMap((branch): readonly Alternative[] => {
      // A branch with a path is about a field of the value, not about the value.
      if (has(reader, branch, "path")) return [{}];
      const allowed = isBlank(branch) ? alternativesOf(reader, branch, depth + 1) : ofNodeShape(reader, branch, depth);
      return allowed ?? [{ nodeKind: nodeKindOf(reader, branch) }];
    });
  return found.some(({ datatype, target, nodeKind }) => datatype ?? target ?? nodeKind) ? found : undefined;
}

function ofNestedShapes(reader: ShapeReader, shape: string, depth: number): Alternatives {
  const nested = [...valuesOf(reader, shape, "node").filter(isNode).map(idOf), ...listsOf(reader, shape, "and").flat()];
  for (const node of nested) {
    const found = ofNodeShape(reader, node, depth);
    if (found) return found;
  }
  const [nodeKind] = nested.flatMap((node) => nodeKindOf(reader, node) ?? []);
  return nodeKind === undefined ? undefined : [{ nodeKind }];
}

/** A shape that a value must conform to gives its class, or its values, or else a type of its own if it has fields. */
function ofNodeShape(reader: ShapeReader, shape: string, depth: number): Alternatives {
  const [iri] = classesOf(reader, shape);
  if (iri !== undefined) return [alternativeFor(iri, false)];
  const found = alternativesOf(reader, shape, depth + 1);

  const branches = choicesOf(reader, shape).flat();
  if (found?.some(({ datatype, target }) => datatype ?? target)) return found;
  const givesField = (branch: string): boolean => has(reader, branch, "property") || has(reader, branch, "path");
  if (!has(reader, shape, "property") && !branches.some(givesField)) return found;
  reader.queue.push([shape, typeFor(reader.types, shape, null)]);
  return [{ target: shape }];
}

function ofListedLiterals(reader: ShapeReader, shape: string): Alternatives {
  if (has(reader, shape, "languageIn")) return [{ datatype: LANG_STRING }];
  const listed = itemsOf(reader, shape, "in");
  const literals = listed.filter((term) => term.termType === "Literal");
  if (literals.length === 0 || literals.length < listed.length) return undefined;
  return literals.map(({ datatype }) => ({ datatype: datatype.value }));
}

// Look-ups in the shapes graph.

/** The values of a SHACL property, by its local name. */
function valuesOf({ graph }: ShapeReader, shape: string, name: string): readonly Value[] {
  return graph.valuesOf(shape, SH + name);
}

/** True if a shape has a SHACL property. */
function has(reader: ShapeReader, shape: string, name: string): boolean {
  return valuesOf(reader, shape, name).length > 0;
}

/** The `rdfs:comment` of a shape or a class. */
export function commentOn(graph: IndexedGraph, node: string): string | undefined {
  return graph.valuesOf(node, `${RDFS}comment`)[0]?.value;
}

/** The text of a SHACL property. Of several, the least. */
function textOf(reader: ShapeReader, shape: string, name: string): string | undefined {
  return valuesOf(reader, shape, name)
    .map(({ value }) => value)
    .sort()[0];
}

/** The shapes in each list of a SHACL property. */
function listsOf(reader: ShapeReader, shape: string, name: string): string[][] {
  return valuesOf(reader, shape, name).map((head) => readList(reader.graph, head).items.map(idOf));
}

/** The branches of each `sh:or` and `sh:xone`. A description cannot tell the two apart. */
function choicesOf(reader: ShapeReader, shape: string): string[][] {
  return [...listsOf(reader, shape, "or"), ...listsOf(reader, shape, "xone")];
}

/** Warns of a constraint that the description does not have. */
function leaveOut({ report }: ShapeReader, what: string, shape: string): undefined {
  return addWarning(report, "not-carried", `${what} is left out.`, undefined, { node: shape });
}

/** The classes that a shape targets. One that is a class itself targets its own instances. */
function classesOf(reader: ShapeReader, shape: string): string[] {
  const types = reader.graph.valuesOf(shape, TYPE).map(({ value }) => value);
  const isShape = types.includes(`${SH}NodeShape`) || has(reader, shape, "property");
  const isClass = types.includes(`${RDFS}Class`) || types.includes("http://www.w3.org/2002/07/owl#Class");
  const targets = valuesOf(reader, shape, "targetClass")
    .filter(({ termType }) => termType === "NamedNode")
    .map(idOf);
  return isShape && isClass && !isBlank(shape) ? [shape, ...targets] : targets;
}

/** The type for a class or a shape, made on first use. */
export function typeFor(types: Map<string, ShapedType>, key: string, iri: string | null): ShapedType {
  return ensure(types, key, () => ({ class: iri, paths: new Map(), description: undefined }));
}
