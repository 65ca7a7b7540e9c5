// What a transaction has learnt of its store, and the questions that teach it more.
import { ensure } from "../jsonapi/json.ts";
import { isBlank } from "../metatype/ids.ts";
import type { Schema } from "../rdf/mapping/schema.ts";
import { FIRST, idOf, isNode, NIL, nodeOf, REST, type Triple, TYPE, type Value } from "../rdf/terms.ts";
import type { CompleteStore } from "../store/complete.ts";
import type { Bounds, GraphLink } from "../store/contract.ts";
import { createTripleSet, type TripleSet, toQuad } from "./triple-set.ts";

/** By predicate, then by node. */
type BySlot<Entry> = Map<string, Map<string, Entry>>;

/** The answers so far. The first answer to a question stands, since another result may give blank nodes other labels. */
export interface Knowledge {
  readonly schema: Schema;
  /** The triples from a node, those to it, and the nodes whose lists hold it. */
  readonly outgoing: BySlot<readonly Triple[]>;
  readonly incoming: BySlot<readonly Triple[]>;
  readonly listOwners: BySlot<readonly string[]>;
  /** The `rdf:first` triples that hold each item. */
  readonly cellsHolding: Map<string, readonly Triple[]>;
  /** The cells that the draft has made. */
  readonly newCells: Set<string>;
  /** All the predicates of a node. */
  readonly predicates: Map<string, readonly string[]>;
  readonly present: TripleSet;
  readonly absent: TripleSet;
  /** Each list: the triple that holds its head, then those of its cells. */
  readonly lists: Triple[][];
  /** The triples that point to each cell. */
  readonly references: Map<string, readonly Triple[]>;

  /** Slots that hold a blank node, which may start a list though the description does not say so. */
  readonly possibleLists: BySlot<true>;
  /** A store may have no way to be asked about a blank node. Then what it has said in passing is all there is. */
  readonly aboutBlanks: TripleSet;
}

/** Starts with nothing known. */
export function createKnowledge(schema: Schema): Knowledge {
  return {
    schema,
    outgoing: new Map(),
    incoming: new Map(),
    listOwners: new Map(),
    cellsHolding: new Map(),
    newCells: new Set(),
    predicates: new Map(),
    present: createTripleSet(),
    absent: createTripleSet(),
    lists: [],
    references: new Map(),

    possibleLists: new Map(),
    aboutBlanks: createTripleSet(),
  };
}

/** The entries for one predicate, by node. */
export function entriesOn<Entry>(slots: BySlot<Entry>, predicate: string): Map<string, Entry> {
  return ensure(slots, predicate, () => new Map());
}

/** True if a slot must be loaded with the cells of its lists. */
export function mayHoldList({ schema, possibleLists }: Knowledge, node: string, predicate: string): boolean {
  return schema.listPredicates.has(predicate) || entriesOn(possibleLists, predicate).has(node);
}

function learnSlot(known: Knowledge, result: TripleSet, node: string, predicate: string): readonly Triple[] {
  return ensure(entriesOn(known.outgoing, predicate), node, () => {
    const triples = (isBlank(node) ? known.aboutBlanks : result).from(node, predicate);
    triples.forEach(known.present.add);
    return triples;
  });
}

function learnClasses(known: Knowledge, result: TripleSet, values: readonly Value[]): void {
  for (const value of values) if (isNode(value)) learnSlot(known, result, idOf(value), TYPE);
}

function learnLists(known: Knowledge, result: TripleSet, owner: string, predicate: string): void {
  if (entriesOn(known.outgoing, predicate).has(owner)) return;
  for (const holder of learnSlot(known, result, owner, predicate)) {
    const list = [holder];
    // A set's iterator also visits what is added on the way.
    const cells = new Set(isNode(holder.object) ? [idOf(holder.object)] : []);
    for (const cell of cells) {
      const triples = cell === NIL ? [] : [FIRST, REST].flatMap((each) => learnSlot(known, result, cell, each));
      if (triples.length > 0 && !known.references.has(cell)) known.references.set(cell, result.to(cell));
      for (const triple of triples) {
        list.push(triple);
        if (triple.predicate === REST && isNode(triple.object)) cells.add(idOf(triple.object));
      }
    }
    if (list.length > 1) known.lists.push(list);
    learnClasses(
      known,
      result,
      list.filter((triple) => triple.predicate !== REST).map(({ object }) => object),
    );
  }
}

const inverseOf = (predicate: string): GraphLink => ({ predicate, inverse: true, list: false });

const listOn = (predicate: string): GraphLink => ({ predicate, inverse: false, list: true, references: true });

/** What are a node's values on a predicate, with their classes? */
export function valuesQuestion(known: Knowledge, predicate: string): Question {
  const isLink = known.schema.linkPredicates.has(predicate);
  return {
    links: () => (isLink ? [{ predicate, inverse: false, list: false }] : []),
    predicates: [predicate],
    answer(result, node) {
      if (entriesOn(known.outgoing, predicate).has(node)) return;
      const values = learnSlot(known, result, node, predicate).map(({ object }) => object);
      if (isLink) learnClasses(known, result, values);
    },
  };
}

/** The same, with the cells of any list among them. */
export function listQuestion(known: Knowledge, predicate: string): Question {
  return {
    links: () => [listOn(predicate)],
    predicates: [predicate],
    answer: (result, node) => learnLists(known, result, node, predicate),
  };
}

/** Which nodes have this one as a value on a predicate, and what are their classes? */
export function holdersQuestion(known: Knowledge, predicate: string): Question {
  return {
    links: () => [inverseOf(predicate)],
    predicates: [],
    answer(result, node) {
      const triples = result.to(node, predicate);
      entriesOn(known.incoming, predicate).set(node, triples);
      triples.forEach(known.present.add);
      learnClasses(
        known,
        result,
        triples.map(({ subject }) => subject),
      );
    },
  };
}

/** Which of some triples are there? */
export function triplesQuestion(known: Knowledge, predicate: string, wanted: TripleSet): Question {
  return {
    links: () => [{ predicate, inverse: false, list: false, only: wanted.all().map(toQuad) }],
    predicates: [],
    answer(result, node) {
      for (const triple of wanted.from(node)) (result.has(triple) ? known.present : known.absent).add(triple);
    },
  };
}

/** What are all the triples of a node? */
export function wholeNodeQuestion(known: Knowledge): Question {
  return {
    links: () => [],
    predicates: undefined,
    answer(result, node) {
      const triples = (isBlank(node) ? known.aboutBlanks : result).from(node);
      const predicates = [...new Set(triples.map(({ predicate }) => predicate))];
      known.predicates.set(node, predicates);
      for (const { predicate, object } of triples)
        if (object.termType === "BlankNode") entriesOn(known.possibleLists, predicate).set(node, true);
      for (const predicate of predicates)
        if (!mayHoldList(known, node, predicate)) learnSlot(known, result, node, predicate);
    },
  };
}

/** Which nodes have a list with this item on a predicate? */
export function ownersQuestion(known: Knowledge, predicate: string): Question {
  return {
    links: () => [
      { predicate, inverse: true, list: true, next: [listOn(predicate)] },
      // The change will assume that no other cell holds the item, so those of lists on other predicates are read too.
      inverseOf(FIRST),
      // The item's own list may share cells with theirs, and only one result is sure to give those the same labels.
      listOn(predicate),
    ],
    predicates: [predicate],
    answer(result, item) {
      const owners = ownersOfCells(result.to(item, FIRST), predicate, result.to);
      entriesOn(known.listOwners, predicate).set(item, owners);
      known.cellsHolding.set(item, result.to(item, FIRST));
      for (const owner of owners) {
        learnSlot(known, result, owner, TYPE);
        learnLists(known, result, owner, predicate);
      }
      learnLists(known, result, item, predicate);
    },
  };
}

/** Walks back from the triples that hold an item to the nodes that have those lists on a predicate. */
export function ownersOfCells(
  firsts: readonly Triple[],
  predicate: string,
  referencesTo: (cell: string) => readonly Triple[],
): string[] {
  const cells = new Set(firsts.map(({ subject }) => idOf(subject)));
  const owners = new Set<string>();
  for (const cell of cells) {
    for (const reference of referencesTo(cell)) {
      if (reference.predicate === REST) cells.add(idOf(reference.subject));
      if (reference.predicate === predicate) owners.add(idOf(reference.subject));
    }
  }
  return [...owners];
}

// Gathers what is to be asked of a store, so that many questions take few reads.

/** Something to find out about each of some nodes. */
export interface Question {
  /** The links that it needs. This is called when the read is made. */
  links(): readonly GraphLink[];
  /** The predicates that it needs of the node's own triples. Without any list, it needs them all. */
  readonly predicates: readonly string[] | undefined;
  /** Takes the answer for one node out of what the store gave. */
  answer(result: TripleSet, node: string): void;
}

/** The questions that are open. */
export interface Questions {
  /** Notes a question for a node. `name` tells one question from another, and `create` is called once for each. */
  ask(name: string, node: string, create: () => Question): void;
  isAsked(name: string, node: string): boolean;
  any(): boolean;
  /** Reads the store, and answers them all. `onResult` sees each result first. */
  answerAll(onResult: (result: TripleSet) => void): Promise<void>;
}

/** Starts with no question. */
export function createQuestions(store: CompleteStore, bounds: Bounds): Questions {
  const open = new Map<string, { question: Question; nodes: Set<string> }>();
  return {
    ask(name, node, create) {
      ensure(open, name, () => ({ question: create(), nodes: new Set<string>() })).nodes.add(node);
    },
    isAsked: (name, node) => open.get(name)?.nodes.has(node) ?? false,
    any: () => open.size > 0,

    async answerAll(onResult) {
      // Questions about the same nodes share one read.
      const reads = new Map<string, { nodes: string[]; questions: Question[] }>();
      for (const { question, nodes } of open.values())
        ensure(reads, JSON.stringify([...nodes]), () => ({ nodes: [...nodes], questions: [] })).questions.push(
          question,
        );
      open.clear();
      for (const { nodes, questions } of reads.values()) {
        const needsAll = questions.some(({ predicates }) => predicates === undefined);
        const predicates = needsAll ? undefined : [...new Set(questions.flatMap((each) => each.predicates ?? []))];
        const links = questions.flatMap((each) => each.links());
        const result = createTripleSet(await store.read(nodes.map(nodeOf), links, { ...bounds, predicates }));
        onResult(result);
        for (const question of questions) for (const node of nodes) question.answer(result, node);
      }
    },
  };
}
