// Runs a selection on any store. What the store lacks the ability for is done here.
import type { Quad } from "@rdfjs/types";
import { Store as Dataset } from "n3";
import { FIRST, REST, TYPE } from "../rdf/terms.ts";
import type { GraphLink, Membership, Operand, Selection, Store } from "../store/contract.ts";
import { rdfjsStore } from "../store/rdfjs/index.ts";

/** How many rows are read at a time from a store that cannot run the selection itself. */
const BATCH = 1000;

/** Finds a page of nodes, counts all that match, and reads the page. */
export async function select(
  store: Store,
  selection: Selection,
  links: readonly GraphLink[],
): ReturnType<Store["select"]> {
  const operands = [...selection.where, ...selection.order];
  const hops = operands.flatMap(({ path }) => path.flat());
  const memberships = [selection.members, ...hops.flatMap(({ from, to }) => [from, to])];
  const needsExclusions = memberships.some((members) => members?.except);
  if (!needsExclusions || store.abilities?.includes("exclusions")) return store.select(selection, links);

  const copy = new Dataset(await copyOf(store, selection, operands));
  const { nodes, total } = await rdfjsStore(copy).select(selection, []);
  return { nodes, total, quads: await store.read(nodes, links) };
}

/** Every triple that the selection looks at, for every node that could be in it. */
async function copyOf(store: Store, selection: Selection, operands: readonly Operand[]): Promise<Quad[]> {
  const { except: _, ...members }: Membership = selection.members;
  const { within } = selection;
  const links = operands.flatMap(({ path }) => linksAlong(path));
  const predicates = new Set([
    TYPE,
    FIRST,
    REST,
    ...operands.flatMap(({ path }) => path.flat().map((hop) => hop.predicate)),
  ]);
  const parts = [within ? await store.read([within.node], [within.edge]) : []];
  for (let offset = 0, total = 1; offset < total; offset += BATCH) {
    const page = await store.select({ ...selection, members, where: [], order: [], offset, limit: BATCH }, links);
    // A node with no class is a member by having any triple at all, so all of its triples are kept.
    parts.push(members.unclassed ? page.quads : page.quads.filter(({ predicate }) => predicates.has(predicate.value)));
    total = page.total;
  }
  return parts.flat();
}

function linksAlong([hops = [], ...rest]: Operand["path"]): GraphLink[] {
  return hops.map(({ predicate, inverse, list }) => ({
    predicate,
    inverse,
    list,
    ...(rest.length > 0 && { next: linksAlong(rest) }),
  }));
}
