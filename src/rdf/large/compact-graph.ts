// A graph of millions of triples, held as numbers and ordered by subject and then by predicate.
import { ensure } from "../../jsonapi/json.ts";
import type { CompactGraph, Statements, Subjects } from "../graph.ts";
import { keyOf, type Node, nodeOf, type Value } from "../terms.ts";
import { NumberColumn, sortByKey } from "./columns.ts";
import type { Names, TermTable } from "./term-table.ts";

/** Triples in the order that they came: the numbers of each subject and predicate, and the code of each object. */
interface TripleColumns {
  readonly subjects: NumberColumn;
  readonly predicates: NumberColumn;
  readonly objects: NumberColumn;
}

/** A group is the distinct objects of one subject and one predicate. All keeps the order of its first mention. */
interface TripleIndex {
  /** The numbers of the nodes that are subjects. */
  readonly subjects: Uint32Array;
  /** By the number of a node, its first group. Its groups end where those of the next number start. */
  readonly firstGroup: Uint32Array;
  /** By group, its predicate and its first object. */
  readonly predicates: Uint32Array;
  readonly firstObject: Uint32Array;
  readonly objects: Uint32Array;
}

/** Orders triples, and drops those that are repeated. */
export function indexTriples(triples: TripleColumns, terms: TermTable, predicateCount: number): TripleIndex {
  const nodeCount = terms.nodes.all.length;
  const bySubject = sortByKey(triples.subjects.view(), nodeCount);
  const firstGroup = new Uint32Array(nodeCount + 1);
  const predicates = new NumberColumn();
  const groups = new Uint32Array(triples.subjects.length);
  const latestGroup = new Int32Array(predicateCount).fill(-1);
  for (let node = 0; node < nodeCount; node++) {
    const first = predicates.length;
    for (let at = bySubject.starts[node] ?? 0; at < (bySubject.starts[node + 1] ?? 0); at++) {
      const predicate = triples.predicates.get(bySubject.order[at] ?? 0);
      if ((latestGroup[predicate] ?? -1) < first) latestGroup[predicate] = predicates.add(predicate);
      groups[at] = latestGroup[predicate] ?? 0;
    }
    firstGroup[node + 1] = predicates.length;
  }
  const { order, starts: firstObject } = sortByKey(groups, predicates.length);
  const objects = order.map((at) => triples.objects.get(bySubject.order[at] ?? 0));
  return {
    subjects: distinctNumbers(triples.subjects.view(), nodeCount),
    firstGroup,
    predicates: predicates.view(),
    firstObject,
    objects: dropRepeats(objects, firstObject, terms),
  };
}

function distinctNumbers(numbers: Uint32Array, count: number): Uint32Array {
  const seen = new Uint8Array(count);
  const distinct = new NumberColumn();
  for (let at = 0; at < numbers.length; at++) {
    const number = numbers[at] ?? 0;
    if (seen[number] === 0) distinct.add(number);
    seen[number] = 1;
  }
  return distinct.view();
}

/** Closes up the objects in place, and moves the start of each group to match. */
function dropRepeats(objects: Uint32Array, starts: Uint32Array, terms: TermTable): Uint32Array {
  let kept = 0;
  for (let group = 0; group < starts.length - 1; group++) {
    const start = starts[group] ?? 0;
    const end = starts[group + 1] ?? 0;
    const seen = end - start > 1 ? new Set<number | string>() : undefined;
    starts[group] = kept;
    for (let at = start; at < end; at++) {
      const code = objects[at] ?? 0;
      if (seen) {
        // Equal nodes have one code, but equal literals do not.
        const key = code % 2 === 0 ? code : keyOf(terms.get(code));
        if (seen.has(key)) continue;
        seen.add(key);
      }
      objects[kept++] = code;
    }
  }
  starts[starts.length - 1] = kept;
  return objects.subarray(0, kept);
}

/** The number of triples of the subject that has most. */
export function mostValuesOfOneNode({ firstGroup, firstObject }: TripleIndex): number {
  const startOf = (node: number): number => firstObject[firstGroup[node] ?? 0] ?? 0;
  let most = 0;
  for (let node = 0; node < firstGroup.length - 1; node++) most = Math.max(most, startOf(node + 1) - startOf(node));
  return most;
}

/** The links into each node. Those of the node `n` stand from `starts[n]` up to `starts[n + 1]`. */
interface InboundIndex {
  readonly starts: Uint32Array;
  readonly subjects: Uint32Array;
  readonly predicates: Uint32Array;
}

/** Orders the links of a graph by their targets. */
function indexInbound(index: TripleIndex): InboundIndex {
  const { firstGroup, firstObject, objects } = index;
  const subjects = new NumberColumn();
  const predicates = new NumberColumn();
  const targets = new NumberColumn();
  for (const subject of index.subjects) {
    for (let group = firstGroup[subject] ?? 0; group < (firstGroup[subject + 1] ?? 0); group++) {
      for (let at = firstObject[group] ?? 0; at < (firstObject[group + 1] ?? 0); at++) {
        const code = objects[at] ?? 0;
        if (code % 2 === 1) continue;
        subjects.add(subject);
        predicates.add(index.predicates[group] ?? 0);
        targets.add(code / 2);
      }
    }
  }
  const { order, starts } = sortByKey(targets.view(), firstGroup.length - 1);
  return { starts, subjects: order.map((at) => subjects.get(at)), predicates: order.map((at) => predicates.get(at)) };
}

// Those numbers behind the same interface as a small graph. Terms are made only when they are looked at.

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
