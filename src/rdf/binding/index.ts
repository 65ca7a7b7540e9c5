// Gives each field its binding.

import { ensure } from "../../jsonapi/json.ts";
import type { Property } from "../../metatype/model.ts";
import { type Edge, TYPE } from "../terms.ts";
import type { Binding } from "./binding.ts";
import { directBinding } from "./direct.ts";
import { inverseBinding } from "./inverse.ts";
import { listBinding } from "./list.ts";
import { storedIdBinding } from "./stored-id.ts";

/** For a field that is kept out of RDF, or that the description gives no predicate. */
const UNSTORED: Binding = { edges: [], valuesOf: () => [], holdersOf: () => [], triplesOf: () => [], write() {} };

function createBinding({ key, declared }: Property): Binding {
  const { predicate } = declared;
  if (!predicate) return UNSTORED;
  if (key === "$id") return storedIdBinding(predicate);
  if (declared.ordered) return listBinding(predicate);
  return "inverse" in declared && declared.inverse ? inverseBinding(predicate) : directBinding(predicate);
}

const bindings = new WeakMap<Property, Binding>();

/** The binding of a field. It is made on first use, so that the core need not carry it. */
export function bindingOf(property: Property): Binding {
  return ensure(bindings, property, () => createBinding(property));
}

/** The edges of a field's binding. */
export function edgesOf(property: Property): readonly Edge[] {
  return bindingOf(property).edges;
}

/** True if triples hold the field. */
export function isStored(property: Property): boolean {
  return edgesOf(property).length > 0;
}

/** True if the description neither gives the field a predicate nor keeps it out of RDF. */
export function isUnmapped({ declared }: Property): boolean {
  return declared.predicate === undefined;
}

/** True if the node is the subject of triples that hold the field. */
export function hasForwardEdge(property: Property): boolean {
  return edgesOf(property).some(({ inverse }) => !inverse);
}

/** True if the node is the object of triples that hold the field. */
export function hasInverseEdge(property: Property): boolean {
  return edgesOf(property).some(({ inverse }) => inverse);
}

/** True if the field's values are the classes of its node. */
export function holdsClasses(property: Property): boolean {
  return edgesOf(property).some(({ predicate, inverse }) => predicate === TYPE && !inverse);
}

/** The distinct predicates of some fields. */
export function predicatesOf(properties: Iterable<Property>): string[] {
  return [...new Set([...properties].flatMap(edgesOf).map(({ predicate }) => predicate))];
}
