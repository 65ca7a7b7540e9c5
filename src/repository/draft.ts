// A store's graph with some edits laid over it. Nothing is written until the whole change is known.

import type { EditableGraph } from "../rdf/graph.ts";
import { FIRST, freshNodes, idOf, type Triple } from "../rdf/terms.ts";
import type { Change } from "../store/contract.ts";
import type { Excerpt } from "./excerpt.ts";
import { ownersOfCells } from "./knowledge.ts";
import { createTripleSet, toQuad } from "./triple-set.ts";

/** One triple that a draft has gained or lost. */
export interface Revision {
  readonly triple: Triple;
  readonly present: boolean;
}

/** A graph that remembers how it has been changed. */
export interface Draft extends EditableGraph {
  /** How many revisions there have been. */
  position(): number;
  /** Takes back the revisions after a position, and gives them. */
  undoTo(position: number): Revision[];
  redo(revisions: readonly Revision[]): void;
  /** The difference from the store. A triple that went and came back is no part of it. */
  change(): Change;
}

/** Starts a draft with no edits. */
export function createDraft(excerpt: Excerpt, editsLists: boolean): Draft {
  const added = createTripleSet();
  const removed = createTripleSet();
  const history: Revision[] = [];
  const fresh = freshNodes();

  const record = ({ triple, present }: Revision): void => {
    const [same, opposite] = present ? [added, removed] : [removed, added];
    const undoesEarlier = opposite.delete(triple);
    if (!undoesEarlier) same.add(triple);
  };
  const isPresent = (triple: Triple): boolean => added.has(triple) || (!removed.has(triple) && excerpt.has(triple));
  const revise = (triple: Triple, present: boolean): boolean => {
    if (isPresent(triple) === present) return false;
    draft.redo([{ triple, present }]);
    return true;
  };
  const edited = (stored: readonly Triple[], additions: readonly Triple[]): Triple[] =>
    stored.filter((triple) => !removed.has(triple)).concat(additions);
  const referencesTo = (cell: string): Triple[] => edited(excerpt.referencesTo(cell) ?? [], added.to(cell));

  const draft: Draft = {
    valuesOf: (node, predicate) =>
      edited(excerpt.from(node, predicate), added.from(node, predicate)).map(({ object }) => object),
    linkingTo: (predicate, node) =>
      edited(excerpt.to(node, predicate), added.to(node, predicate)).map(({ subject }) => subject),
    about(node) {
      const predicates = new Set([
        ...excerpt.predicatesOf(node),
        ...added.from(node).map(({ predicate }) => predicate),
      ]);
      const slots = Array.from(predicates, (predicate) => [predicate, draft.valuesOf(node, predicate)] as const);
      const statements = new Map(slots.filter(([, values]) => values.length > 0));
      return statements.size > 0 ? statements : undefined;
    },
    get incomplete() {
      return excerpt.isIncomplete();
    },

    editsLists,
    has: isPresent,
    add: (triple) => revise(triple, true),
    remove: (triple) => revise(triple, false),
    newCell() {
      const node = fresh();
      excerpt.addCell(idOf(node));
      return node;
    },
    listOwners: (predicate, item) => [
      ...new Set([
        ...excerpt.listOwners(predicate, item),
        ...ownersOfCells(added.to(item, FIRST), predicate, referencesTo),
      ]),
    ],
    countReferences: (cell) => excerpt.referencesTo(cell) && referencesTo(cell).length,

    position: () => history.length,
    undoTo(position) {
      const revisions = history.splice(position);
      for (const { triple, present } of revisions.toReversed()) record({ triple, present: !present });
      return revisions;
    },
    redo(revisions) {
      for (const revision of revisions) {
        record(revision);
        history.push(revision);
      }
    },
    change() {
      const lists = excerpt.lists.filter((list) => list.some(removed.has)).flat();
      return {
        remove: removed.all().map(toQuad),
        add: added.all().map(toQuad),
        ...(lists.length > 0 && { lists: lists.map(toQuad) }),
      };
    },
  };
  return draft;
}
