import type { NamedNode, Quad_Object } from "@rdfjs/types";
import { Writer } from "n3";
import { single } from "../../metatype/context.ts";
import { type Metatypes, modelOf } from "../../metatype/define.ts";
import type { Property, Type } from "../../metatype/model.ts";
import { XSD } from "../../metatype/vocabulary.ts";
import { keyOfEdge } from "../../rdf/binding/binding.ts";
import { edgesOf, predicatesOf } from "../../rdf/binding/index.ts";
import { isOfType } from "../../rdf/languages.ts";
import { datatypeOf, LANG_STRING } from "../../rdf/literals.ts";
import { fieldsOn, schemaOf, storedFieldsOf } from "../../rdf/mapping/schema.ts";
import { toStrictIri } from "../../rdf/syntax/strict-iri.ts";
import { usablePrefixes } from "../../rdf/syntax/write-rdf.ts";
import { distinct, type Edge, FIRST, literal, namedNode, REST, STRING, TYPE } from "../../rdf/terms.ts";
import { DEFAULT_BASE } from "../documents/infer-documents.ts";
import { identifiersOf } from "../names.ts";

/** The namespace of SHACL. */
export const SH = "http://www.w3.org/ns/shacl#";

/** A shape as its SHACL properties, by local name. An array is an `rdf:List`, and a string an IRI. */
type ShaclShape = { readonly [name: string]: ShapeValue | undefined };
type ShapeValue =
  string | number | boolean | { readonly text: string } | { readonly shape: ShaclShape } | readonly ShapeValue[];

/**
 * Writes SHACL shapes, as Turtle, that accept what `toQuads` writes.
 *
 * @example
 * ```ts
 * console.log(toShacl(metatypes).includes("sh:targetClass schema:Person")); // → true
 * ```
 */
export function toShacl(metatypes: Metatypes): string {
  const model = modelOf(metatypes);
  const nameOf = identifiersOf(model);
  const namespace = model.vocab ?? `${DEFAULT_BASE}shapes#`;
  const shapes = Array.from(model.types.values(), (type) => ({
    type,
    iri: `${namespace}${nameOf(type)}Shape`,
    properties: distinct(storedFieldsOf(type).flatMap(edgesOf), keyOfEdge).flatMap((edge) =>
      propertyShapes(edge, fieldsOn(schemaOf(model), type, [edge])),
    ),
  }));

  const iris = new Set([`${SH}path`, STRING, FIRST, ...shapes.map(({ iri }) => iri)]);
  for (const type of model.types.values()) {
    const properties = [...type.byKey.values()];
    const datatypes = properties.map((each) => each.kind === "attribute" && each.datatype);
    for (const iri of [type.class, ...predicatesOf(properties), ...datatypes]) if (iri) iris.add(iri);
  }
  const writer = new Writer({ prefixes: usablePrefixes({ ...model.prefixes, sh: SH }, iris) });
  const termOf = (value: ShapeValue): Quad_Object => {
    if (typeof value === "string") return strictNode(value);
    if (typeof value !== "object")
      return literal(String(value), namedNode(XSD + (typeof value === "number" ? "integer" : "boolean")));
    if ("text" in value) return literal(value.text.replace(/\p{Surrogate}/gu, "\uFFFD"));
    // The typings of n3 take a list for an array of terms. It is one term.
    return "shape" in value ? writer.blank(pairsOf(value.shape)) : (writer.list(value.map(termOf)) as never);
  };
  const pairsOf = (shape: ShaclShape): { predicate: NamedNode; object: Quad_Object }[] =>
    Object.entries(shape).flatMap(([name, value]) =>
      value === undefined ? [] : { predicate: namedNode(SH + name), object: termOf(value) },
    );
  for (const { type, iri, properties } of shapes) {
    writer.addQuad(strictNode(iri), namedNode(TYPE), namedNode(`${SH}NodeShape`));
    const own = [
      { targetClass: type.class ?? undefined, ...labels(type) },
      ...properties.map((shape) => ({ property: { shape } })),
    ];
    for (const { predicate, object } of own.flatMap(pairsOf)) writer.addQuad(strictNode(iri), predicate, object);
  }
  let turtle = "";
  writer.end((_, text) => {
    turtle = text;
  });
  return turtle;
}

const strictNode = (iri: string): NamedNode => namedNode(toStrictIri(iri));

function labels({ name, description }: Type | Property): ShaclShape {
  return { name: { text: name }, description: description === undefined ? undefined : { text: description } };
}

/** The shapes of the properties that share one predicate. Together they say what may stand on it. */
function propertyShapes({ predicate, inverse }: Edge, sharers: readonly Property[]): ShaclShape[] {
  const [first] = sharers;
  if (!first) return [];
  const path = inverse ? { shape: { inversePath: predicate } } : predicate;
  const tagged = (property: Property): boolean => isOfType(property, "langString");
  const counted = predicate !== TYPE && sharers.every((each) => (each.ordered || !each.many) && !tagged(each));
  const counts = {
    minCount: sharers.some(({ required }) => required) ? 1 : undefined,
    maxCount: counted ? sharers.length : undefined,
    uniqueLang: sharers.length === 1 && tagged(first) && !first.many ? true : undefined,
  };
  const direct = sharers.map((property) =>
    property.ordered ? { nodeKind: `${SH}BlankNodeOrIRI` } : valueShape(property),
  );
  const whole = { path, ...(sharers.length === 1 && labels(first)), ...anyOf(direct), ...counts };
  const lists = sharers.filter(({ ordered }) => ordered).map(valueShape);
  if (lists.length === 0) return [whole];
  const items = [path, { shape: { zeroOrMorePath: REST } }, FIRST];
  return [whole, { path: items, ...anyOf(lists) }];
}

function anyOf(shapes: readonly ShaclShape[]): ShaclShape {
  return single(shapes) ?? { or: shapes.map((shape) => ({ shape })) };
}

function valueShape(property: Property): ShaclShape {
  if (property.kind === "relationship") {
    const types = [...property.targets.candidates.values()];
    const classes = [...new Set(types.flatMap((type) => type.class ?? []))].map((iri) => ({ shape: { class: iri } }));
    // A reference is written with no class, so a target may have none.
    const unclassed = { shape: { path: TYPE, maxCount: 0 } };
    return {
      nodeKind: `${SH}BlankNodeOrIRI`,
      or: types.some((type) => type.class === null) ? undefined : [...classes, unclassed],
    };
  }
  if (property.type === "langString") return { or: [LANG_STRING, STRING].map((datatype) => ({ shape: { datatype } })) };
  return property.type === "iri" ? { nodeKind: `${SH}IRI` } : { datatype: datatypeOf(property) };
}
