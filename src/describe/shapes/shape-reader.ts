// The state of one reading of a shapes graph, and the look-ups into it.
import { ensure } from "../../jsonapi/json.ts";
import { addWarning, type Report } from "../../jsonapi/report.ts";
import { isBlank } from "../../metatype/ids.ts";
import { RDFS } from "../../metatype/vocabulary.ts";
import { readList } from "../../rdf/binding/list.ts";
import type { IndexedGraph } from "../../rdf/graph.ts";
import { idOf, TYPE, type Value } from "../../rdf/terms.ts";
import { SH } from "../schemas/shacl.ts";
import type { Alternative, ShapedType } from "./constraints.ts";

/** The state of one reading. */
export interface ShapeReader {
  readonly graph: IndexedGraph;
  readonly report: Report;
  /** By the IRI of the class, or by the id of the shape. */
  readonly types: Map<string, ShapedType>;
  /** Each shape with the type that it constrains. */
  readonly queue: [string, ShapedType][];
  /** What each shape that has been read allows as a value. */
  readonly allowed: Map<string, readonly Alternative[] | undefined>;
}

/** The values of a SHACL property, by its local name. */
export function valuesOf({ graph }: ShapeReader, shape: string, name: string): readonly Value[] {
  return graph.valuesOf(shape, SH + name);
}

/** The text of a SHACL property. Of several, the least. */
export function textOf(reader: ShapeReader, shape: string, name: string): string | undefined {
  return valuesOf(reader, shape, name)
    .map(({ value }) => value)
    .sort()[0];
}

/** The shapes in each list of a SHACL property. */
export function listsOf(reader: ShapeReader, shape: string, name: string): string[][] {
  return valuesOf(reader, shape, name).map((head) => readList(reader.graph, head).items.map(idOf));
}

/** The branches of each `sh:or` and `sh:xone`. A description cannot tell the two apart. */
export function choicesOf(reader: ShapeReader, shape: string): string[][] {
  return [...listsOf(reader, shape, "or"), ...listsOf(reader, shape, "xone")];
}

/** Warns of a constraint that the description does not have. */
export function leaveOut({ report }: ShapeReader, what: string, shape: string): undefined {
  return addWarning(report, "not-carried", `${what} is left out.`, undefined, { node: shape });
}

/** The classes that a shape targets. One that is a class itself targets its own instances. */
export function classesOf(reader: ShapeReader, shape: string): string[] {
  const types = reader.graph.valuesOf(shape, TYPE).map(({ value }) => value);
  const isShape = types.includes(`${SH}NodeShape`) || valuesOf(reader, shape, "property").length > 0;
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
