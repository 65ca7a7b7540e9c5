import type { Quad_Graph } from "@rdfjs/types";
import { fail } from "../jsonapi/error.ts";
import { isObject, type Members, own } from "../jsonapi/json.ts";
import { checkNames } from "../jsonapi/slips.ts";
import { type Metatypes, modelOf } from "../metatype/define.ts";
import type { Property } from "../metatype/model.ts";
import { contextOf } from "../metatype/route.ts";
import type { LooseShapes, Shapes, TypeContext } from "../metatype/static.ts";
import { schemaOf } from "../rdf/schema.ts";
import { statementsOf, type WalkOptions } from "../rdf/statements.ts";
import { blankNode, defaultGraph, idOf, type Node, type Value } from "../rdf/terms.ts";
import type { CreateOperation, FieldOperation } from "../repository/operations.ts";
import { type SharedLock, withRetries } from "../repository/retry.ts";
import { beginTransaction } from "../repository/transaction.ts";
import type { Store } from "../store/contract.ts";
import { lockOf } from "../store/lock.ts";
import { rdfjsStore } from "../store/rdfjs/index.ts";
import type { RdfjsSource } from "../store/rdfjs/source.ts";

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
  const { scope, signal } = options;
  const scoped = <Term extends Value>(term: Term): Term | Node =>
    scope && term.termType === "BlankNode" ? blankNode(scope + term.value) : term;
  const classes: CreateOperation[] = [];
  const fields: FieldOperation[] = [];
  statementsOf(model, data, contextOf(model, options.type), options, {
    onClass: (node, iri) => classes.push({ kind: "create", node: idOf(scoped(node)), class: iri }),
    onField(node, type, property, values, record) {
      const kind = property.many && isPartial(record, property) ? "add" : "replace";
      fields.push({ kind, node: idOf(scoped(node)), type, property, values: values.map(scoped) });
    },
  });

  const turn = turns.get(target) ?? {};
  turns.set(target, turn);
  const attempt = async (): Promise<Upserted> => {
    const transaction = beginTransaction(schemaOf(model), store, { languages: [] }, { signal });
    // The classes come again at the end, since a property on `rdf:type` may have taken one away.
    await transaction.apply([...classes, ...fields, ...classes]);
    const { add, remove } = await transaction.commit();
    return { added: add.length, removed: remove.length };
  };
  return lockOf(turn).exclusive(() => withRetries({ lock: options.lock }, attempt));
}

function storeOf(target: Store | RdfjsSource, graph: Quad_Graph | string | undefined): Store {
  if (!("select" in Object(target))) return rdfjsStore(target as RdfjsSource, { graph: graph ?? defaultGraph() }); // It is not one of ours.
  if (graph !== undefined)
    fail("invalid-option", "This store has its graph already. Name it where the store is made.", {
      parameter: "graph",
    });
  return target as Store;
}

/** Linkage with a link to another page is not the whole relationship, so it may add but not remove. */
function isPartial({ $relationships }: Members, { key }: Property): boolean {
  const { links }: Members = Object(isObject($relationships) ? own($relationships, key) : undefined);
  return isObject(links) && Boolean(links.next ?? links.prev);
}
