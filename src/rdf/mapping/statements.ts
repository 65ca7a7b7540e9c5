// Walks records and tells what each says in RDF terms. `toQuads` makes quads of that; a store, changes.

import type { ErrorObject } from "../../jsonapi/document.ts";
import { isObject, listOf, show } from "../../jsonapi/json.ts";
import { disagreement } from "../../jsonapi/merge.ts";
import { addWarning, createReport, finish } from "../../jsonapi/report.ts";
import { escapeLocal } from "../../metatype/ids.ts";
import type { Attribute, Context, Model, Property, Relationship, Type } from "../../metatype/model.ts";
import { attributeOf } from "../../metatype/property.ts";
import { heldValue, isUndeclaredKey } from "../../metatype/records.ts";
import { VALUE_TYPES } from "../../metatype/values/codecs.ts";
import { heldTargets, withComputed, wrongCardinality } from "../../outgoing/source.ts";
import { isStored, isUnmapped } from "../binding/index.ts";
import { naturalType, toTerms } from "../literals.ts";
import { distinctValues, freshNodes, keyOf, type Node, type Value } from "../terms.ts";
import { haveSameKeys } from "../values.ts";
import { classesWritten, schemaOf } from "./schema.ts";
import {
  fault,
  pointerTo,
  type RecordToDescribe,
  type RecordWalk,
  reach,
  type StatementListener,
  stateId,
  unmapped,
} from "./walk.ts";

/** What every walk of records takes. */
export interface WalkOptions {
  /** Handed to `compute` hooks. */
  context?: unknown;
  /** Hears of what RDF does not carry, grouped by cause. */
  onWarning?: (warning: ErrorObject) => void;
  /** @internal The records come from a request, so hooks that are meant for the way out must not touch them. */
  verbatim?: boolean;
}

/** Walks every record that the data reaches. `overlapping` tells whether two fields may have given one triple. */
export function statementsOf(
  model: Model,
  data: unknown,
  context: Context,
  options: WalkOptions,
  listener: StatementListener,
): { overlapping: boolean } {
  const walk: RecordWalk = {
    model,
    roots: listOf(data),
    context,
    typeOf: options.verbatim ? undefined : model.typeOf,
    onConflict: undefined,
    seen: undefined,
    schema: schemaOf(model),
    report: createReport(),
    fresh: freshNodes(),
    byId: new Map(),
    unnamed: new Map(),
    queue: [],
    listener,
    position: 0,
    primary: undefined,
    listed: Array.isArray(data),
    overlapping: false,
  };
  for (const [position, root] of walk.roots.entries()) {
    walk.position = position;
    if (isObject(root)) reach(walk, root, context);
    else fault(walk, "invalid-value", `Expected a record, not ${show(root)}.`);
  }
  walk.primary = walk.queue.length;
  walk.position = -1;
  for (const visit of walk.queue) {
    walk.position++;
    const { type, record } = visit;
    const { outgoing } = type.options;
    if (outgoing?.compute && !options.verbatim) {
      const call = {
        type: type.name,
        as: "response",
        include: undefined,
        baseUrl: undefined,
        context: options.context,
      } as const;
      visit.values = withComputed(type, record, outgoing, call);
    }
    describe(walk, visit);
    if (type.open) for (const [attribute, values] of undeclaredOf(walk, visit)) state(walk, visit, attribute, values);
  }
  finish(walk.report, options.onWarning);
  return walk;
}

function describe(walk: RecordWalk, visit: RecordToDescribe): void {
  const { subject, type, values: record } = visit;
  const { node } = subject;
  if (type.class === undefined)
    unmapped(walk, `${show(type.name)} has no "class". Declare one, or null, or give the description a "vocab".`, [
      type.name,
    ]);
  else for (const iri of classesWritten(type)) walk.listener.onClass(node, iri);
  if (type.idProperty) stateId(walk, node, type, visit.record);
  if (record.$meta !== undefined || record.$links !== undefined || record.$relationships !== undefined) {
    addWarning(
      walk.report,
      "not-carried",
      "Links and meta are not RDF, unless a property declares them. They are skipped.",
      pointerTo(walk),
    );
  }
  for (const property of type.byKey.values()) {
    const values = valuesOf(walk, visit, property);
    if (values === undefined) continue;
    if (!isStored(property)) {
      const detail = `${show(property.key)} has no "predicate". Declare one, or null, or give the description a "vocab".`;
      if (values.length > 0 && isUnmapped(property)) unmapped(walk, detail, [type.name, "properties", property.key]);
      continue;
    }

    state(walk, visit, property, values);
  }
}

/** The values that a record gives a property, if it speaks of it. */
function valuesOf(
  walk: RecordWalk,
  { type, values }: RecordToDescribe,
  property: Property,
): readonly Value[] | undefined {
  const held = property.kind === "attribute" ? heldValue(values, property) : heldTargets(values, property);
  if (held === undefined) return undefined;
  if (held === null) return [];
  return property.kind === "attribute" ? literalsOf(walk, property, held) : nodesOf(walk, type, property, held);
}

function state(
  walk: RecordWalk,
  { subject, type, values: record }: RecordToDescribe,
  property: Property,
  given: readonly Value[],
): void {
  const values = property.ordered ? given : distinctValues(given);
  if (values.length < given.length) {
    addWarning(
      walk.report,
      "not-carried",
      `${show(property.key)} holds one value twice, and RDF keeps it once. Declare "ordered" to keep both.`,
      pointerTo(walk, property),
    );
  }
  const earlier = subject.stated.get(property.key);
  if (earlier === undefined) {
    walk.overlapping ||= walk.schema.overlapping.has(property);
    subject.stated.set(property.key, values);
    walk.listener.onField(subject.node, type, property, values, record);
  } else if (!haveSameKeys(property, earlier, values, keyOf)) {
    addWarning(walk.report, "duplicate-resource", disagreement(type.name, [property.key]), pointerTo(walk, property));
  }
}

function literalsOf(walk: RecordWalk, attribute: Attribute, held: unknown): Value[] | undefined {
  const value = attribute.read(held, false, walk.model.limits.depth);
  if (value === undefined)
    return fault(walk, "invalid-value", `Expected ${attribute.expected}, not ${show(held)}.`, attribute);
  return (
    toTerms(attribute, value) ??
    fault(walk, "invalid-value", `${show(held)} lies outside the range of <${attribute.datatype}>.`, attribute)
  );
}

function nodesOf(walk: RecordWalk, owner: Type, relationship: Relationship, held: unknown): Node[] | undefined {
  if (relationship.many !== Array.isArray(held))
    return fault(walk, "invalid-value", wrongCardinality(relationship), relationship);
  const nodes = listOf(held).map((target) => reach(walk, target, relationship.targets, owner, relationship));
  return nodes.includes(undefined) ? undefined : (nodes as Node[]); // No gap is left.
}

/** An open type's undeclared field is a property in the vocabulary, typed by its JSON kind. */
function* undeclaredOf(walk: RecordWalk, { type, record }: RecordToDescribe): Generator<[Attribute, readonly Value[]]> {
  const { vocab } = walk.model;
  for (const [key, held] of Object.entries(record)) {
    if (held === undefined || typeof held === "function" || !isUndeclaredKey(type, key)) continue;
    if (vocab === undefined) {
      addWarning(
        walk.report,
        "not-carried",
        `The undeclared field ${show(key)} needs a "vocab" to have a predicate. It is skipped.`,
        pointerTo(walk),
      );
      continue;
    }
    const value = VALUE_TYPES.json.read(held, false, walk.model.limits.depth) ?? held;
    const attribute = attributeOf(key, { type: naturalType(value), predicate: vocab + escapeLocal(key) });
    const values = value === null ? [] : literalsOf(walk, attribute, value);
    if (values) yield [attribute, values];
  }
}
