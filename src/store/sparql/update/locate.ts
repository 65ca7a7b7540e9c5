// Patterns that find one list among those of a slot, and one cell in that list. SPARQL cannot name either.
import type { Term } from "@rdfjs/types";
import { ensure } from "../../../jsonapi/json.ts";
import { NIL } from "../../../rdf/terms.ts";
import { storedText } from "../protocol/results.ts";
import { cellsPattern, iri, RDF_FIRST, RDF_REST, type Scope, string } from "../syntax.ts";
import { type Cell, type Chain, endsInNil, itemOf } from "./chains.ts";
import { slotOf } from "./slots.ts";

/** The most steps that a pattern spells out. Each is a join. */
const MAX_STEPS = 24;

/** The longest text by which an item is found. */
const MAX_CHARACTERS = 300;

/** Gives the pattern that binds a variable to a list's head or to a cell. */
export type Locator = (variable: string) => string;

/** The text of a cell's item, if a pattern can test for it. */
function textOf(cell: Cell | undefined): string | undefined {
  const item: Term | undefined = itemOf(cell);
  if (!item || item.termType === "BlankNode" || item.value.length > MAX_CHARACTERS) return undefined;
  return item.value.includes("\0") ? undefined : storedText(item);
}

function holdsText(cell: string, text: string, scope: Scope): string {
  const item = scope.fresh();
  return `${cell} ${RDF_FIRST} ${item} . FILTER(STR(${item}) = ${string(text)})`;
}

/** The pattern that binds a cell's successor, provided that it still is what it was when the list was read. */
export function successorPattern(chain: Chain, index: number, cell: string, next: string, scope: Scope): string {
  const link = `${cell} ${RDF_REST} ${next} .`;
  if (index === chain.cells.length - 1 && chain.end?.termType === "NamedNode")
    return `${link} FILTER(${next} = ${iri(chain.end.value)})`;
  const text = textOf(chain.cells[index + 1]);
  return text === undefined ? link : `${link} ${holdsText(next, text, scope)}`;
}

/** The pattern of so many steps from one cell to a later one. */
function steps(from: string, count: number, to: string, scope: Scope): string {
  const cells = [from, ...Array.from({ length: count - 1 }, scope.fresh), to];
  return cells
    .slice(1)
    .map((cell, index) => `${cells[index]} ${RDF_REST} ${cell} .`)
    .join(" ");
}

/** Something that is true of one list, and may be false of another. */
interface Feature {
  readonly pattern: (head: string) => string;
  /** False only if the pattern is sure not to match that list. */
  readonly mayFit: (other: Chain) => boolean;
}

function* featuresOf(chain: Chain, scope: Scope): Generator<Feature> {
  const isKnown = (other: Chain): boolean => endsInNil(other) || other.cells.length === 0;
  for (const [depth, cell] of chain.cells.slice(0, MAX_STEPS).entries()) {
    const text = textOf(cell);
    if (text === undefined) continue;
    yield {
      pattern(head) {
        const at = depth === 0 ? head : scope.fresh();
        return `${depth === 0 ? "" : steps(head, depth, at, scope)} ${holdsText(at, text, scope)}`;
      },
      mayFit: (other) => (itemOf(other.cells[depth]) ? textOf(other.cells[depth]) === text : !isKnown(other)),
    };
  }
  if (!endsInNil(chain)) return;
  const { length } = chain.cells;
  if (length <= MAX_STEPS)
    yield {
      pattern: (head) => steps(head, length, iri(NIL), scope),
      mayFit: (other) => !isKnown(other) || other.cells.length === length,
    };
  const textsByChain = new Map<Chain, Set<string | undefined>>();
  for (const [index, cell] of chain.cells.entries()) {
    const text = textOf(cell);
    if (text === undefined) continue;
    const isLast = index === length - 1;
    yield {
      pattern(head) {
        const at = scope.fresh();
        return `${cellsPattern(head, at, scope)} ${isLast ? `${at} ${RDF_REST} ${iri(NIL)} .` : ""} ${holdsText(at, text, scope)}`;
      },
      mayFit(other) {
        if (!isKnown(other)) return true;
        if (isLast) return textOf(other.cells.at(-1)) === text;
        return ensure(textsByChain, other, () => new Set(other.cells.map(textOf))).has(text);
      },
    };
  }
}

/** Finds a chain's head among all `present` chains of its slot. `matches` are those that the pattern may still find. */
export function locateHead(
  chain: Chain,
  present: readonly Chain[],
  scope: Scope,
): { head: Locator; matches: readonly Chain[] } {
  const features: Feature[] = [];
  let matches = present;
  for (const feature of matches.length > 1 ? featuresOf(chain, scope) : []) {
    const left = matches.filter(feature.mayFit);
    if (left.length < matches.length) features.push(feature);
    matches = left;
    if (matches.length <= 1) break;
  }
  const head: Locator = (variable) => {
    const entry = `${slotOf(chain.entry)} ${variable} . FILTER(isBlank(${variable}))`;
    const tested = features.map(
      ({ pattern }) => `{ SELECT DISTINCT ${variable} WHERE { ${entry} ${pattern(variable)} } }`,
    );
    return tested.join(" ") || entry;
  };
  return { head, matches };
}

/**
 * Makes the function that finds a cell by its index: by a short walk from the head, from the last cell, or from a cell
 * whose item is unique in the list. Walking backwards is safe only in a list that nobody shares.
 */
export function cellLocators(
  chain: Chain,
  head: Locator,
  isUnshared: boolean,
  scope: Scope,
): (index: number) => Locator | undefined {
  const { cells } = chain;
  const counts = new Map<string | undefined, number>();
  for (const cell of cells) counts.set(textOf(cell), (counts.get(textOf(cell)) ?? 0) + 1);

  const landmark = (index: number): Locator | undefined => {
    if (index === 0) return head;
    if (!cells[index] || !endsInNil(chain)) return undefined;
    const text = textOf(cells[index]);
    const isLast = index === cells.length - 1;
    if (!isLast && (text === undefined || counts.get(text) !== 1)) return undefined;
    return (variable) => {
      const start = scope.fresh();
      const test = isLast ? `${variable} ${RDF_REST} ${iri(NIL)} .` : holdsText(variable, text ?? "", scope);
      return `${head(start)} ${cellsPattern(start, variable, scope)} ${test}`;
    };
  };

  const walk = (from: number, to: number): Locator | undefined => {
    const start = landmark(from);
    if (!start) return undefined;
    return (variable) => {
      // Checking the item keeps an edit from hitting another cell, should the list have changed since it was read.
      const text = textOf(cells[to]);
      const check = text === undefined ? "" : holdsText(variable, text, scope);
      if (from === to) return `${start(variable)} ${check}`;
      const at = scope.fresh();
      const path = from < to ? steps(at, to - from, variable, scope) : steps(variable, from - to, at, scope);
      return `${start(at)} ${path} ${check}`;
    };
  };

  return (index) => {
    // A few steps from the head cost less than a search through the whole list.
    if (index <= 3) return walk(0, index);
    for (let distance = 0; distance <= MAX_STEPS; distance++) {
      const found = walk(index - distance, index) ?? (isUnshared ? walk(index + distance, index) : undefined);
      if (found) return found;
    }
    return undefined;
  };
}
