// What can be done to a graph, as plain data. The server, atomic operations and `upsert` all speak in these.

import type { Property, Type } from "../metatype/model.ts";
import type { Triple, Value } from "../rdf/terms.ts";

/** Gives a node a class, if there is one to give. */
export interface CreateOperation {
  readonly kind: "create";
  readonly node: string;
  readonly class: string | undefined;
  /** The triples that hold its id, for a type with an `idPredicate`. */
  readonly id?: readonly Triple[] | undefined;
}

/** Removes a node's own triples, and takes it out of every declared relationship. */
export interface DeleteOperation {
  readonly kind: "delete";
  readonly node: string;
  readonly type: Type;
}

/** Changes one field. `add` and `remove` touch only the values that they name. */
export interface FieldOperation {
  readonly kind: "add" | "remove" | "replace";
  readonly node: string;
  readonly type: Type;
  readonly property: Property;
  readonly values: readonly Value[];
  /** The language of the texts, in lower case, if the writer has stated one. */
  readonly language?: string | undefined;
}

/** What records say of one class or one field. */
export type Statement = CreateOperation | FieldOperation;

/** One step of a change. */
export type Operation = CreateOperation | DeleteOperation | FieldOperation;

/** A triple that an operation has added or removed. */
export interface Effect extends Triple {
  readonly gained: boolean;
  /** The object is an item of the list on that predicate. An item that has only moved counts as gained. */
  readonly inList: boolean;
}
