// Finds nodes by the ids that they have stored, through the store's index.

import type { Quad } from "@rdfjs/types";
import { ensure } from "../jsonapi/json.ts";
import { isBlank, isWellFormed } from "../metatype/ids.ts";
import type { Property, Type } from "../metatype/model.ts";
import { keyOfEdges } from "../rdf/binding/binding.ts";
import { edgesOf, predicatesOf } from "../rdf/binding/index.ts";
import { type Graph, indexQuads } from "../rdf/graph.ts";
import { declaredTypes } from "../rdf/mapping/node-type.ts";
import type { Schema } from "../rdf/mapping/schema.ts";
import { storedIds } from "../rdf/mapping/stored-ids.ts";
import { idOf, literal, TYPE } from "../rdf/terms.ts";
import type { CompleteStore } from "../store/complete.ts";
import type { Bounds, Selection } from "../store/contract.ts";

/** A wire id, with the type that it was given with. */
export interface TypedId {
  readonly type: Type;
  readonly id: string;
}

/** How many ids one query asks for. */
const BATCH = 500;

/** Types related by `extends` share their ids. */
export function keyOfId({ type, id }: TypedId): string {
  return `${type.family} ${id}`;
}

/** What a look-up has found. */
export interface FoundIds {
  /** The node of each id that has one, by `keyOfId`. Of several, one with a class comes first, and then the least. */
  readonly nodes: Map<string, string>;
  /** The classes and the ids of those nodes. */
  readonly quads: Quad[];
}

/** Looks up some ids. */
export async function findIds(
  schema: Schema,
  store: CompleteStore,
  wanted: readonly TypedId[],
  bounds?: Bounds,
): Promise<FoundIds> {
  const byEdges = new Map<string, { property: Property; all: TypedId[] }>();
  for (const each of wanted) {
    const property = each.type.idProperty;
    if (property && isWellFormed(each.id) && !each.id.includes("\0"))
      ensure(byEdges, keyOfEdges(edgesOf(property)), () => ({ property, all: [] })).all.push(each);
  }
  const found: FoundIds = { nodes: new Map(), quads: [] };
  for (const { property, all } of byEdges.values()) {
    for (let start = 0; start < all.length; start += BATCH) {
      const some = all.slice(start, start + BATCH);
      const selection = holdersOf(schema, property, some);
      // Most ids have one node, and a page that comes back full needs no second query to show that it is whole.
      const limits = selection.members.unclassed ? [selection.limit] : [some.length, selection.limit];
      for (const limit of limits) {
        const page = await store.select({ ...selection, limit }, [], {
          ...bounds,
          predicates: [TYPE, ...predicatesOf([property])],
        });
        const nodes = page.nodes.map(idOf).filter((node) => !isBlank(node) || store.namesBlankNodes);
        noteHolders(found.nodes, { schema, graph: indexQuads(page.quads) }, nodes, some);
        found.quads.push(...page.quads);
        if (page.nodes.length < limit || some.every((each) => found.nodes.has(keyOfId(each)))) break;
      }
    }
  }
  return found;
}

function noteHolders(
  found: Map<string, string>,
  typed: { schema: Schema; graph: Graph },
  nodes: readonly string[],
  wanted: readonly TypedId[],
): void {
  const keys = new Set(wanted.map(keyOfId));
  const note = (node: string, type: Type): void => {
    for (const key of storedIds(typed.graph, node, type).map((id) => keyOfId({ type, id })))
      if (keys.has(key) && !found.has(key)) found.set(key, node);
  };
  for (const node of nodes) for (const type of declaredTypes(typed, node)) note(node, type);
  const needsNoClass = ({ context }: Type): boolean =>
    [...context.candidates.values()].some((each) => each.class === null);
  const classless = new Set(wanted.map(({ type }) => type).filter(needsNoClass));
  for (const node of nodes) if (declaredTypes(typed, node).length === 0) for (const type of classless) note(node, type);
}

/** The nodes that have one of some ids, among those of the types' families. */
function holdersOf(schema: Schema, property: Property, ids: readonly TypedId[]): Selection {
  const terms = [...new Set(ids.map(({ id }) => id))].map((id) => literal(id));
  const families = new Set(ids.map(({ type }) => type.family));
  const types = [...schema.rank.keys()].filter(({ family }) => families.has(family));
  const path = [edgesOf(property)];
  return {
    members: types.some((type) => type.class === null)
      ? { classes: [], unclassed: { declared: [] } }
      : { classes: [...new Set(types.flatMap((type) => type.class ?? []))] },
    listPredicates: [],
    where: [{ path, kind: "text", operator: "in", values: terms, terms, negated: false }],
    order: [],
    offset: 0,
    // A graph with more copies of each id than this has no usable ids.
    limit: terms.length * 10 + 100,
    cursor: {},
  };
}
