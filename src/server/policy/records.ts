// A read is filtered here, once, as records. Every rendering starts from what this gives.
import { ensure, type Members } from "../../jsonapi/json.ts";
import { isBlank } from "../../metatype/ids.ts";
import type { Type } from "../../metatype/model.ts";
import { passing } from "../../metatype/options.ts";
import type { IncludeTree } from "../../metatype/paths.ts";
import { computed, type Screen } from "../../outgoing/source.ts";
import { readGraph, type View } from "../../rdf/read-graph.ts";
import type { Lens, Slot } from "../../rdf/read-property.ts";
import { type Exchange, openTransaction } from "../service.ts";
import { isHiddenByOtherType, type RecordSource, recordsIn } from "./visibility.ts";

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
  /** A relationship for which this holds goes out with its links, and without its linkage. */
  readonly linksOnly?: ((slot: Slot) => boolean) | undefined;
}

const keyOf = ({ node, type }: View): string => `${type.name} ${node}`;

/** Reads records from a draft, or from a graph and a source for the records of the nodes' other types. */
export function filterRecords(
  exchange: Exchange,
  lens: Lens,
  { views, include, linksOnly }: RecordsWanted,
  recordOf = recordsIn(exchange, lens),
): FilteredRecords {
  const [hidden, unlisted] = [new Map<string, Set<string>>(), new Map<string, Set<string>>()];
  const noting =
    (keys: typeof hidden, test: (slot: Slot) => boolean) =>
    (slot: Slot): boolean => {
      if (!test(slot)) return false;
      ensure(keys, keyOf(slot), () => new Set()).add(slot.property.key);
      return true;
    };
  const reading = readGraph(exchange.model, lens, views, include, {
    omits: noting(hidden, (slot) => isHiddenByOtherType(exchange, lens, slot, recordOf)),
    defers: linksOnly && noting(unlisted, linksOnly),
  });
  const screen: Screen = (type: Type, record, options, call) => {
    const view = hidden.size + unlisted.size > 0 ? reading.views.get(record) : undefined;
    const [hiddenKeys, unlistedKeys] = [view && hidden.get(keyOf(view)), view && unlisted.get(keyOf(view))];
    const listed = passing(options, record, call);
    const passes = (key: string): boolean => listed(key) && !hiddenKeys?.has(key);
    if (!options.compute && !unlistedKeys) return { passes, values: record };
    return { passes, values: computed(type, record, options, call, (key) => passes(key) && !unlistedKeys?.has(key)) };
  };
  return { primary: reading.records, views: reading.views, screen, lens };
}

/** Reads records from what a store gave. Another type of a node may decide by its own record, which is then loaded. */
export async function filterLoaded(exchange: Exchange, lens: Lens, wanted: RecordsWanted): Promise<FilteredRecords> {
  const needed = new Map<string, View>();
  // A blank node may have another label in another read. Without its record, the field stays hidden.
  const note: RecordSource = (view) => void (isBlank(view.node) || needed.set(keyOf(view), view));
  const first = filterRecords(exchange, lens, wanted, note);
  if (needed.size === 0) return first;
  const transaction = await openTransaction(exchange);
  return transaction.read((draft) => {
    const recordOf = recordsIn(exchange, draft);
    return filterRecords(exchange, { ...lens, report: undefined }, wanted, (view) =>
      needed.has(keyOf(view)) ? recordOf(view) : undefined,
    );
  });
}
