// Finds a page. However many rows and includes there are, that takes at most a count, the page itself, and one read.

import type { Quad } from "@rdfjs/types";
import { ensure } from "../../../jsonapi/json.ts";
import { isNode, type Node, TYPE } from "../../../rdf/terms.ts";
import type { GraphLink, ReadBounds, Selection, Store } from "../../contract.ts";
import { CannotCompare, storeFailed } from "../../failures.ts";
import {
  type Endpoint,
  followingLists,
  identifyEngine,
  isRefusal,
  type Solution,
  solutions,
} from "../protocol/endpoint.ts";
import { hasLastingLabel, quadsInRows, termReader } from "../protocol/results.ts";
import { readRows, type SortedQuery, slice, sortedPart, sortedRows } from "../protocol/rows.ts";
import { isAmongIris, mayBeResolved, type Scope, union } from "../syntax.ts";
import { keyName, keysOf } from "./order.ts";
import { type Binder, readPattern, rootsOf } from "./read.ts";
import { rowsPattern, sortedQuery } from "./select.ts";
import { chooseStart } from "./start.ts";
import { dependsOnEngine } from "./virtuoso.ts";

type PageResult = ReturnType<Store["select"]>;

/** Virtuoso refuses to sort by long texts. It is then asked to sort by their starts, as long as it will take them. */
const TEXT_LENGTHS = [1800, 450, 100];
const KEY_TOO_LONG = /Sorting key too long|Error SR319|Error SR478/;

/** Virtuoso holds times outside the years 1 to 9999, but a query that has to compare one fails. */
const NO_TIME = /Error DT006/;

/** The store's `select`. */
export async function select(
  endpoint: Endpoint,
  selection: Selection,
  links: readonly GraphLink[],
  bounds: ReadBounds,
): PageResult {
  if (selection.within?.node.termType === "BlankNode") return { nodes: [], total: 0, quads: [] };
  const attempt = (textLength?: number): PageResult =>
    followingLists(endpoint, (scope) => findPage(endpoint, selection, links, bounds, scope, textLength)).catch(
      (error) => {
        throw isRefusal(error, NO_TIME) ? new CannotCompare(error) : error;
      },
    );
  for (const textLength of [undefined, ...TEXT_LENGTHS.slice(0, -1)]) {
    try {
      return await attempt(textLength);
    } catch (error) {
      if (!isRefusal(error, KEY_TOO_LONG)) throw error;
    }
  }
  return attempt(TEXT_LENGTHS.at(-1));
}

async function findPage(
  endpoint: Endpoint,
  selection: Selection,
  links: readonly GraphLink[],
  bounds: ReadBounds,
  scope: Scope,
  textLength: number | undefined,
): PageResult {
  const { offset, limit, cursor, order } = selection;
  if (dependsOnEngine(selection)) await identifyEngine(endpoint, bounds);
  const { isVirtuoso } = endpoint;
  scope.misordersEarlyTimes = isVirtuoso;
  const start = await chooseStart(endpoint, selection, scope, bounds);
  const pattern = rowsPattern(selection, start, scope, { distinct: true, isVirtuoso });
  // After a DISTINCT subquery with a union, and two OPTIONALs, Virtuoso gives one row in place of all.
  const toSort =
    order.length > 1 && isVirtuoso ? rowsPattern(selection, start, scope, { distinct: false, isVirtuoso }) : pattern;
  const sorted = sortedQuery(selection, toSort, { isVirtuoso, textLength }, scope);
  if (isVirtuoso && isLookUp(selection, links, bounds)) return lookUpNode(endpoint, sorted, bounds, scope);

  const count = (): Promise<number> => countRows(endpoint, selection, pattern, bounds);
  // A selection that starts from a term mostly has few rows. Its page then tells the total, and no count is needed.
  const countsLater = start !== undefined && limit > 0;
  const countAtOnce = countsLater || cursor ? undefined : count();
  const firstPart = limit > 0 ? sortedPart(endpoint, sorted, offset, limit, bounds) : [];
  const [counted, firstRows] = await Promise.all([cursor ? Infinity : countAtOnce, firstPart]);
  const readFound = (found: readonly Solution[]): Promise<{ nodes: Node[]; quads: Quad[] }> =>
    readPage(endpoint, { selection, sorted, found }, links, bounds, scope);
  if (counted === undefined && firstRows.length === limit) {
    const [total, page] = await Promise.all([count(), readFound(firstRows)]);
    return { ...page, total };
  }
  const total = counted ?? totalShownBy(endpoint, firstRows, offset) ?? (await count());

  // The endpoint may have cut the page short. The count tells whether it has, and with no count, the rest is asked for.
  const missing = firstRows.length > 0 ? Math.min(limit, total - offset) - firstRows.length : 0;
  const found = [...firstRows, ...(await sortedRows(endpoint, sorted, offset + firstRows.length, missing, bounds))];
  const page = await readFound(found);
  if (!cursor) return { ...page, total };
  return { ...page, total: found.length, keys: found.map((row) => keysOf(order, row)) };
}

/** The total of a selection whose page is not full, if the page is sure to be its last. */
function totalShownBy({ maxRows = 0 }: Endpoint, rows: readonly Solution[], offset: number): number | undefined {
  const isLast = rows.length === 0 ? offset === 0 : rows.length < maxRows;
  return isLast ? offset + rows.length : undefined;
}

/** True for a selection of one node that has a class, of which only the classes and a few values are needed. */
function isLookUp(
  { limit, offset, cursor, order, members }: Selection,
  links: readonly GraphLink[],
  { predicates }: ReadBounds,
): boolean {
  const isOneNode = limit === 1 && offset === 0 && cursor !== undefined && order.length === 0;
  return isOneNode && !members.unclassed && links.length === 0 && predicates?.includes(TYPE) === true;
}

/** Finds one node and reads it in one query. It is the subject of every triple that comes back. */
async function lookUpNode(endpoint: Endpoint, sorted: SortedQuery, bounds: ReadBounds, scope: Scope): PageResult {
  const roots = { bind: () => `{ ${slice(endpoint, sorted, 0, 1, "")} }`, predicates: bounds.predicates };
  const quads = quadsInRows(await readRows(endpoint, readPattern(roots, [], scope), [], bounds), termReader());
  const nodes = quads
    .slice(0, 1)
    .map(({ subject }) => subject)
    .filter(isNode);
  return { nodes, quads, total: nodes.length, keys: nodes.map(() => []) };
}

async function countRows(
  endpoint: Endpoint,
  { members, within, where, tests }: Selection,
  pattern: string,
  bounds: ReadBounds,
): Promise<number> {
  // One class in one graph has no instance twice.
  const isPlain = members.classes.length === 1 && !within && where.length === 0 && !tests;
  const counted = endpoint.graph !== undefined && isPlain ? "*" : "DISTINCT ?s";
  const query = `SELECT (COUNT(${counted}) AS ?total) ${endpoint.from} WHERE {\n${pattern}\n}`;
  const total = Number((await solutions(endpoint, query, bounds)).rows[0]?.total?.value ?? 0);
  if (!Number.isSafeInteger(total)) throw storeFailed("The store's count is not a number.");
  return total;
}

/** The rows of a page, and the query that found them. */
interface FoundRows {
  readonly selection: Selection;
  readonly sorted: SortedQuery;
  readonly found: readonly Solution[];
}

async function readPage(
  endpoint: Endpoint,
  { selection: { offset, limit, order }, sorted, found }: FoundRows,
  links: readonly GraphLink[],
  bounds: ReadBounds,
  scope: Scope,
): Promise<{ nodes: Node[]; quads: Quad[] }> {
  if (found.length === 0) return { nodes: [], quads: [] };
  const keys = order.map((_, at) => keyName(at));
  const termOf = termReader();
  const iris = found.flatMap(({ s }) => termOf(s) ?? []).filter((node) => node.termType === "NamedNode");
  const doubtful = iris.map(({ value }) => value).filter(mayBeResolved);
  const named = iris.map(({ value }) => value).filter((value) => !mayBeResolved(value));
  const byName = rootsOf(named, bounds.predicates);
  if (named.length === found.length) {
    const rows = await readRows(endpoint, readPattern(byName, links, scope), [], bounds);
    return { nodes: iris, quads: quadsInRows(rows, termOf) };
  }

  // A blank node cannot be named, nor can an IRI that the engine would resolve. The read finds the page again for those.
  const unnamed = doubtful.length > 0 ? `isBlank(?s) || ${isAmongIris("?s", doubtful)}` : "isBlank(?s)";
  const again = `{ ${slice(endpoint, sorted, offset, limit, "")} } FILTER(${unnamed})`;
  const byPage: Binder = (variable) =>
    variable === "?s" ? `{ SELECT ?s WHERE { ${again} } }` : `{ SELECT (?s AS ${variable}) WHERE { ${again} } }`;
  const roots = named.length > 0 ? [{ bind: byPage }, byName] : [{ bind: byPage }];
  const lasting = found.every(({ s }) => s?.type === "uri" || hasLastingLabel(s?.value ?? ""));
  const where = union([...roots.map((each) => readPattern(each, links, scope)), ...(lasting ? [] : [again])]);
  const rows = await readRows(endpoint, where, lasting ? [] : keys, bounds);

  // Where labels change from one result to the next, blank nodes with the same sort keys can stand in for each other.
  const signature = (row: Solution): string => JSON.stringify(keys.map((key) => row[key.slice(1)]?.value));
  const relabelled = new Map<string, Solution[]>();
  for (const row of rows.toReversed())
    if (!row.o && row.s?.type !== "uri") ensure(relabelled, signature(row), () => []).push(row);
  const nodes = found.flatMap(
    (row) => termOf(lasting || row.s?.type === "uri" ? row.s : relabelled.get(signature(row))?.pop()?.s) ?? [],
  );
  return { nodes: nodes.filter(isNode), quads: quadsInRows(rows, termOf) };
}
