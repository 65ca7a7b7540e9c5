// Nodes of a graph, as linked records.
import { ensure, type Members, show } from "../jsonapi/json.ts";
import { addWarning } from "../jsonapi/report.ts";
import { addEntry, findEntry, type Index, type Indexed } from "../metatype/identity.ts";
import { toId, unescapeLocal } from "../metatype/ids.ts";
import { isA, type Model, type Relationship, type Type } from "../metatype/model.ts";
import type { IncludeTree } from "../metatype/paths.ts";
import { createRecord, isUndeclaredKey, markReference } from "../metatype/records.ts";
import { edgeKey } from "./classes.ts";
import type { Statements } from "./graph.ts";
import { asLiteral, fromTerm, typingOf } from "./literals.ts";
import { attributeValue, holdingOf, type Lens, targetType } from "./read-property.ts";
import { idOf, TYPE, type Value } from "./terms.ts";

/** A node as one type. */
export interface View {
  readonly node: string;
  readonly type: Type;
}

/** What a reading gives. */
export interface Reading {
  readonly records: Members[];
  /** The nodes that were read in full, each with the types that it was read as. */
  readonly typesOf: ReadonlyMap<string, readonly Type[]>;
  /** The list cells that were read as parts of ordered properties. */
  readonly cells: ReadonlySet<string>;
}

interface Entry extends Indexed<Entry> {
  readonly node: string;
  readonly record: Members;
  /** The targets of each relationship, once the record is filled. */
  targets: Map<Relationship, Entry[]> | undefined;
  /** The include paths that have been followed from it. `undefined` stands for all. */
  readonly followed: Set<IncludeTree | undefined>;
}

/**
 * Reads some nodes, and those that the include paths lead to; with no paths, all that they reach.
 * Any other target, and one that the graph says nothing of, stays a reference.
 */
export function readGraph(model: Model, lens: Lens, roots: readonly View[], include: IncludeTree | undefined): Reading {
  const index: Index<Entry> = [];
  const queue: [Entry, IncludeTree | undefined][] = [];
  const typesOf = new Map<string, Type[]>();
  const cells = new Set<string>();

  const entryOf = (node: string, type: Type): Entry => {
    const known = findEntry(index, type, node);
    if (known && known.type !== type && isA(type, known.type) && !known.targets) {
      known.type = type;
      known.record.type = type.name;
    }
    if (known) return known;
    const record = createRecord(type, node, type.idParts && toId(type.base, node));
    const entry = {
      type,
      node,
      record,
      targets: undefined,
      followed: new Set<IncludeTree | undefined>(),
      sibling: undefined,
    };
    addEntry(index, type, node, entry);
    if (type.idKey !== "id" || type.idParts) markReference(record, true);
    return entry;
  };

  const visit = (entry: Entry, paths: IncludeTree | undefined): void => {
    if (!entry.followed.has(paths)) queue.push([entry, paths]);
    entry.followed.add(paths);
  };

  const fill = ({ node, type, record }: Entry): Map<Relationship, Entry[]> => {
    const targets = new Map<Relationship, Entry[]>();
    for (const property of type.byKey.values()) {
      if (!property.predicate) continue;
      const { shown, lists } = holdingOf(lens, { node, type, property });
      for (const list of lists) for (const cell of list.cells) cells.add(cell);
      if (property.kind === "attribute") {
        record[property.key] = attributeValue(property, shown);
        continue;
      }
      const entries = shown.map((term) => entryOf(idOf(term), targetType(lens, type, property, term) ?? type));
      record[property.key] = property.many ? entries.map((entry) => entry.record) : (entries[0]?.record ?? null);
      targets.set(property, entries);
    }
    if (type.open)
      for (const [predicate, values] of lens.graph.about(node) ?? [])
        Object.assign(record, openField(model, lens, type, predicate, values));
    markReference(record, false);
    ensure(typesOf, node, () => []).push(type);
    return targets;
  };

  const primary = roots.map(({ node, type }) => entryOf(node, type));
  for (const entry of primary) visit(entry, include);
  for (const [entry, paths] of queue) {
    entry.targets ??= fill(entry);
    for (const [{ name }, targets] of entry.targets) {
      if (paths && !paths.has(name)) continue;
      for (const target of targets) if (lens.graph.about(target.node)) visit(target, paths?.get(name));
    }
  }
  return { records: primary.map(({ record }) => record), typesOf, cells };
}

/** The undeclared field that an open type reads from a predicate in the vocabulary, if it holds one plain value. */
function openField(
  { vocab }: Model,
  lens: Lens,
  type: Type,
  predicate: string,
  values: readonly Value[],
): Members | undefined {
  const key =
    vocab !== undefined && predicate.startsWith(vocab) ? unescapeLocal(predicate.slice(vocab.length)) : undefined;
  const term = values.length === 1 ? asLiteral(values[0]) : undefined;
  if (!type.open || key === undefined || !term || term.language || !isUndeclaredKey(type, key)) return undefined;
  const value = lens.schema.byEdge.get(type)?.has(predicate)
    ? undefined
    : fromTerm(typingOf(term.datatype.value), term);
  return value === undefined ? undefined : { [key]: value };
}

/** Warns of each triple, about a node that was read, that no property has looked at. */
export function reportUnread(model: Model, lens: Lens, { typesOf }: Reading): void {
  const { report, schema, graph } = lens;
  const reads = (node: string, edge: string): boolean =>
    typesOf.get(node)?.some((type) => schema.byEdge.get(type)?.has(edge)) ?? false;
  for (const [node, types] of typesOf) {
    const statements: Statements = graph.about(node) ?? new Map();
    for (const [predicate, values] of statements) {
      if (!report || reads(node, predicate) || types.some((type) => openField(model, lens, type, predicate, values)))
        continue;
      const name = show(types[0]?.name);
      for (const value of values) {
        if (reads(idOf(value), edgeKey({ predicate, inverse: true }))) continue;
        if (predicate !== TYPE) {
          addWarning(
            report,
            "unknown-predicate",
            `The type ${name} declares no property for <${predicate}>. It is skipped.`,
            undefined,
            { node },
          );
        } else if (!types.some(({ lineage }) => lineage.some((type) => type.class === value.value))) {
          addWarning(
            report,
            "not-carried",
            `The class <${value.value}> of a node read as ${name} is skipped. A property on rdf:type would show it.`,
            undefined,
            { node },
          );
        }
      }
    }
  }
}
