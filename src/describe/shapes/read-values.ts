// What a shape allows as a value.
import { isBlank, isIri } from "../../metatype/ids.ts";
import { RDFS } from "../../metatype/vocabulary.ts";
import { readList, startsList } from "../../rdf/binding/list.ts";
import { LANG_STRING } from "../../rdf/literals.ts";
import { idOf, isNode, TYPE, type Value } from "../../rdf/terms.ts";
import { SH } from "../schemas/shacl.ts";
import { type Alternative, distinctAlternatives } from "./constraints.ts";
import { isAnyResource, isDatatype } from "./known-terms.ts";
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

type Alternatives = readonly Alternative[] | undefined;

/** The items of `sh:in`, or of a list of classes or datatypes. */
function itemsOf(reader: ShapeReader, shape: string, name: string): Value[] {
  const [least] = valuesOf(reader, shape, name).toSorted((a, b) => (a.value < b.value ? -1 : 1));
  if (!least) return [];
  return startsList(reader.graph, least) ? readList(reader.graph, least).items : [least];
}

/** Tells whether a shape has an `sh:in` that lists only IRIs. */
export function listsIris(reader: ShapeReader, shape: string): boolean {
  const listed = itemsOf(reader, shape, "in");
  return listed.length > 0 && listed.every(({ termType }) => termType === "NamedNode");
}

/** The kind of node that a shape demands, by `sh:nodeKind` or by an `sh:in` that lists only IRIs. */
export function nodeKindOf(reader: ShapeReader, shape: string): string | undefined {
  return listsIris(reader, shape) ? "IRI" : textOf(reader, shape, "nodeKind")?.replace(SH, "");
}

/** What a class or a datatype stands for. Shapes often name a datatype, or the class of all things, by `sh:class`. */
export function alternativeFor(iri: string, asDatatype: boolean): Alternative {
  if (iri === `${RDFS}Literal`) return { nodeKind: "Literal" };
  if (isAnyResource(iri)) return { nodeKind: "IRI" };
  return asDatatype || isDatatype(iri) ? { datatype: iri } : { target: iri };
}

/** What a shape allows as a value, if it tells. This recurses into `sh:or` and `sh:node`, to a small depth. */
export function alternativesOf(reader: ShapeReader, shape: string, depth = 0): Alternatives {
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
      if (valuesOf(reader, branch, "path").length > 0) return [{}];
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
  const isField = (each: string): boolean => valuesOf(reader, each, "path").length > 0;
  const hasFields = (each: string): boolean => valuesOf(reader, each, "property").length > 0;
  const branches = choicesOf(reader, shape).flat();
  if (found?.some(({ datatype, target }) => datatype ?? target)) return found;
  if (!hasFields(shape) && !branches.some((branch) => hasFields(branch) || isField(branch))) return found;
  reader.queue.push([shape, typeFor(reader.types, shape, null)]);
  return [{ target: shape }];
}

function ofListedLiterals(reader: ShapeReader, shape: string): Alternatives {
  if (valuesOf(reader, shape, "languageIn").length > 0) return [{ datatype: LANG_STRING }];
  const listed = itemsOf(reader, shape, "in");
  const literals = listed.filter((term) => term.termType === "Literal");
  if (literals.length === 0 || literals.length < listed.length) return undefined;
  return literals.map(({ datatype }) => ({ datatype: datatype.value }));
}
