// A read is filtered here, once, as records. Every rendering starts from what this gives.
import type { Members } from "../../jsonapi/json.ts";
import { keyFilterOf } from "../../metatype/options.ts";
import type { IncludeTree } from "../../metatype/paths.ts";
import { type Screen, withComputed } from "../../outgoing/source.ts";
import { declaredTypes } from "../../rdf/mapping/node-type.ts";
import { readGraph, type TypedNode, undeclaredField } from "../../rdf/mapping/read-graph.ts";
import type { GraphReader, Slot } from "../../rdf/mapping/read-property.ts";
import { noteId } from "../ids.ts";
import type { Exchange } from "../service.ts";
import { isHiddenByOtherType, recordsIn } from "./visibility.ts";

/** Some records, with the decision on what goes out of each. Hooks get a record whole, so hidden fields are still in it. */
export interface FilteredRecords {
  readonly primary: Members[];
  /** What each record stands for, the included ones too. */
  readonly typedNodes: ReadonlyMap<Members, TypedNode>;
  /** Gives the keys of a record that may go out, and their values. */
  readonly screen: Screen;
  /** The graph that they were read from. */
  readonly graphReader: GraphReader;
}

/** How to read some nodes. */
export interface RecordsWanted {
  readonly typedNodes: readonly TypedNode[];
  readonly include: IncludeTree;
  /** A relationship for which this holds goes out with its links, and has linkage only where `include` walks it. */
  readonly linksOnly?: ((slot: Slot) => boolean) | undefined;
}

/** Reads records from a graph. What a rule or a hook needs beyond that graph comes from the draft. */
export function filterRecords(
  exchange: Exchange,
  loaded: GraphReader,
  draft: GraphReader,
  { typedNodes, include, linksOnly }: RecordsWanted,
): FilteredRecords {
  const graphReader = { ...loaded, conceals: draft.conceals };
  const recordOf = recordsIn(exchange, draft);
  const reading = readGraph(exchange.model, graphReader, typedNodes, include, {
    defers: linksOnly,
    deferredFrom: draft,
    keepsTypesApart: true,
    onStoredId: (typedNode, id) => noteId(exchange, typedNode, id),
  });
  const hidden = new Map<string, Set<string>>();
  for (const { node, type } of reading.typedNodes.values()) {
    if (declaredTypes(graphReader, node).length < 2) continue;
    const statements = type.open ? [...(graphReader.graph.about(node) ?? [])] : [];
    const undeclared = statements.flatMap(
      ([predicate, values]) => undeclaredField(exchange.model, graphReader, type, predicate, values) ?? [],
    );
    const fields = [...type.byKey.values(), ...undeclared];
    const hiddenFields = fields.filter((property) =>
      isHiddenByOtherType(exchange, graphReader, { node, type, property }, recordOf),
    );
    if (hiddenFields.length > 0) hidden.set(`${type.name} ${node}`, new Set(hiddenFields.map(({ key }) => key)));
  }

  const screen: Screen = (type, record, options, call) => {
    // A `before` hook may have given a copy, so the record is known by its id.
    const hiddenKeys = hidden.size > 0 ? hidden.get(`${type.name} ${record[type.idKey]}`) : undefined;
    const listed = keyFilterOf(options, record, call);
    const passes = hiddenKeys ? (key: string): boolean => listed(key) && !hiddenKeys.has(key) : listed;
    const unread = Array.from(reading.deferred.get(record) ?? [], ({ property }) => property.key);
    if (!options.compute && unread.length === 0) return { passes, values: record };
    return { passes, values: withComputed(type, record, options, call, (key) => passes(key) && !unread.includes(key)) };
  };
  return { primary: reading.records, typedNodes: reading.typedNodes, screen, graphReader };
}
