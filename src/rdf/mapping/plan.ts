// What is worked out once for each type, so that its records become triples with no look-up.
import type { NamedNode, Quad } from "@rdfjs/types";
import type { QuadSteps } from "#generate";
import { ensure } from "../../jsonapi/json.ts";
import type { Attribute, Property, Type } from "../../metatype/model.ts";
import { termWriterOf, toTerms } from "../literals.ts";
import { distinctValues, namedNode, quad, type Value } from "../terms.ts";
import { asTargetOf } from "./node-type.ts";
import { classesWritten, type Schema } from "./schema.ts";

/** A property of a type. */
export interface PropertyPlan {
  readonly property: Property;
  /** Set for an attribute that gives one triple at most, which no other property or class can give. */
  readonly single: Single | undefined;
}

interface Single {
  readonly key: string;
  readonly read: Attribute["read"];
  readonly predicate: NamedNode;
  readonly toTerm: (value: unknown) => Value | undefined;
}

const plans = new WeakMap<Schema, Map<Type, readonly PropertyPlan[]>>();

/** Gives the function that gives the steps of a type. */
export function plannerOf(schema: Schema): (type: Type) => readonly PropertyPlan[] {
  const known = plans.get(schema) ?? new Map();
  plans.set(schema, known);
  const stepOf = (property: Property): PropertyPlan => ({ property, single: singleOf(schema, property) });
  return (type) => known.get(type) ?? ensure(known, type, () => Array.from(type.byKey.values(), stepOf));
}

function singleOf({ overlapping }: Schema, property: Property): Single | undefined {
  const { key, many, shadowed } = property;
  const { predicate } = property.declared;
  if (property.kind !== "attribute" || property.type === "langString") return undefined;
  if (many || shadowed || !predicate || overlapping.has(property)) return undefined;
  return { key, read: property.read, predicate: namedNode(predicate), toTerm: termWriterOf(property) };
}

const quadSteps = new WeakMap<Schema, QuadSteps<Quad>>();

/** What generated code needs of this folder, to make the quads of usual records. */
export function quadStepsOf(schema: Schema): QuadSteps<Quad> {
  const steps = quadSteps.get(schema) ?? {
    namedNode,
    quad,
    classesOf: classesWritten,
    termWriterOf,
    distinctTermsOf(attribute, value) {
      const terms = toTerms(attribute, value);
      return terms && distinctValues(terms).length === terms.length ? terms : undefined;
    },
    overlaps: (property) => schema.overlapping.has(property),
    needsClass: (owner, via, type, id) => asTargetOf(schema, owner, via).typeWithoutClass(id) !== type,
  };
  quadSteps.set(schema, steps);
  return steps;
}
