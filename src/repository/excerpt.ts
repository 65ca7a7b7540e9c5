// The part of a store's graph that has been needed so far. Asked for anything else, it answers "nothing" and notes
// the question. `load` then fetches all of those at once. So no code has to plan what an edit will look at.
import { ensure } from "../jsonapi/json.ts";
import { isBlank } from "../metatype/ids.ts";
import type { Schema } from "../rdf/mapping/schema.ts";
import { FIRST, idOf, isNode, NIL, nodeOf, type Triple } from "../rdf/terms.ts";
import type { CompleteStore } from "../store/complete.ts";
import type { Assumption, Bounds } from "../store/contract.ts";
import {
  createKnowledge,
  createQuestions,
  entriesOn,
  holdersQuestion,
  type Knowledge,
  listQuestion,
  mayHoldList,
  ownersQuestion,
  type Question,
  triplesQuestion,
  valuesQuestion,
  wholeNodeQuestion,
} from "./knowledge.ts";
import { createTripleSet, type TripleSet, toQuad } from "./triple-set.ts";

/** A store's graph, loaded on demand. */
export interface Excerpt {
  from(node: string, predicate: string): readonly Triple[];
  to(node: string, predicate: string): readonly Triple[];
  has(triple: Triple): boolean;
  predicatesOf(node: string): readonly string[];
  /** The nodes whose list on this predicate holds an item. */
  listOwners(predicate: string, item: string): readonly string[];
  /** The triples that point to a cell of a list that has been loaded. Gives nothing for any other node. */
  referencesTo(cell: string): readonly Triple[] | undefined;
  /** Each list that has been loaded: the triple that holds its head, then those of its cells. */
  readonly lists: readonly (readonly Triple[])[];
  /** Notes a cell that has just been made, so that the store is not asked about it. */
  addCell(cell: string): void;
  /** The answers that have been used since the start, or since `forgetLooks`. */
  assumptions(): Assumption[];
  forgetLooks(): void;
  /** Has `load` run a task too, for what must come from elsewhere than the store. */
  waitFor(task: () => Promise<void>): void;
  isIncomplete(): boolean;
  load(): Promise<void>;
}

const NONE: readonly never[] = [];

/** Starts an excerpt that knows nothing. */
export function createExcerpt(schema: Schema, store: CompleteStore, bounds: Bounds): Excerpt {
  const known = createKnowledge(schema);
  const questions = createQuestions(store, bounds);
  const tasks: (() => Promise<void>)[] = [];
  let consulted = createConsulted();
  const wantedTriples = new Map<string, TripleSet>();

  const ask = (name: string, node: string, create: () => Question): readonly never[] => {
    questions.ask(name, node, create);
    return NONE;
  };
  const knownFrom = (node: string, predicate: string): readonly Triple[] | undefined => {
    const isEmpty = node === NIL || known.predicates.get(node)?.includes(predicate) === false;
    return isEmpty ? NONE : entriesOn(known.outgoing, predicate).get(node);
  };
  const askFrom = (node: string, predicate: string): readonly never[] =>
    mayHoldList(known, node, predicate)
      ? ask(`list ${predicate}`, node, () => listQuestion(known, predicate))
      : ask(`from ${predicate}`, node, () => valuesQuestion(known, predicate));

  function has(triple: Triple): boolean {
    const { predicate, object } = triple;
    const subject = idOf(triple.subject);
    consulted.triples.add(triple);
    if (known.present.has(triple)) return true;
    if (known.absent.has(triple) || knownFrom(subject, predicate)) return false;
    if (isNode(object) && entriesOn(known.incoming, predicate).has(idOf(object))) return false;
    if (questions.isAsked(`from ${predicate}`, subject) || questions.isAsked(`to ${predicate}`, idOf(object)))
      return false;
    // A store may match a literal by its value, and may be unable to match a blank node. Their slot tells for sure.
    if (object.termType !== "NamedNode" || isBlank(subject)) {
      askFrom(subject, predicate);
    } else {
      const wanted = ensure(wantedTriples, predicate, createTripleSet);
      wanted.add(triple);
      ask(`has ${predicate}`, subject, () => triplesQuestion(known, predicate, wanted));
    }
    return false;
  }

  return {
    from(node, predicate) {
      consult(consulted.outgoing, node, predicate);
      return knownFrom(node, predicate) ?? askFrom(node, predicate);
    },
    to(node, predicate) {
      consult(consulted.incoming, node, predicate);
      return (
        entriesOn(known.incoming, predicate).get(node) ??
        ask(`to ${predicate}`, node, () => holdersQuestion(known, predicate))
      );
    },
    has,
    predicatesOf(node) {
      consulted.wholeNodes.add(node);
      return known.predicates.get(node) ?? ask("whole", node, () => wholeNodeQuestion(known));
    },
    listOwners(predicate, item) {
      consulted.listItems.add(item);
      return (
        entriesOn(known.listOwners, predicate).get(item) ??
        ask(`owners ${predicate}`, item, () => ownersQuestion(known, predicate))
      );
    },
    referencesTo: (cell) => known.references.get(cell),
    lists: known.lists,
    addCell(cell) {
      known.newCells.add(cell);
      known.predicates.set(cell, NONE);
      known.references.set(cell, NONE);
    },
    assumptions: () => assumptionsOf(known, consulted),
    forgetLooks() {
      consulted = createConsulted();
    },
    waitFor(task) {
      tasks.push(task);
    },
    isIncomplete: () => questions.any() || tasks.length > 0,
    async load() {
      wantedTriples.clear();
      for (const task of tasks.splice(0)) await task();
      await questions.answerAll((result) => {
        for (const triple of result.all()) if (triple.subject.termType === "BlankNode") known.aboutBlanks.add(triple);
      });
    },
  };
}

// What a transaction has looked at. Its change is right only while all of that stays as it was.

/** The questions that have been put to the knowledge. The maps hold nodes by predicate. */
export interface Consulted {
  readonly outgoing: Map<string, Set<string>>;
  readonly incoming: Map<string, Set<string>>;
  readonly wholeNodes: Set<string>;
  readonly listItems: Set<string>;
  readonly triples: TripleSet;
}

/** Starts with none. */
function createConsulted(): Consulted {
  return {
    outgoing: new Map(),
    incoming: new Map(),
    wholeNodes: new Set(),
    listItems: new Set(),
    triples: createTripleSet(),
  };
}

/** Notes a look at the values of a node on a predicate. */
function consult(slots: Map<string, Set<string>>, node: string, predicate: string): void {
  ensure(slots, predicate, () => new Set()).add(node);
}

/** The answers that were used, as a store can check them. None is implied by another. */
function assumptionsOf(
  known: Knowledge,
  { outgoing, incoming, wholeNodes, listItems, triples }: Consulted,
): Assumption[] {
  const assumptions: Assumption[] = [];
  const assume = (pattern: Omit<Assumption, "triples">, found: readonly Triple[] | undefined): void => {
    if (found) assumptions.push({ ...pattern, triples: found.map(toQuad) });
  };
  const from = (node: string, predicate: string): readonly Triple[] | undefined =>
    entriesOn(known.outgoing, predicate).get(node);
  const isCovered = (node: string): boolean => wholeNodes.has(node) || known.newCells.has(node);

  for (const node of wholeNodes) {
    const predicates = known.newCells.has(node) ? undefined : known.predicates.get(node);
    assume(
      { subject: nodeOf(node) },
      predicates?.flatMap((predicate) => from(node, predicate) ?? []),
    );
  }
  for (const [predicate, nodes] of outgoing)
    for (const node of nodes) if (!isCovered(node)) assume({ subject: nodeOf(node), predicate }, from(node, predicate));
  for (const [predicate, nodes] of incoming)
    for (const node of nodes)
      assume({ predicate, object: nodeOf(node) }, entriesOn(known.incoming, predicate).get(node));
  for (const item of listItems) assume({ predicate: FIRST, object: nodeOf(item) }, known.cellsHolding.get(item));
  for (const triple of triples.all()) {
    const { subject, predicate, object } = triple;
    if (!isNode(object) || isCovered(idOf(subject))) continue;
    if (outgoing.get(predicate)?.has(idOf(subject)) || incoming.get(predicate)?.has(idOf(object))) continue;
    assume({ subject, predicate, object }, known.present.has(triple) ? [triple] : []);
  }
  return assumptions;
}
