// What an update does to one chain of blank cells: which cells it must find, and which of their triples go.
import type { Quad, Term } from "@rdfjs/types";
import { ensure } from "../../../jsonapi/json.ts";
import { NIL } from "../../../rdf/terms.ts";
import { isStoredBlank } from "../protocol/results.ts";
import { cellsPattern, RDF_FIRST, RDF_REST, type Scope, term } from "../syntax.ts";
import { type Cell, type Chain, itemOf, triplesOf } from "./chains.ts";
import { cellLocators, type Locator, successorPattern } from "./locate.ts";
import { cellTriplesPattern, slotOf } from "./slots.ts";

/** The most cells that an edit finds one by one. Each may cost the engine a pass over the list. */
const MAX_CELLS = 10;

/** The part of an update that changes lists. */
export interface ListEdit {
  /** Has one solution, which binds the cells that the edit needs. Empty if it needs none. */
  readonly where: string;
  /** The triples to delete, in terms of those cells. */
  readonly deletions: readonly string[];
  /** Patterns that bind `?s ?p ?o` to the triples of longer stretches of cells that go. */
  readonly stretches: readonly string[];
  /** The variable or name for each stored blank node, by label, that the added triples mention. */
  readonly variables: ReadonlyMap<string, string>;
  readonly add: readonly Quad[];
}

/** What a change asks of one chain. */
export interface ListChange {
  readonly chain: Chain;
  readonly isRemoved: (triple: Quad) => boolean;
  /** The edit has to remove the chain's entry. It need not, if all of the slot's blank values go together. */
  readonly removesEntry: boolean;
  /** The added triples that are connected to the chain's cells. */
  readonly add: readonly Quad[];
}

/** The first and last index of each run of cells that pass a test. */
function runsOf(cells: readonly Cell[], test: (cell: Cell) => boolean): [number, number][] {
  const runs: [number, number][] = [];
  for (const [index, cell] of cells.entries()) {
    if (!test(cell)) continue;
    const last = runs.at(-1);
    if (last?.[1] === index - 1) last[1] = index;
    else runs.push([index, index]);
  }
  return runs;
}

/** True if following `rdf:rest` from the last of some cells leads to no other cell. */
export function isClosed(cells: readonly Cell[]): boolean {
  const staysInside = ({ object }: Quad): boolean =>
    object.termType === "Literal" || object.value === NIL || cells.some(({ node }) => node.equals(object));
  return cells.at(-1)?.rest.every(staysInside) ?? true;
}

/** The pattern for the triples of the cells from one index to another, or nothing if those cannot be found. */
function stretchPattern(
  chain: Chain,
  [from, to]: [number, number],
  locate: (index: number) => Locator | undefined,
  scope: Scope,
): string | undefined {
  const single = (locator: Locator, variable: string): string =>
    `{ SELECT ${variable} WHERE { ${locator(variable)} } }`;
  const first = locate(from);
  if (!first) return undefined;
  const start = scope.fresh();
  const onwards = `${single(first, start)} ${cellTriplesPattern(start, scope)}`;
  if (isClosed(chain.cells.slice(from, to + 1))) return onwards;
  if (to === chain.cells.length - 1 && chain.end?.termType === "NamedNode")
    return `${onwards} MINUS { ${cellsPattern(term(chain.end), "?s", scope)} }`;
  const last = locate(to);
  const kept = to + 1 < chain.cells.length ? locate(to + 1) : undefined;
  const cell = scope.fresh();
  const next = scope.fresh();
  const boundary = kept ? single(kept, next) : last && `${single(last, cell)} ${cell} ${RDF_REST} ${next} .`;
  return boundary && `${onwards} MINUS { ${boundary} ${cellsPattern(next, "?s", scope)} }`;
}

/** Plans the change to a chain. Gives nothing if it takes too many cells, or one that cannot be found. */
export function planListEdit(change: ListChange, head: Locator, scope: Scope): ListEdit | undefined {
  const { chain, isRemoved, add } = change;
  const { cells } = chain;
  const locate = cellLocators(chain, head, add.length > 0, scope);
  const found = new Map<number, { cell: string; item: string; next: string }>();
  const find = (index: number) =>
    ensure(found, index, () => ({ cell: scope.fresh(), item: scope.fresh(), next: scope.fresh() }));

  const runs = runsOf(cells, (cell) => triplesOf([cell]).every(isRemoved));
  const longRuns = runs.filter(([from, to]) => to - from >= 2 || add.length === 0);
  if (longRuns.length > MAX_CELLS) return undefined;
  const stretches = longRuns.map((run) => stretchPattern(chain, run, locate, scope));
  const deletions = change.removesEntry ? [`${slotOf(chain.entry)} ${find(0).cell} .`] : [];
  for (const [index, { first, rest }] of cells.entries()) {
    if (longRuns.some(([from, to]) => from <= index && index <= to)) continue;
    // A pattern takes all of a cell's items or successors, so it cannot remove only one of two.
    if ([first, rest].some((triples) => triples.some(isRemoved) && !triples.every(isRemoved))) return undefined;
    if (first.some(isRemoved)) deletions.push(`${find(index).cell} ${RDF_FIRST} ${find(index).item} .`);
    if (rest.some(isRemoved)) deletions.push(`${find(index).cell} ${RDF_REST} ${find(index).next} .`);
  }

  const mentioned = new Set(
    add.flatMap(({ subject, object }) => [subject, object].filter(isStoredBlank).map(({ value }) => value)),
  );
  const variables = new Map<string, string>();
  const isNeeded = (node: Term | undefined): node is Term =>
    node?.termType === "BlankNode" && mentioned.has(node.value) && !variables.has(node.value);
  for (const [index, cell] of cells.entries()) {
    const item = itemOf(cell);
    if (isNeeded(cell.node)) variables.set(cell.node.value, find(index).cell);
    if (isNeeded(item)) variables.set(item.value, find(index).item);
  }
  if (found.size > MAX_CELLS) return undefined;

  const used = new Set([...deletions.flatMap((triple) => triple.split(" ")), ...variables.values()]);
  // Each cell has a subquery of its own, so that no engine multiplies one search by another.
  const subqueries = Array.from(found, ([index, { cell, item, next }]) => {
    const locator = locate(index);
    const parts = [
      used.has(item) ? `${cell} ${RDF_FIRST} ${item} .` : "",
      used.has(next) ? successorPattern(chain, index, cell, next, scope) : "",
    ];
    const names = [cell, ...[item, next].filter((name) => used.has(name))].join(" ");
    return locator && `{ SELECT ${names} WHERE { ${locator(cell)} ${parts.join(" ")} } }`;
  });
  if (!stretches.every(isDefined) || !subqueries.every(isDefined)) return undefined;
  return { where: subqueries.join("\n"), deletions, stretches, variables, add };
}

function isDefined(pattern: string | undefined): pattern is string {
  return pattern !== undefined;
}
