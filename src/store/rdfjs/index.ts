import type { Quad, Quad_Graph } from "@rdfjs/types";
import { checkNames } from "../../jsonapi/error.ts";
import { graphTerm, type Node, quad, tripleKey } from "../../rdf/terms.ts";
import type { Store } from "../contract.ts";
import { lockOf } from "../lock.ts";
import { graphsOf } from "./graphs.ts";
import { exceeds, readNodes } from "./read.ts";
import { selectNodes } from "./select.ts";
import { counterOf, matcherOf, patch, type RdfjsSource } from "./source.ts";

/** The options of `rdfjsStore`. */
export interface RdfjsStoreOptions {
  /** The one graph to read and write. By default all graphs are read as one, and a new value goes in the graph of the one that it replaces. */
  graph?: Quad_Graph | string;
  /** Promises that nothing else changes the source. The order of a collection is then kept from one page to the next. */
  exclusive?: boolean;
}

/** How many sorted collections an exclusive store keeps. */
const KEPT = 8;

/** A store over any RDF/JS dataset or store, such as `n3`'s, Oxigraph's or quadstore. */
export function rdfjsStore(source: RdfjsSource, options: RdfjsStoreOptions = {}): Store {
  checkNames(options, "graph exclusive");
  const graph = graphTerm(options.graph);
  const graphRead = options.graph === undefined ? null : graph;
  const match = matcherOf(source, graphRead);
  const count = counterOf(source, graphRead);
  // A read takes many matches. None of them may fall on the other side of a write.
  const lock = lockOf(source);
  const sorted = new Map<string, Node[]>();

  return {
    abilities: ["exclusions", "listReferences", "listEdits"],

    read: (nodes, links, bounds = {}) => lock.shared(() => readNodes(match, nodes, links, bounds)),

    select: ({ offset, limit, ...selection }, links, bounds = {}) =>
      lock.shared(async () => {
        const key = options.exclusive ? JSON.stringify(selection) : undefined;
        const all = (key && sorted.get(key)) || (await selectNodes({ match, bounds }, { ...selection, offset, limit }));
        if (key && !sorted.has(key) && sorted.size >= KEPT) sorted.delete(sorted.keys().next().value ?? "");
        if (key) sorted.set(key, all);
        const nodes = all.slice(offset, offset + limit);
        return { nodes, total: all.length, quads: await readNodes(match, nodes, links, bounds) };
      }),

    exceeds: (edges, most) =>
      lock.shared(() => Promise.all(edges.map(({ node, edge }) => exceeds(match, count, node, edge, most)))),

    write: (change, { signal } = {}) =>
      lock.exclusive(async () => {
        const remove: Quad[] = [];
        const add: Quad[] = [];
        for (const { subject, predicate, object } of change.remove)
          remove.push(...(await match(subject, predicate, object)));
        const removed = new Set(change.remove.map(tripleKey));
        const graphs = graphRead ? undefined : graphsOf(change, remove);
        for (const item of change.add) {
          const { subject, predicate, object } = item;
          // A store that compares by value may find the triple that is about to go under another spelling.
          const held = (await match(subject, predicate, object)).some((found) => !removed.has(tripleKey(found)));
          for (const each of held ? [] : (graphs?.get(item) ?? [graph]))
            add.push(quad(subject, predicate, object, each));
        }
        signal?.throwIfAborted();
        sorted.clear();
        await patch(source, remove, add);
      }),
  };
}
