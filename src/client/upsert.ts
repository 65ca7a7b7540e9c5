import type { Quad_Graph } from "@rdfjs/types";
import { checkNames, fail } from "../jsonapi/error.ts";
import { isObject, type Members, own } from "../jsonapi/json.ts";
import { type Metatypes, modelOf } from "../metatype/define.ts";
import type { Property } from "../metatype/model.ts";
import { contextOf } from "../metatype/route.ts";
import type { LooseShapes, Shapes, TypeContext } from "../metatype/static.ts";
import { schemaOf } from "../rdf/classes.ts";
import { holdingOf, type Slot } from "../rdf/read-property.ts";
import { statementsOf, type WalkOptions } from "../rdf/statements.ts";
import {
  blankNode,
  defaultGraph,
  distinct,
  freshNodes,
  idOf,
  keyOf,
  type Node,
  namedNode,
  TYPE,
  type Value,
} from "../rdf/terms.ts";
import type { Store } from "../store/contract.ts";
import { createDraft } from "../store/draft.ts";
import { setField } from "../store/edit.ts";
import { loadForEdit } from "../store/load.ts";
import { lockOf } from "../store/lock.ts";
import { edgeOf } from "../store/plan.ts";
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
  checkNames(options, "type graph scope signal context onWarning verbatim");
  const schema = schemaOf(model);
  const store = storeOf(target, options.graph);
  const { scope, signal } = options;
  const scoped = <Term extends Value>(term: Term): Term | Node =>
    scope && term.termType === "BlankNode" ? blankNode(scope + term.value) : term;
  const classes: [Node, string][] = [];
  const fields: (Slot & { values: Value[]; partial: boolean })[] = [];
  statementsOf(model, data, contextOf(model, options.type), options, {
    onClass: (node, iri) => classes.push([scoped(node), iri]),
    onField: (node, type, property, values, record) =>
      fields.push({
        node: idOf(scoped(node)),
        type,
        property,
        values: values.map(scoped),
        partial: isPartial(record, property),
      }),
  });
  const properties = [...new Set(fields.map(({ property }) => property))];
  const touched = {
    subjects: [...classes.map(([node]) => idOf(node)), ...fields.map(({ node }) => node)],
    links: properties.filter(({ kind, ordered }) => kind === "relationship" || ordered).map(edgeOf),
    targets: fields
      .filter(({ property }) => property.kind === "relationship")
      .map(({ property, values }) => ({ property, nodes: values.map(idOf) })),
  };

  const turn = turns.get(target) ?? {};
  turns.set(target, turn);
  return lockOf(turn).exclusive(async () => {
    const graph = createDraft(
      await loadForEdit(schema, touched, (nodes, links) => store.read(nodes, links, { signal })),
    );
    const editor = { schema, graph, languages: [], fresh: freshNodes() };
    const addClasses = (): void => {
      for (const [node, iri] of classes) graph.add(node, TYPE, namedNode(iri));
    };
    addClasses();
    for (const field of fields)
      setField(
        editor,
        field,
        field.partial ? distinct([...holdingOf(editor, field).shown, ...field.values], keyOf) : field.values,
      );
    // A property on `rdf:type` that is empty must not take the type's own class with it.
    addClasses();
    const change = graph.change();
    if (change.add.length + change.remove.length > 0) await store.write(change, { signal });
    return { added: change.add.length, removed: change.remove.length };
  });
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
