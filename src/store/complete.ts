// Makes any store a complete one. What it lacks the ability for is done here, and never left out. No other file asks.

import type { Quad } from "@rdfjs/types";
import { Store as Dataset } from "n3";
import { distinct, FIRST, idOf, isNode, literal, type Node, namedNode, REST, TYPE } from "../rdf/terms.ts";
import { isOwnDatatype } from "./compare.ts";
import { CONDITION_RULES } from "./conditions.ts";
import type {
  Ability,
  Bounds,
  Condition,
  GraphLink,
  Hop,
  Membership,
  Operand,
  ReadBounds,
  Selection,
  Store,
} from "./contract.ts";
import { CannotCompare } from "./failures.ts";
import { rdfjsStore } from "./rdfjs/index.ts";
import { leavesOf, operandsIn, pathsIn, testsIn } from "./selections.ts";

/** A store that takes every selection and every link of the contract. */
export interface CompleteStore extends Required<Pick<Store, "read" | "select" | "write" | "holds">> {
  /** Gives no answers at all if the store cannot tell without loading the values. */
  exceeds: NonNullable<Store["exceeds"]>;
  /** A blank node's label can be used in a later call. Nothing above the store can make up for that. */
  readonly namesBlankNodes: boolean;
  /** A change may keep some cells of a list. If not, whoever edits a list must write it anew. */
  readonly editsLists: boolean;
}

/** Runs one call to the store, and may set its bounds. */
export type CallGuard = <Result>(call: (bounds: Bounds) => Promise<Result>) => Promise<Result>;

/** How many rows are read at a time from a store that cannot run the selection itself. */
const BATCH = 1000;

/** Wraps a store. `predicates` are those that may point to a list's cells, for a store that cannot find them all. */
export function completeStore(
  given: Store,
  predicates: readonly string[] = [],
  guard: CallGuard = (call) => call({}),
): CompleteStore {
  const has = (ability: Ability): boolean => given.abilities?.includes(ability) ?? false;
  const store: Required<Store> = {
    abilities: given.abilities ?? [],
    declines: (selection) => guard(async (limits) => (await given.declines?.(selection, limits)) ?? false),
    read: (nodes, links, bounds) => guard((limits) => given.read(nodes, links, { ...bounds, ...limits })),
    select: (selection, links, bounds) => guard((limits) => given.select(selection, links, { ...bounds, ...limits })),
    write: (change, bounds) => guard((limits) => given.write(change, { ...bounds, ...limits })),
    holds: (assumptions, bounds) =>
      guard(async (limits) => (await given.holds?.(assumptions, { ...bounds, ...limits })) ?? true),
    exceeds: (edges, max, bounds) =>
      guard(async (limits) => (await given.exceeds?.(edges, max, { ...bounds, ...limits })) ?? []),
  };
  return {
    ...store,
    read: has("listReferences")
      ? store.read
      : (nodes, links, bounds) => readWithReferences(store, predicates, nodes, links, bounds),
    select: (selection, links, bounds) => select(store, selection, links, bounds),
    namesBlankNodes: has("blankPositions"),
    editsLists: has("listEdits"),
  };
}

/** Reads, and looks for what points to the cells of the lists on the predicates that we know of. */
async function readWithReferences(
  store: Store,
  known: readonly string[],
  nodes: readonly Node[],
  links: readonly GraphLink[],
  bounds?: ReadBounds,
): Promise<Quad[]> {
  const wanted = (some: readonly GraphLink[]): string[] =>
    some.flatMap(({ predicate, references, next = [] }) => [...(references ? [predicate] : []), ...wanted(next)]);
  const holding = wanted(links);
  if (holding.length === 0) return store.read(nodes, links, bounds);
  const back = [...new Set([FIRST, REST, ...known, ...holding])].map((predicate) => ({
    predicate,
    inverse: true,
    list: false,
  }));

  // Any store can show who else holds a head in the same result. It may be unable to be asked about a blank cell later.
  const withHolders = (some: readonly GraphLink[]): GraphLink[] =>
    some.flatMap(({ references, next, ...link }) => [
      { ...link, ...(next && { next: withHolders(next) }) },
      ...(references ? [{ ...link, list: false, next: back }] : []),
    ]);
  const quads = await store.read(nodes, withHolders(links), bounds);
  const cells = quads
    .filter(({ predicate }) => predicate.value === FIRST)
    .map(({ subject }) => subject)
    .filter(isNode);
  const ids = new Set(cells.map(idOf));
  const references = cells.length > 0 ? await store.read(cells, back, { ...bounds, predicates: [] }) : [];
  return [...quads, ...references.filter(({ object }) => isNode(object) && ids.has(idOf(object)))];
}

async function select(
  store: Store,
  given: Selection,
  links: readonly GraphLink[],
  bounds?: ReadBounds,
): ReturnType<Store["select"]> {
  const selection = store.abilities?.includes("cursors") ? given : withoutSimpleCursor(given);

  try {
    if (await canRun(store, selection)) return await store.select(selection, links, bounds);
    return await selectInProcess(store, selection, selection.where, links, bounds);
  } catch (error) {
    if (!(error instanceof CannotCompare)) throw error;
    return selectInProcess(store, selection, [], links, bounds);
  }
}

/** The store is still given those of the `narrowing` conditions that it can run, so that fewer rows are copied. */
async function selectInProcess(
  store: Store,
  selection: Selection,
  narrowing: readonly Condition[],
  links: readonly GraphLink[],
  bounds?: ReadBounds,
): ReturnType<Store["select"]> {
  const page = await selectInCopy(await copyOf(store, selection, narrowing), selection, []);
  const quads = await store.read(page.nodes, links, bounds);
  const answered = new Set(quads.map(({ subject }) => idOf(subject)));
  if (page.nodes.every((node) => node.termType !== "BlankNode" || answered.has(idOf(node)))) return { ...page, quads };
  // A store may be unable to read a blank node by its label. Then every row is copied with all that a page needs.
  return selectInCopy(await copyOf(store, selection, narrowing, links), selection, links);
}

/** The nodes that could be in a selection, and the triples that tell. */
interface CandidateGraph {
  readonly quads: Quad[];
  readonly nodes: Node[];
}

function selectInCopy(
  { quads, nodes }: CandidateGraph,
  selection: Selection,
  links: readonly GraphLink[],
): ReturnType<Store["select"]> {
  // The copy also has nodes that were only passed on the way, and of which it knows too little to judge them.
  const isCopied: Condition = { path: [], kind: "node", operator: "in", values: nodes, negated: false };
  return rdfjsStore(new Dataset(quads)).select({ ...selection, where: [isCopied, ...selection.where] }, links);
}

/** A cursor that goes forwards in the order of the IRIs is a condition that any store knows. */
function withoutSimpleCursor(selection: Selection): Selection {
  const { cursor, ...plain } = selection;
  if (!cursor || cursor.backwards || selection.order.length > 0) return selection;
  if (!cursor.from) return plain;
  const after: Condition = {
    path: [],
    kind: "iri",
    operator: "gt",
    values: [literal(cursor.from.node.value)],
    negated: false,
  };
  return { ...plain, where: [...plain.where, after] };
}

async function canRun(store: Store, selection: Selection): Promise<boolean> {
  const operands = operandsIn(selection);
  const hops = operands.flatMap(({ path }) => path.flat());
  const inTests = [...testsIn(selection), ...hops.flatMap(({ test }) => test ?? [])].flatMap(leavesOf);
  const memberships = [
    selection.members,
    ...hops.flatMap(({ from, to }) => [from, to]),
    ...inTests.map((leaf) => ("member" in leaf ? leaf.member : undefined)),
  ];
  const needs: [Ability, boolean][] = [
    ["exclusions", memberships.some((members) => members?.except)],
    ["tests", selection.tests !== undefined || hops.some(({ test }) => test) || operands.some(needsTestsAbility)],
    ["cursors", selection.cursor !== undefined],
  ];
  const forOperators = inTests.flatMap(
    (leaf) => ("operator" in leaf && leaf.operator !== "exists" && CONDITION_RULES[leaf.operator].needs) || [],
  );
  const needed = [...needs.flatMap(([ability, isNeeded]) => (isNeeded ? ability : [])), ...forOperators];
  const isAble = needed.every((ability) => store.abilities?.includes(ability));
  return isAble && !(await store.declines?.(selection));
}

/** Any store compares the usual datatypes of each kind, and that is near enough to a list of those. */
function needsTestsAbility({ kind, datatypes = [], ignoreCase = false }: Operand): boolean {
  return ignoreCase || datatypes.some((datatype) => !isOwnDatatype(kind, literal("", namedNode(datatype))));
}

/** Every triple that the selection looks at, for every node that could be in it. With `wanted`, the whole read of each. */
async function copyOf(
  store: Store,
  selection: Selection,
  narrowing: readonly Condition[],
  wanted?: readonly GraphLink[],
): Promise<CandidateGraph> {
  const { within, listPredicates } = selection;
  const { except: _, ...members }: Membership = selection.members;
  const basic: Selection = {
    members,
    ...(within && { within }),
    listPredicates,
    where: [],
    order: [],
    offset: 0,
    limit: BATCH,
  };
  const where: Condition[] = [];
  for (const condition of narrowing) {
    const runs = (each: Condition): Promise<boolean> => canRun(store, { ...basic, where: [each] });
    if (await runs(condition)) where.push(condition);
    else if (!condition.negated && (await runs(widened(condition)))) where.push(widened(condition));
  }
  const paths = pathsIn([...selection.order, ...testsIn(selection)]);
  const links = distinct([...paths.flatMap(linksAlong), ...(wanted ?? [])], (link) => JSON.stringify(link));
  const predicates = new Set([TYPE, FIRST, REST, ...paths.flat(2).map(({ predicate }) => predicate)]);
  const isNeeded = ({ predicate }: Quad): boolean => predicates.has(predicate.value);
  const parts = [within ? await store.read([within.node], [within.edge]) : []];
  const nodes: Node[] = [];
  for (let offset = 0, total = 1; offset < total; offset += BATCH) {
    const page = await store.select({ ...basic, where, offset }, links);
    // A node with no class is a member by having any triple at all, so all of its triples are kept.
    parts.push(members.unclassed || wanted ? page.quads : page.quads.filter(isNeeded));
    nodes.push(...page.nodes);
    total = page.total;
  }
  return { quads: parts.flat(), nodes };
}

/** A condition whose hops ask nothing of the nodes on the way. It holds wherever the given one does. */
function widened(condition: Condition): Condition {
  const edgesOf = (hops: readonly Hop[]): Hop[] =>
    distinct(
      hops.map(({ predicate, inverse, list }) => ({ predicate, inverse, list })),
      (edge) => JSON.stringify(edge),
    );
  return { ...condition, path: condition.path.map(edgesOf) };
}

function linksAlong([hops = [], ...rest]: Operand["path"]): GraphLink[] {
  return hops.map(({ predicate, inverse, list }) => ({
    predicate,
    inverse,
    list,
    ...(rest.length > 0 && { next: linksAlong(rest) }),
  }));
}
