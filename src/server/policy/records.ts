// A read is filtered here, once, as records. Every rendering starts from what this gives.
import type { Members } from "../../jsonapi/json.ts";
import { passing } from "../../metatype/options.ts";
import type { IncludeTree } from "../../metatype/paths.ts";
import { computed, type Screen } from "../../outgoing/source.ts";
import { readGraph, type View } from "../../rdf/read-graph.ts";
import type { Lens, Slot } from "../../rdf/read-property.ts";
import type { Exchange } from "../service.ts";
import { isHiddenByOtherType, recordsIn } from "./visibility.ts";

/** Some records, with the decision on what goes out of each. Hooks get a record whole, so hidden fields are still in it. */
export interface FilteredRecords {
  readonly primary: Members[];
  /** What each record stands for, the included ones too. */
  readonly views: ReadonlyMap<Members, View>;
  /** Gives the keys of a record that may go out, and their values. */
  readonly screen: Screen;
  /** The graph that they were read from. */
  readonly lens: Lens;
}

/** How to read some nodes. */
export interface RecordsWanted {
  readonly views: readonly View[];
  readonly include: IncludeTree;
  /** A relationship for which this holds goes out with its links, and has linkage only where `include` walks it. */
  readonly linksOnly?: ((slot: Slot) => boolean) | undefined;
}

/** Reads records from a graph. What a rule or a hook needs beyond that graph comes from the draft. */
export function filterRecords(
  exchange: Exchange,
  loaded: Lens,
  draft: Lens,
  { views, include, linksOnly }: RecordsWanted,
): FilteredRecords {
  const lens = { ...loaded, conceals: draft.conceals };
  const recordOf = recordsIn(exchange, draft);
  const hidden = new Set<string>();
  const keyOf = ({ node, type }: View, key: string): string => `${type.name} ${key} ${node}`;
  const omits = (slot: Slot): boolean => {
    const isHidden = isHiddenByOtherType(exchange, lens, slot, recordOf);
    if (isHidden) hidden.add(keyOf(slot, slot.property.key));
    return isHidden;
  };
  const reading = readGraph(exchange.model, lens, views, include, { omits, defers: linksOnly, deferredFrom: draft });

  const screen: Screen = (type, record, options, call) => {
    const view = hidden.size > 0 ? reading.views.get(record) : undefined;
    const listed = passing(options, record, call);
    const passes = view ? (key: string): boolean => listed(key) && !hidden.has(keyOf(view, key)) : listed;
    const unread = Array.from(reading.deferred.get(record) ?? [], ({ property }) => property.key);
    if (!options.compute && unread.length === 0) return { passes, values: record };
    return { passes, values: computed(type, record, options, call, (key) => passes(key) && !unread.includes(key)) };
  };
  return { primary: reading.records, views: reading.views, screen, lens };
}
