// Runs a selection on any store. What the store lacks the ability for is done here, and never left out.
import type { Quad } from "@rdfjs/types";
import { Store as Dataset } from "n3";
import { distinct, FIRST, idOf, literal, type Node, namedNode, REST, TYPE } from "../rdf/terms.ts";
import { isOwnDatatype } from "../store/compare.ts";
import type {
  Ability,
  Condition,
  GraphLink,
  Hop,
  Membership,
  Operand,
  ReadBounds,
  Selection,
  Store,
} from "../store/contract.ts";
import { rdfjsStore } from "../store/rdfjs/index.ts";
import { leavesOf, operandsIn, pathsIn, testsIn } from "../store/tests.ts";

/** How many rows are read at a time from a store that cannot run the selection itself. */
const BATCH = 1000;

/** Finds a page of nodes, counts all that match, and reads the page. */
export async function select(
  store: Store,
  given: Selection,
  links: readonly GraphLink[],
  bounds?: ReadBounds,
): ReturnType<Store["select"]> {
  const selection = store.abilities?.includes("cursors") ? given : withoutSimpleCursor(given);
  if (await canRun(store, selection)) return store.select(selection, links, bounds);
  const page = await selectInCopy(await copyOf(store, selection), selection, []);
  const quads = await store.read(page.nodes, links, bounds);
  const answered = new Set(quads.map(({ subject }) => idOf(subject)));
  if (page.nodes.every((node) => node.termType !== "BlankNode" || answered.has(idOf(node)))) return { ...page, quads };
  // A store may be unable to read a blank node by its label. Then every row is copied with all that a page needs.
  return selectInCopy(await copyOf(store, selection, links), selection, links);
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
    ["tests", selection.tests !== undefined || hops.some(({ test }) => test) || operands.some(isBeyondBasics)],
    ["cursors", selection.cursor !== undefined],
  ];
  const isAble = needs.every(([ability, isNeeded]) => !isNeeded || store.abilities?.includes(ability));
  return isAble && !(await store.declines?.(selection));
}

/** Any store compares the usual datatypes of each kind, and that is near enough to a list of those. */
function isBeyondBasics({ kind, datatypes = [], ignoreCase = false }: Operand): boolean {
  return ignoreCase || datatypes.some((datatype) => !isOwnDatatype(kind, literal("", namedNode(datatype))));
}

/** Every triple that the selection looks at, for every node that could be in it. With `wanted`, the whole read of each. */
async function copyOf(store: Store, selection: Selection, wanted?: readonly GraphLink[]): Promise<CandidateGraph> {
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
  for (const condition of selection.where) {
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
