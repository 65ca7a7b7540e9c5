// Finds nodes by the ids that they have stored, through the store's index.
import { ensure } from "../jsonapi/json.ts";
import { isBlank, isWellFormed } from "../metatype/ids.ts";
import type { Type } from "../metatype/model.ts";
import { indexQuads } from "../rdf/graph.ts";
import { declaredTypes } from "../rdf/node-type.ts";
import type { Schema } from "../rdf/schema.ts";
import { storedIds } from "../rdf/stored-ids.ts";
import { idOf, literal, TYPE } from "../rdf/terms.ts";
import type { Bounds, Selection, Store } from "../store/contract.ts";
import { select } from "./select.ts";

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

/** Gives the node of each id that has one, by `keyOfId`. Of several, one with a class comes first, and then the least. */
export async function findIds(
  schema: Schema,
  store: Store,
  wanted: readonly TypedId[],
  bounds?: Bounds,
): Promise<Map<string, string>> {
  const byPredicate = new Map<string, TypedId[]>();
  for (const each of wanted) {
    const predicate = each.type.idProperty?.predicate;
    if (predicate && isWellFormed(each.id) && !each.id.includes("\0"))
      ensure(byPredicate, predicate, () => []).push(each);
  }
  const found = new Map<string, string>();
  for (const [predicate, all] of byPredicate) {
    for (let start = 0; start < all.length; start += BATCH) {
      const some = all.slice(start, start + BATCH);
      const page = await select(store, holdersOf(predicate, some), [], { ...bounds, predicates: [TYPE, predicate] });
      const typed = { schema, graph: indexQuads(page.quads) };
      const nodes = page.nodes
        .map(idOf)
        .filter((node) => !isBlank(node) || store.abilities?.includes("blankPositions"));
      const keys = new Set(some.map(keyOfId));
      const note = (node: string, type: Type): void => {
        for (const key of storedIds(typed.graph, node, type).map((id) => keyOfId({ type, id })))
          if (keys.has(key) && !found.has(key)) found.set(key, node);
      };
      for (const node of nodes) for (const type of declaredTypes(typed, node)) note(node, type);
      const asked = new Set(some.map(({ type }) => type));
      for (const node of nodes) if (declaredTypes(typed, node).length === 0) for (const type of asked) note(node, type);
    }
  }
  return found;
}

/** Every node that has one of some ids, whatever its classes. */
function holdersOf(predicate: string, ids: readonly TypedId[]): Selection {
  const terms = [...new Set(ids.map(({ id }) => id))].map((id) => literal(id));
  const path = [[{ predicate, inverse: false, list: false }]];
  return {
    members: { classes: [], unclassed: { declared: [] } },
    listPredicates: [],
    where: [{ path, kind: "text", operator: "in", values: terms, terms, negated: false }],
    order: [],
    offset: 0,
    // A graph with more copies of each id than this has no usable ids.
    limit: terms.length * 10 + 100,
    cursor: {},
  };
}
