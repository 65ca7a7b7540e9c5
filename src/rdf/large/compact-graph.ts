// A graph of millions of triples behind the same interface as a small one. Terms are made only when they are looked at.
import { ensure } from "../../jsonapi/json.ts";
import type { CompactGraph, Statements, Subjects } from "../graph.ts";
import { type Node, nodeOf, type Value } from "../terms.ts";
import type { Names, TermTable } from "./term-table.ts";
import { type InboundIndex, indexInbound, type TripleIndex } from "./triple-index.ts";

interface Tables extends TripleIndex {
  readonly terms: TermTable;
  readonly predicateNames: Names;
  /** For each subject with too many predicates to search, its groups by predicate. */
  readonly wide: Map<number, Map<number, number>>;
}

const NONE: readonly Value[] = [];
const MAX_TO_SEARCH = 64;

/** Gives -1 if the node has no such predicate. */
function findGroup({ firstGroup, predicates, predicateNames, wide }: Tables, node: number, name: string): number {
  const predicate = predicateNames.find(name);
  if (predicate < 0) return -1;
  const start = firstGroup[node] ?? 0;
  const end = firstGroup[node + 1] ?? 0;
  if (end - start > MAX_TO_SEARCH) {
    const list = (): Map<number, number> =>
      new Map(Array.from(predicates.subarray(start, end), (each, at) => [each, start + at]));
    // A few nodes are looked at again and again. To remember all would fill the heap.
    if (wide.size > 1000) wide.clear();
    return ensure(wide, node, list).get(predicate) ?? -1;
  }
  for (let group = start; group < end; group++) if (predicates[group] === predicate) return group;
  return -1;
}

function valuesIn({ firstObject, objects, terms }: Tables, group: number): Value[] {
  const start = firstObject[group] ?? 0;
  const values = [terms.get(objects[start] ?? 0)];
  for (let at = start + 1; at < (firstObject[group + 1] ?? 0); at++) values.push(terms.get(objects[at] ?? 0));
  return values;
}

class StoredStatements implements Statements {
  readonly #tables: Tables;
  readonly #node: number;

  constructor(tables: Tables, node: number) {
    this.#tables = tables;
    this.#node = node;
  }

  get size(): number {
    const { firstGroup } = this.#tables;
    return (firstGroup[this.#node + 1] ?? 0) - (firstGroup[this.#node] ?? 0);
  }

  has(predicate: string): boolean {
    return findGroup(this.#tables, this.#node, predicate) >= 0;
  }

  get(predicate: string): readonly Value[] | undefined {
    const group = findGroup(this.#tables, this.#node, predicate);
    return group < 0 ? undefined : valuesIn(this.#tables, group);
  }

  keys(): string[] {
    return this.#mapGroups((group) => this.#predicateOf(group));
  }

  values(): Value[][] {
    return this.#mapGroups((group) => valuesIn(this.#tables, group));
  }

  [Symbol.iterator](): Iterator<[string, Value[]]> {
    return this.#mapGroups((group): [string, Value[]] => [
      this.#predicateOf(group),
      valuesIn(this.#tables, group),
    ]).values();
  }

  #predicateOf(group: number): string {
    return this.#tables.predicateNames.all[this.#tables.predicates[group] ?? 0] ?? "";
  }

  #mapGroups<Item>(make: (group: number) => Item): Item[] {
    const { firstGroup } = this.#tables;
    const items: Item[] = [];
    for (let group = firstGroup[this.#node] ?? 0; group < (firstGroup[this.#node + 1] ?? 0); group++)
      items.push(make(group));
    return items;
  }
}

/** Looks at indexed triples as a graph. */
export function compactGraph(index: TripleIndex, terms: TermTable, predicateNames: Names): CompactGraph {
  const tables: Tables = { ...index, terms, predicateNames, wide: new Map() };
  const ids = terms.nodes.all;
  const numberOf = (node: string): number => terms.nodes.find(node);
  const about = (node: string): Statements | undefined => {
    const number = numberOf(node);
    const isSubject = number >= 0 && index.firstGroup[number] !== index.firstGroup[number + 1];
    return isSubject ? new StoredStatements(tables, number) : undefined;
  };
  function* mapSubjects<Item>(make: (id: string, number: number) => Item): Generator<Item, void> {
    for (const number of index.subjects) yield make(ids[number] ?? "", number);
  }
  const subjects: Subjects = {
    keys: () => mapSubjects((id) => id),
    values: () => mapSubjects((_, number) => new StoredStatements(tables, number)),
    [Symbol.iterator]: () => mapSubjects((id, number) => [id, new StoredStatements(tables, number)]),
  };
  let inbound: InboundIndex | undefined;
  return {
    subjects,
    nodeCount: ids.length,
    numberOf,
    about,
    valuesOf(node, predicate) {
      const number = numberOf(node);
      const group = number < 0 ? -1 : findGroup(tables, number, predicate);
      return group < 0 ? NONE : valuesIn(tables, group);
    },
    linkingTo(name, node) {
      inbound ??= indexInbound(index);
      const predicate = predicateNames.find(name);
      const number = numberOf(node);
      const sources: Node[] = [];
      for (let at = inbound.starts[number] ?? 0; at < (inbound.starts[number + 1] ?? 0); at++)
        if (inbound.predicates[at] === predicate) sources.push(nodeOf(ids[inbound.subjects[at] ?? 0] ?? ""));
      return sources;
    },
  };
}
