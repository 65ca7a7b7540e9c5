import type { Quad_Graph } from "@rdfjs/types";
import { fail } from "../jsonapi/error.ts";
import { ensure, hasMember } from "../jsonapi/json.ts";
import { checkNames } from "../jsonapi/typos.ts";
import { type Metatypes, modelOf } from "../metatype/define.ts";
import { toIri } from "../metatype/ids.ts";
import type { Context, Model } from "../metatype/model.ts";
import { heldValue } from "../metatype/records.ts";
import { contextOf } from "../metatype/route.ts";
import type { LooseShapes, Shapes, TypeContext } from "../metatype/static/records.ts";
import { asPulled, inStatedLanguage } from "../rdf/languages.ts";
import { type Schema, schemaOf } from "../rdf/mapping/schema.ts";
import { statementsOf, type WalkOptions } from "../rdf/mapping/statements.ts";
import { storedId } from "../rdf/mapping/stored-ids.ts";
import { blankNode, defaultGraph, idOf, isNode, type Node, nodeOf, type Value } from "../rdf/terms.ts";
import { findIds, keyOfId } from "../repository/find-ids.ts";
import type { FieldOperation, Statement } from "../repository/operations.ts";
import { type SharedLock, withRetries } from "../repository/retry.ts";
import { beginTransaction, type Transaction } from "../repository/transaction.ts";
import { completeStore } from "../store/complete.ts";
import type { Change, Store } from "../store/contract.ts";
import { lockOf } from "../store/lock.ts";
import { rdfjsStore } from "../store/rdfjs/index.ts";
import type { RdfjsSource } from "../store/rdfjs/source.ts";
import { isPartOnly } from "./partial.ts";

/** The options of `upsert`. */
export interface UpsertOptions<S extends Shapes = LooseShapes, Name extends keyof S = keyof S> extends WalkOptions {
  /** The type of records that state none. */
  type?: TypeContext<Name>;
  /** The graph to write to, in an RDF/JS store. By default, the default graph. */
  graph?: Quad_Graph | string;
  /** Goes in front of each blank node's label, so that those of two sources stay apart. */
  scope?: string;
  /** The lock that the store's other writers take, as for `createHandler`. */
  lock?: SharedLock;
  signal?: AbortSignal;
}

/** How many triples an upsert has added and removed. */
export interface Upserted {
  added: number;
  removed: number;
}

/** Upserts go one at a time. Their turn is not the store's own lock, which each read and write takes. */
const turns = new WeakMap<object, object>();

/**
 * Writes records, and all that they reach, into a store, whole or not at all. It replaces just the
 * fields that they speak of: an absent one stays as it is, and `null` or `[]` clears.
 *
 * @example
 * ```ts
 * import { Store } from "n3";
 *
 * const store = new Store();
 * await upsert(metatypes, store, { type: "people", id: "9", name: "Ada" });
 * console.log(await upsert(metatypes, store, { type: "people", id: "9", name: "A. L." })); // → { added: 1, removed: 1 }
 * ```
 */
export function upsert<S extends Shapes, Name extends keyof S = keyof S>(
  metatypes: Metatypes<S>,
  store: Store | RdfjsSource,
  data: NoInfer<S[Name]["input"]> | readonly NoInfer<S[Name]["input"]>[] | null | undefined,
  options?: UpsertOptions<NoInfer<S>, Name>,
): Promise<Upserted>;
export async function upsert(
  metatypes: Metatypes,
  target: Store | RdfjsSource,
  data: unknown,
  options: Omit<UpsertOptions, "type"> & { type?: unknown } = {},
): Promise<Upserted> {
  const model = modelOf(metatypes);
  checkNames(options, "type graph scope lock signal context onWarning verbatim");
  const store = storeOf(target, options.graph);
  const operations = operationsOf(model, data, contextOf(model, options.type), options);
  return inTransaction(model, { ...options, target, store }, [], async (transaction) => {
    const settled = await withStoredNodes(schemaOf(model), transaction, operations, options.signal);
    await transaction.apply(classesFirstAndLast(settled));
    return transaction.commit();
  });
}

/** The operations that write records, resource by resource. `languageOf` gives that of a node's texts, if it is known. */
export function operationsOf(
  model: Model,
  data: unknown,
  context: Context,
  options: WalkOptions & { scope?: string | undefined },
  languageOf?: (node: string) => string | undefined,
): Statement[] {
  const { scope } = options;
  const scoped = <Term extends Value>(term: Term): Term | Node =>
    scope && term.termType === "BlankNode" ? blankNode(scope + term.value) : term;
  const operations: Statement[] = [];
  statementsOf(model, data, context, options, {
    onClass: (node, iri) => operations.push({ kind: "create", node: idOf(scoped(node)), class: iri }),
    onField(node, type, property, given, record) {
      // A part of a relationship may add, but not remove.
      // An id that is only a guess from the IRI may not take the place of a stored one either.
      const isPart =
        property === type.idProperty ? record.$id === undefined : property.many && isPartOnly(record, property);
      const kind = isPart ? "add" : "replace";
      const values = given.some(({ termType }) => termType === "BlankNode") ? given.map(scoped) : given;
      const language = languageOf?.(idOf(node));
      const operation = { kind, node: idOf(scoped(node)), type, property, values, language } as const;
      operations.push(
        language === undefined ? operation : asPulled(inStatedLanguage(operation, heldValue(record, property))),
      );
    },
  });
  return operations;
}

/** The classes come again at the end, since a property on `rdf:type` may have taken one away. */
export function classesFirstAndLast(operations: readonly Statement[]): Statement[] {
  const classes = operations.filter(({ kind }) => kind === "create");
  return [...classes, ...operations.filter(({ kind }) => kind !== "create"), ...classes];
}

/** Where a write goes. */
export interface Destination {
  /** What the caller gave. */
  readonly target: object;
  readonly store: Store;
  readonly lock?: SharedLock | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** Runs a write in its turn, and again if another writer gets in its way. */
export function inTransaction(
  model: Model,
  { target, store, lock, signal }: Destination,
  languages: readonly string[],
  write: (transaction: Transaction) => Promise<Change>,
): Promise<Upserted> {
  const turn = ensure(turns, target, () => ({}));
  const schema = schemaOf(model);
  const complete = completeStore(store, schema.nodePredicates);
  const attempt = async (): Promise<Upserted> => {
    // Records are stored field by field as they are, so no field stands in for another.
    const viewer = { languages, mayBorrow: () => false };
    const { add, remove } = await write(beginTransaction(schema, complete, viewer, { signal }));
    return { added: add.length, removed: remove.length };
  };
  return lockOf(turn).exclusive(() => withRetries({ lock }, attempt));
}

/** One of our stores for what the caller gave. */
export function storeOf(target: Store | RdfjsSource, graph: Quad_Graph | string | undefined): Store {
  if (!hasMember(target, "select")) return rdfjsStore(target as RdfjsSource, { graph: graph ?? defaultGraph() }); // It is not one of ours.
  if (graph !== undefined)
    fail("invalid-option", "This store has its graph already. Name it where the store is made.", {
      parameter: "graph",
    });
  return target as Store;
}

function statesId(statement: Statement): statement is FieldOperation {
  return statement.kind !== "create" && statement.property === statement.type.idProperty;
}

/**
 * Fits an upsert to the ids that its store has, for the types with an `idPredicate`. A record whose IRI was only made
 * from its id goes to the node that has that id. An id that was only made from an IRI is left out if the node has one.
 */
async function withStoredNodes(
  schema: Schema,

  transaction: Transaction,
  statements: readonly Statement[],
  signal: AbortSignal | undefined,
): Promise<readonly Statement[]> {
  if (!schema.hasStoredIds) return statements;
  const ids = statements.filter(statesId).map((statement) => ({ ...statement, id: statement.values[0]?.value ?? "" }));
  const { named, guessed } = await transaction.read(({ graph }) => {
    const named = new Set(
      ids.filter(({ node, type }) => storedId(graph, node, type) !== undefined).map(({ node }) => node),
    );
    return { named, guessed: ids.filter(({ node, type, id }) => !named.has(node) && node === toIri(type.base, id)) };
  });
  const { nodes: found } = await findIds(schema, transaction.store, guessed, { signal });
  const moves = new Map(guessed.map((each) => [each.node, found.get(keyOfId(each)) ?? each.node]));
  const moved = (node: string): string => moves.get(node) ?? node;
  return statements.flatMap((statement): Statement[] => {
    const node = moved(statement.node);
    if (statement.kind === "create") return [{ ...statement, node }];
    if (statesId(statement) && statement.kind === "add" && named.has(node)) return [];
    const values = statement.values.map((value) =>
      isNode(value) && moves.has(idOf(value)) ? nodeOf(moved(idOf(value))) : value,
    );
    return [{ ...statement, node, values }];
  });
}
