// Nodes of a graph, as linked records.

import type { Literal } from "@rdfjs/types";
import { ensure, type Members, show } from "../../jsonapi/json.ts";
import { addWarning } from "../../jsonapi/report.ts";
import { single } from "../../metatype/context.ts";
import { addEntry, findEntry, type Indexed, MapIndex } from "../../metatype/identity.ts";
import { isIri, toId, unescapeLocal } from "../../metatype/ids.ts";
import { type Attribute, isA, type Model, type Relationship, type Type } from "../../metatype/model.ts";
import { spell } from "../../metatype/naming.ts";
import type { IncludeTree } from "../../metatype/paths.ts";
import { attributeOf } from "../../metatype/property.ts";
import { createRecord, isUndeclaredKey, markReference } from "../../metatype/records.ts";
import { isStored } from "../binding/index.ts";
import { asLiteral, fromTerm, typingOf } from "../literals.ts";
import { type Edge, idOf, TYPE, type Value } from "../terms.ts";
import { targetType } from "./node-type.ts";
import { attributeValue, type GraphReader, type Slot, storedValuesOf } from "./read-property.ts";
import { fieldsOn } from "./schema.ts";
import { storedId } from "./stored-ids.ts";

/** A node as one type. */
export interface TypedNode {
  readonly node: string;
  readonly type: Type;
}

/** What a reading gives. */
export interface GraphRecords {
  readonly records: Members[];
  /** The nodes that were read in full, each with the types that it was read as. */
  readonly typesOf: ReadonlyMap<string, readonly Type[]>;
  /** What each record that was read in full stands for. */
  readonly typedNodes: ReadonlyMap<Members, TypedNode>;
  /** The fields of each record that are still to be read. */
  readonly deferred: ReadonlyMap<Members, ReadonlySet<Slot>>;
  /** The list cells that were read as parts of ordered properties. */
  readonly cells: ReadonlySet<string>;
}

/** What to leave out of a reading. */
export interface ReadingOptions {
  /** A field for which this holds is no part of its record. */
  readonly omits?: (slot: Slot) => boolean;
  /** A field for which this holds is read only if an include path walks it, or once something looks at it. */
  readonly defers?: ((slot: Slot) => boolean) | undefined;
  /** Where such a field is read from when it is looked at, if not from the same graph. */
  readonly deferredFrom?: GraphReader;
  /** A node that is met as a type and as its subtype gives a record for each. By default it gives one, of the subtype. */
  readonly keepsTypesApart?: boolean;
  /** Hears of the target of each link that no include path follows. */
  readonly onUnfollowed?: ((target: TypedNode) => void) | undefined;
  /** Hears of each node that has a text on its type's `idPredicate`. */
  readonly onStoredId?: (typedNode: TypedNode, id: string) => void;
}

interface NodeEntry extends Indexed<NodeEntry> {
  readonly node: string;
  readonly record: Members;
  /** The targets of each relationship, once the record is filled. */
  targets: Map<Relationship, NodeEntry[]> | undefined;
  /** The include paths that have been followed from it. `undefined` stands for all. */
  readonly followed: Set<IncludeTree | undefined>;
}

/**
 * Reads some nodes, and those that the include paths lead to; with no paths, all that they reach.
 * Any other target, and one that the graph says nothing of, stays a reference.
 */
export function readGraph(
  model: Model,
  graphReader: GraphReader,
  roots: readonly TypedNode[],
  include: IncludeTree | undefined,
  { omits, defers, deferredFrom = graphReader, keepsTypesApart, onUnfollowed, onStoredId }: ReadingOptions = {},
): GraphRecords {
  const index = new MapIndex<NodeEntry>();
  const queue: [NodeEntry, IncludeTree | undefined][] = [];
  const typesOf = new Map<string, Type[]>();
  const typedNodes = new Map<Members, TypedNode>();
  const deferred = new Map<Members, Set<Slot>>();
  const cells = new Set<string>();
  const underOtherTypes = new Map<string, NodeEntry>();

  const entryOf = (node: string, type: Type): NodeEntry => {
    const known = findEntry(index, type, node);
    if (!known) {
      const entry = createEntry(node, type);
      addEntry(index, type, node, entry);
      return entry;
    }
    if (known.type === type || (!keepsTypesApart && isA(known.type, type))) return known;
    // A record that has been read as one type cannot turn into another.
    if (keepsTypesApart || typedNodes.has(known.record))
      return ensure(underOtherTypes, `${type.name} ${node}`, () => createEntry(node, type));
    known.type = type;
    known.record.type = type.name;
    return known;
  };

  const createEntry = (node: string, type: Type): NodeEntry => {
    const stored = storedId(graphReader.graph, node, type);
    if (stored !== undefined) onStoredId?.({ node, type }, stored);
    const record = createRecord(type, node, type.idParts ? toId(type.base, node) : stored);
    const entry = {
      type,
      node,
      record,
      targets: undefined,
      followed: new Set<IncludeTree | undefined>(),
      sibling: undefined,
    };
    if (type.idKey !== "id" || type.idParts) markReference(record, true);
    return entry;
  };

  const visit = (entry: NodeEntry, paths: IncludeTree | undefined): void => {
    if (!entry.followed.has(paths)) queue.push([entry, paths]);
    entry.followed.add(paths);
  };

  const readField = (from: GraphReader, slot: Slot, targets?: Map<Relationship, NodeEntry[]>): unknown => {
    const { type, property } = slot;
    const { shown, lists } = storedValuesOf(from, slot);
    for (const list of lists) for (const cell of list.cells) cells.add(cell);
    if (property.kind === "attribute") return attributeValue(property, shown);
    const entries = shown.map((term) => entryOf(idOf(term), targetType(from, type, property, term) ?? type));
    targets?.set(property, entries);
    return property.many ? entries.map((entry) => entry.record) : (entries[0]?.record ?? null);
  };

  const defer = (record: Members, slot: Slot): void => {
    const get = (): unknown => readField(deferredFrom, slot);
    // Writing an open type's record goes through all of its keys, and that must not count as a look.
    Object.defineProperty(record, slot.property.key, { get, set() {}, enumerable: !slot.type.open });
  };

  const fill = (entry: NodeEntry): Map<Relationship, NodeEntry[]> => {
    const { node, type, record } = entry;
    const targets = new Map<Relationship, NodeEntry[]>();
    typedNodes.set(record, entry);
    for (const property of type.byKey.values()) {
      const slot = { node, type, property };
      if (property.kind === "attribute" && property.showsIri && isIri(node)) record[property.key] = node;
      if (!isStored(property) || omits?.(slot)) continue;
      if (defers?.(slot)) ensure(deferred, record, () => new Set()).add(slot);
      else record[property.key] = readField(graphReader, slot, targets);
    }
    const statements = type.open ? graphReader.graph.about(node) : undefined;
    for (const [predicate, values] of statements ?? []) {
      const property = undeclaredField(model, graphReader, type, predicate, values);
      if (property) record[property.key] = attributeValue(property, values);
    }
    markReference(record, false);
    ensure(typesOf, node, () => []).push(type);
    return targets;
  };

  const primary = roots.map(({ node, type }) => entryOf(node, type));
  for (const entry of primary) visit(entry, include);
  for (const [entry, paths] of queue) {
    entry.targets ??= fill(entry);
    for (const slot of deferred.get(entry.record) ?? []) {
      if (!paths?.has(slot.property.name)) continue;
      entry.record[slot.property.key] = readField(graphReader, slot, entry.targets);
      deferred.get(entry.record)?.delete(slot);
    }
    for (const [{ name }, targets] of entry.targets) {
      if (paths && !paths.has(name)) {
        if (onUnfollowed) for (const target of targets) onUnfollowed(target);
        continue;
      }
      for (const target of targets) if (graphReader.graph.about(target.node)) visit(target, paths?.get(name));
    }
  }
  for (const [record, slots] of deferred) for (const slot of slots) defer(record, slot);
  return { records: primary.map(({ record }) => record), typesOf, typedNodes, deferred, cells };
}

/** The undeclared field that an open type reads from a predicate in the vocabulary, if it holds one plain value. */
export function undeclaredField(
  { vocab, naming }: Model,
  graphReader: GraphReader,
  type: Type,
  predicate: string,
  values: readonly Value[],
): Attribute | undefined {
  const key =
    vocab !== undefined && predicate.startsWith(vocab) ? unescapeLocal(predicate.slice(vocab.length)) : undefined;
  if (!type.open || key === undefined || !isUndeclaredKey(type, key)) return undefined;
  const term = undeclaredTerm(graphReader, type, [{ predicate, inverse: false, list: false }], values);
  return term && attributeOf(key, { ...typingOf(term.datatype.value), name: spell(key, naming), predicate });
}

/** What an undeclared field shows of the values on its edges: a single valid literal with no tag, that no declared field reads. */
export function undeclaredTerm(
  { schema }: GraphReader,
  type: Type,
  edges: readonly Edge[],
  values: readonly Value[],
): Literal | undefined {
  const term = asLiteral(single(values));
  if (!term || term.language || fieldsOn(schema, type, edges).length > 0) return undefined;
  return fromTerm(typingOf(term.datatype.value), term) === undefined ? undefined : term;
}

/** Warns of each triple, about a node that was read, that no property has looked at. */
export function reportUnread(model: Model, graphReader: GraphReader, { typesOf }: GraphRecords): void {
  const lookUp = (node: string): readonly Type[] | undefined => typesOf.get(node);
  for (const node of typesOf.keys()) reportUnreadOf(model, graphReader, node, lookUp);
}

/** `reportUnread` for one node. `typesOf` gives the types that any node was read as. */
export function reportUnreadOf(
  model: Model,
  graphReader: GraphReader,
  node: string,
  typesOf: (node: string) => readonly Type[] | undefined,
): void {
  const { report, schema, graph } = graphReader;
  if (!report) return;
  const reads = (readers: readonly Type[] | undefined, predicate: string, inverse: boolean): boolean =>
    readers?.some((type) => fieldsOn(schema, type, [{ predicate, inverse }]).length > 0) ?? false;
  const types = typesOf(node) ?? [];
  for (const predicate of graph.about(node)?.keys() ?? []) {
    if (reads(types, predicate, false)) continue;
    const values = graph.valuesOf(node, predicate);
    if (types.some((type) => type.open && undeclaredField(model, graphReader, type, predicate, values))) continue;
    for (const value of values) {
      if (predicate === TYPE && types.some(({ lineage }) => lineage.some((type) => type.class === value.value)))
        continue;
      if (reads(typesOf(idOf(value)), predicate, true)) continue;
      const name = show(types[0]?.name);
      if (predicate === TYPE) {
        const detail = `The class <${value.value}> of a node read as ${name} is skipped. A property on rdf:type would show it.`;
        addWarning(report, "not-carried", detail, undefined, { node });
      } else {
        const detail = `The type ${name} declares no property for <${predicate}>. It is skipped.`;
        addWarning(report, "unknown-predicate", detail, undefined, { node });
      }
    }
  }
}
