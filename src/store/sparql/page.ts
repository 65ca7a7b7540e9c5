// Finds a page in three queries, however many rows and includes there are: the count, the page, and the read.
import { ensure } from "../../jsonapi/json.ts";
import { isNode } from "../../rdf/terms.ts";
import type { Bounds, GraphLink, Selection, Store } from "../contract.ts";
import { storeFailed } from "../failures.ts";
import { type Endpoint, followingLists, isRefusal, type Row, solutions } from "./endpoint.ts";
import { type Binder, readPattern } from "./read.ts";
import { hasLastingLabel, quadsOf, termReader } from "./results.ts";
import { readRows, slice, sortedPart, sortedRows } from "./rows.ts";
import { selectionQuery } from "./select.ts";
import { bindIris, isAmongIris, mayBeResolved, type Scope, union } from "./syntax.ts";

type Page = ReturnType<Store["select"]>;

/** Virtuoso refuses to sort by long texts. It is then asked to sort by their starts, as long as it will take them. */
const TEXT_LENGTHS = [1800, 450, 100];
const KEY_TOO_LONG = /Sorting key too long|Error SR319|Error SR478/;

/** The store's `select`. */
export async function select(
  endpoint: Endpoint,
  selection: Selection,
  links: readonly GraphLink[],
  bounds: Bounds,
): Page {
  if (selection.within?.node.termType === "BlankNode") return { nodes: [], total: 0, quads: [] };
  const attempt = (textLength?: number): Page =>
    followingLists(endpoint, (scope) => findPage(endpoint, selection, links, bounds, scope, textLength));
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
  bounds: Bounds,
  scope: Scope,
  textLength: number | undefined,
): Page {
  const { offset, limit } = selection;
  const { sorted, pattern, keys } = selectionQuery(selection, scope, textLength);
  const [count, start] = await Promise.all([
    solutions(endpoint, `SELECT (COUNT(DISTINCT ?s) AS ?total) ${endpoint.from} WHERE {\n${pattern}\n}`, bounds),
    limit > 0 ? sortedPart(endpoint, sorted, offset, limit, bounds) : [],
  ]);
  const total = Number(count.rows[0]?.total?.value ?? 0);
  if (!Number.isSafeInteger(total)) throw storeFailed("The store's count is not a number.");
  if (start.length === 0) return { nodes: [], total, quads: [] };
  // The count tells how long the page should be, and so whether the endpoint has cut it short.
  const missing = Math.min(limit, total - offset) - start.length;
  const found = [...start, ...(await sortedRows(endpoint, sorted, offset + start.length, missing, bounds))];

  const termOf = termReader();
  const iris = found.flatMap(({ s }) => termOf(s) ?? []).filter((node) => node.termType === "NamedNode");
  const doubtful = iris.map(({ value }) => value).filter(mayBeResolved);
  const named = iris.map(({ value }) => value).filter((value) => !mayBeResolved(value));
  const byName: Binder = (variable) => bindIris(variable, named);
  if (named.length === found.length) {
    const rows = await readRows(endpoint, readPattern(byName, links, scope), [], bounds);
    return { nodes: iris, total, quads: quadsOf(rows, termOf) };
  }

  // A blank node cannot be named, nor can an IRI that the engine would resolve. The read finds the page again for those.
  const unnamed = doubtful.length > 0 ? `isBlank(?s) || ${isAmongIris("?s", doubtful)}` : "isBlank(?s)";
  const again = `{ ${slice(endpoint, sorted, offset, limit, "")} } FILTER(${unnamed})`;
  const byPage: Binder = (variable) =>
    variable === "?s" ? `{ SELECT ?s WHERE { ${again} } }` : `{ SELECT (?s AS ${variable}) WHERE { ${again} } }`;
  const roots = named.length > 0 ? [byPage, byName] : [byPage];
  const lasting = found.every(({ s }) => s?.type === "uri" || hasLastingLabel(s?.value ?? ""));
  const where = union([...roots.map((each) => readPattern(each, links, scope)), ...(lasting ? [] : [again])]);
  const rows = await readRows(endpoint, where, lasting ? [] : keys.map((key) => `?${key}`), bounds);

  // Where labels change from one result to the next, blank nodes with the same sort keys can stand in for each other.
  const signature = (row: Row): string => JSON.stringify(keys.map((key) => row[key]?.value));
  const relabelled = new Map<string, Row[]>();
  for (const row of rows.toReversed())
    if (!row.o && row.s?.type !== "uri") ensure(relabelled, signature(row), () => []).push(row);
  const nodes = found.flatMap(
    (row) => termOf(lasting || row.s?.type === "uri" ? row.s : relabelled.get(signature(row))?.pop()?.s) ?? [],
  );
  return { nodes: nodes.filter(isNode), total, quads: quadsOf(rows, termOf) };
}
