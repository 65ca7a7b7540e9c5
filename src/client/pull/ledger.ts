// What pulls remember from one run to the next: texts by key, kept apart from the data.

import type { Quad } from "@rdfjs/types";
import { literal, type Node, namedNode, quad, TYPE } from "../../rdf/terms.ts";
import { completeStore } from "../../store/complete.ts";
import type { Store } from "../../store/contract.ts";
import { fingerprint } from "./marks.ts";

/** A key with its text. Writing no text removes the key. */
export type LedgerEntry = readonly [key: string, text: string | undefined];

/** A durable map. */
export interface Ledger {
  get(keys: readonly string[]): Promise<(string | undefined)[]>;
  /** Writes entries in their order. A kill may fall between two. */
  put(entries: readonly LedgerEntry[]): Promise<void>;
  /** Gives every entry, some at a time. Those that have been given may be changed meanwhile. */
  scan(): AsyncIterable<readonly (readonly [key: string, text: string])[]>;
}

/** Reads one entry as JSON. */
export async function readEntry<Entry>(ledger: Ledger, key: string): Promise<Entry | undefined> {
  const [text] = await ledger.get([key]);
  return text === undefined ? undefined : JSON.parse(text);
}

const NAMESPACE = "urn:metatype-jsonapi:pull:";
const ENTRY = namedNode(`${NAMESPACE}Entry`);
const TEXT = namedNode(`${NAMESPACE}text`);
const ENTRIES_AT_ONCE = 200;

/** The graph that holds the ledger of another graph. */
export function ledgerGraph(graph: string | undefined): string {
  return `${NAMESPACE}ledger:${encodeURIComponent(graph ?? "default")}`;
}

/** A ledger in a store of its own. An entry is a node whose literal holds the key and the text. */
export function storeLedger(given: Store): Ledger {
  const store = completeStore(given);
  const nodeFor = (key: string): Node => namedNode(NAMESPACE + fingerprint(key));
  const read = (keys: readonly string[]): Promise<Quad[]> => store.read(keys.map(nodeFor), []);
  const entriesIn = (quads: readonly Quad[]): [string, string][] =>
    quads.filter(({ predicate }) => TEXT.equals(predicate)).map(({ object }) => JSON.parse(object.value));

  return {
    async get(keys) {
      const found = new Map(entriesIn(keys.length > 0 ? await read(keys) : []));
      return keys.map((key) => found.get(key));
    },
    async put(entries) {
      for (let start = 0; start < entries.length; start += ENTRIES_AT_ONCE) {
        const some = entries.slice(start, start + ENTRIES_AT_ONCE);
        const held = await read(some.map(([key]) => key));
        const wanted = some.flatMap(([key, text]) =>
          text === undefined
            ? []
            : [
                quad(nodeFor(key), namedNode(TYPE), ENTRY),
                quad(nodeFor(key), TEXT, literal(JSON.stringify([key, text]))),
              ],
        );
        const change = { remove: lacking(held, wanted), add: lacking(wanted, held) };
        if (change.remove.length + change.add.length > 0) await store.write(change);
      }
    },
    async *scan() {
      const all = { members: { classes: [ENTRY.value] }, listPredicates: [], where: [], order: [], offset: 0 };
      for (let last: Node | undefined; ; ) {
        const cursor = last ? { from: { keys: [], node: last } } : {};
        const { nodes, quads } = await store.select({ ...all, limit: 1000, cursor }, []);
        last = nodes.at(-1);
        if (!last) return;
        yield entriesIn(quads);
      }
    },
  };
}

function lacking(quads: readonly Quad[], others: readonly Quad[]): Quad[] {
  const keyOf = ({ subject, object }: Quad): string => `${subject.value} ${object.value}`;
  const keys = new Set(others.map(keyOf));
  return quads.filter((each) => !keys.has(keyOf(each)));
}
