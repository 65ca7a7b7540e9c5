import type { Quad, Quad_Graph } from "@rdfjs/types";
import { fail } from "../../jsonapi/error.ts";
import { checkNames } from "../../jsonapi/typos.ts";
import { graphTerm, quad, tripleKey } from "../../rdf/terms.ts";
import { keyToText } from "../compare.ts";
import { ABILITIES, type Assumption, type Change, type Store } from "../contract.ts";
import { writeConflict } from "../failures.ts";
import { lockOf } from "../lock.ts";
import { graphsOf } from "./graphs.ts";
import { createIndexes } from "./indexes.ts";
import { inOrderOf, isQuadstore } from "./quadstore.ts";
import { exceeds, readNodes, stillHolds } from "./read.ts";
import { selectRows } from "./select.ts";
import { counterOf, type Match, matcherOf, patch, type RdfjsSource } from "./source.ts";

/** The options of `rdfjsStore`. */
export interface RdfjsStoreOptions {
  /** The one graph to read and write. By default all graphs are read as one, and a new value goes in the graph of the one that it replaces. */
  graph?: Quad_Graph | string;
  /** Promises that nothing else changes the source. Sorted orders and look-ups by value are then kept up to date in memory. */
  exclusive?: boolean;
  /** How many rows and values an exclusive store keeps in those. The default is 1,000,000. */
  indexEntries?: number;
}

/**
 * A store over any RDF/JS dataset or store, such as `n3`'s, Oxigraph's or quadstore.
 *
 * @example
 * ```ts
 * import { Store } from "n3";
 *
 * // With `exclusive`, nothing else may write to the dataset, so sorted orders can be kept between requests.
 * const store = rdfjsStore(new Store(), { exclusive: true });
 * console.log(await upsert(metatypes, store, { type: "people", id: "9", name: "Ada" })); // → { added: 2, removed: 0 }
 * ```
 */
export function rdfjsStore(source: RdfjsSource, options: RdfjsStoreOptions = {}): Store {
  checkNames(options, "graph exclusive indexEntries");
  const { exclusive, indexEntries = 1_000_000 } = options;
  if (typeof indexEntries !== "number" || !(indexEntries >= 0))
    fail("invalid-option", "Expected a number that is not negative.", { parameter: "indexEntries" });
  const graph = options.graph === undefined ? null : graphTerm(options.graph);
  const access = { match: matcherOf(source, graph), count: counterOf(source, graph) };
  const indexes = exclusive ? createIndexes(access, indexEntries) : undefined;
  const inOrder = isQuadstore(source) ? inOrderOf(source, graph) : undefined;
  // A read takes many matches. None of them may fall on the other side of a write.
  const lock = lockOf(source);

  async function allHold(assumptions: readonly Assumption[]): Promise<boolean> {
    for (const assumption of assumptions) if (!(await stillHolds(access, assumption))) return false;
    return true;
  }

  return {
    abilities: [...ABILITIES],

    read: (nodes, links, bounds = {}) => lock.shared(() => readNodes(access, nodes, links, bounds)),

    select: (selection, links, bounds = {}) =>
      lock.shared(async () => {
        const { rows, total } = await selectRows(
          { ...access, bounds, indexes, lookUp: indexes?.lookUp, inOrder },
          selection,
        );
        const nodes = rows.map(({ node }) => node);
        const quads = await readNodes(access, nodes, links, bounds);
        return { nodes, total, quads, ...(selection.cursor && { keys: rows.map(({ keys }) => keys.map(keyToText)) }) };
      }),

    exceeds: (edges, most) =>
      lock.shared(() => Promise.all(edges.map(({ node, edge }) => exceeds(access, node, edge, most)))),

    holds: (assumptions) => lock.shared(() => allHold(assumptions)),

    write: (change, { signal } = {}) =>
      lock.exclusive(async () => {
        if (!(await allHold(change.assumes ?? []))) throw writeConflict();
        const { remove, add } = await quadsOf(access.match, change, graph);
        signal?.throwIfAborted();
        try {
          await patch(source, remove, add);
        } catch (error) {
          indexes?.clear();
          throw error;
        }
        indexes?.update(remove, add);
      }),
  };
}

/** The quads of the source that a change removes, and those that it adds, each in its graph. */
async function quadsOf(
  match: Match,
  change: Change,
  graph: Quad_Graph | null,
): Promise<{ remove: Quad[]; add: Quad[] }> {
  const remove: Quad[] = [];
  const add: Quad[] = [];
  for (const { subject, predicate, object } of change.remove) remove.push(...(await match(subject, predicate, object)));
  const removed = new Set(change.remove.map(tripleKey));
  const graphs = graph ? undefined : graphsOf(change, remove);
  for (const item of change.add) {
    const { subject, predicate, object } = item;
    // A store that compares by value may find the triple that is about to go under another spelling.
    const held = (await match(subject, predicate, object)).some((found) => !removed.has(tripleKey(found)));
    for (const each of held ? [] : (graphs?.get(item) ?? [graph ?? undefined]))
      add.push(quad(subject, predicate, object, each));
  }
  return { remove, add };
}
