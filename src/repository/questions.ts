// Gathers what is to be asked of a store, so that many questions take few reads.

import { ensure } from "../jsonapi/json.ts";
import { nodeOf } from "../rdf/terms.ts";
import type { CompleteStore } from "../store/complete.ts";
import type { Bounds, GraphLink } from "../store/contract.ts";
import { createTripleSet, type TripleSet } from "./triple-set.ts";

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
