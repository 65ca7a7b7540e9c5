// Operations on a store, all or none: edit a draft, loading what that turns out to need, then write the difference.
import type { Schema } from "../rdf/schema.ts";
import type { Bounds, Change, Store } from "../store/contract.ts";
import { createDraft } from "./draft.ts";
import { edit } from "./edit.ts";
import type { Editor } from "./editor.ts";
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
  /**
   * Gives what a function makes of the draft. If the function looks at something that is not loaded, its result is
   * thrown away, and it runs again once that is there. So it should do nothing but compute.
   */
  read<Result>(look: (editor: Editor) => Result): Promise<Result>;
  /** Works out what an operation would do, and leaves the draft as it is. */
  propose(operation: Operation): Promise<Proposal>;
  apply(operations: readonly Operation[]): Promise<void>;
  /** Takes back every edit, and keeps what has been loaded. */
  reset(): void;
  /** The difference between the store and the draft. */
  change(): Change;
  /** Writes the edits to the store, and gives them. */
  commit(): Promise<Change>;
}

/** Starts a transaction. `languages` are those that its writer reads, best first. */
export function beginTransaction(
  schema: Schema,
  store: Store,
  languages: readonly string[],
  bounds: Bounds = {},
): Transaction {
  const excerpt = createExcerpt(schema, store, bounds);
  const graph = createDraft(excerpt);
  const editsLists = store.abilities?.includes("listEdits") ?? false;

  async function read<Result>(look: (editor: Editor) => Result): Promise<Result> {
    const position = graph.position();
    for (;;) {
      try {
        const result = look({ schema, graph, languages, sorted: true, editsLists, effects: [] });
        if (!graph.incomplete) return result;
      } catch (error) {
        if (!graph.incomplete) throw error;
      }
      graph.undoTo(position);
      await excerpt.load();
    }
  }

  return {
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
    reset: () => void graph.undoTo(0),
    change: graph.change,
    async commit() {
      const change = graph.change();
      if (change.add.length + change.remove.length > 0) await store.write(change, bounds);
      return change;
    },
  };
}
