// Operations on a store, all or none: edit a draft, loading what that turns out to need, then write the difference.

import { JsonApiError } from "../jsonapi/error.ts";
import type { Type } from "../metatype/model.ts";
import type { Graph } from "../rdf/graph.ts";
import type { GraphReader } from "../rdf/mapping/read-property.ts";
import type { Schema } from "../rdf/mapping/schema.ts";
import type { CompleteStore } from "../store/complete.ts";
import type { Bounds, Change } from "../store/contract.ts";
import { writeConflict } from "../store/failures.ts";
import { createDraft } from "./draft.ts";
import { type Editor, edit } from "./edit.ts";
import { createExcerpt } from "./excerpt.ts";
import type { Effect, Operation } from "./operations.ts";

/** What an operation would do. */
export interface Proposal {
  readonly effects: readonly Effect[];
  /** Makes the edit. No other may have been made since it was proposed. */
  accept(): void;
}

/** A draft of a store. Its calls must follow one another, and not overlap. */
export interface Transaction {
  readonly store: CompleteStore;
  /**
   * Gives what a function makes of the draft. If the function looks at something that is not loaded, its result is
   * thrown away, and it runs again once that is there. So it should do nothing but compute.
   */
  read<Result>(look: (editor: Editor) => Result): Promise<Result>;
  /** Works out what an operation would do, and leaves the draft as it is. */
  propose(operation: Operation): Promise<Proposal>;
  apply(operations: readonly Operation[]): Promise<void>;
  /** Runs a function only to load what it looks at. Its edits are taken back, and the change assumes none of it. */
  rehearse(look: (editor: Editor) => void): Promise<void>;
  /** Takes back every edit, and keeps what has been loaded. */
  reset(): void;
  /** The difference between the store and the draft. */
  change(): Change;
  /** Writes the edits to the store, unless another writer has changed what they were made from, and gives them. */
  commit(): Promise<Change>;
  /**
   * Ends the transaction with an error. Its reads were made at several moments, so together they may show a state that
   * never was. A refusal therefore stands only if all that was read still holds, and is a conflict otherwise.
   */
  abort(error: unknown): Promise<never>;
}

/** Ends a function that `read` runs, if it has asked for more. Call it before code that should not see half of the data. */
export function stopIfIncomplete({ graph }: Pick<GraphReader, "graph">): void {
  if (graph.incomplete) throw INCOMPLETE;
}

const INCOMPLETE = new Error("The draft has more to load.");

/** Who reads and writes in a transaction. */
export interface Viewer extends Pick<GraphReader, "languages" | "mayBorrow"> {
  /** True if a resource does not exist for them. It is given a draft in which everything does. */
  readonly conceals?: ((draft: Editor, node: string, type: Type, graph?: Graph) => boolean) | undefined;
}

/** Starts a transaction. */
export function beginTransaction(
  schema: Schema,
  store: CompleteStore,
  { languages, mayBorrow, conceals }: Viewer,
  bounds: Bounds = {},
): Transaction {
  const excerpt = createExcerpt(schema, store, bounds);
  const graph = createDraft(excerpt, store.editsLists);

  async function read<Result>(look: (editor: Editor) => Result): Promise<Result> {
    const position = graph.position();
    for (;;) {
      try {
        const whole: Editor = {
          schema,
          graph,
          languages,
          sorted: true,
          mayBorrow,
          effects: [],
          waitFor: excerpt.waitFor,
        };
        const result = look(conceals ? { ...whole, conceals: conceals.bind(null, whole) } : whole);
        if (!graph.incomplete) return result;
      } catch (error) {
        if (!graph.incomplete) throw error;
      }
      graph.undoTo(position);
      await excerpt.load();
    }
  }

  const readsHold = (): Promise<boolean> => store.holds(excerpt.assumptions(), bounds);

  return {
    store,
    read,
    propose: (operation) =>
      read((editor) => {
        const position = graph.position();
        edit(editor, operation);
        const revisions = graph.undoTo(position);
        return { effects: editor.effects, accept: () => graph.redo(revisions) };
      }),
    apply: (operations) =>
      read((editor) => {
        for (const operation of operations) edit(editor, operation);
      }),
    async rehearse(look) {
      await read(look);
      graph.undoTo(0);
      excerpt.forgetLooks();
    },
    reset() {
      graph.undoTo(0);
    },
    change: graph.change,
    async commit() {
      const change = graph.change();
      if (change.add.length + change.remove.length > 0)
        await store.write({ ...change, assumes: excerpt.assumptions() }, bounds);
      else if (!(await readsHold())) throw writeConflict();
      return change;
    },
    async abort(error) {
      const isRefusal = error instanceof JsonApiError && error.status < 500;
      throw isRefusal && !(await readsHold()) ? writeConflict() : error;
    },
  };
}
