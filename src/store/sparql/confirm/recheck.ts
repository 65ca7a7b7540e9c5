// Checks a change's assumptions by reading them again. That is for Virtuoso, whose blank nodes keep their labels.
import type { Quad, Term } from "@rdfjs/types";
import { ensure } from "../../../jsonapi/json.ts";
import { FIRST, keyOf, REST } from "../../../rdf/terms.ts";
import type { Assumption, Bounds } from "../../contract.ts";
import type { Endpoint } from "../protocol/endpoint.ts";
import { valuesBlock } from "../syntax.ts";
import { type Assumed, byShape, listsOf, patternFinder, valuesRowOf } from "../update/assumed.ts";
import { triplesOf } from "../update/chains.ts";
import { termKey } from "../update/difference.ts";
import { listsPattern } from "../update/slots.ts";
import { readAnswers, type ValuesQuery } from "./confirm.ts";

function areSame(listed: readonly Quad[], found: readonly Quad[]): boolean {
  const key = (term: Term): string => (term.termType === "Literal" ? termKey(term) : keyOf(term));
  const keysOf = (triples: readonly Quad[]): Set<string> =>
    new Set(triples.map(({ subject, predicate, object }) => `${key(subject)} ${predicate.value} ${key(object)}`));
  const expected = keysOf(listed);
  const actual = keysOf(found);
  return expected.size === actual.size && [...expected].every((each) => actual.has(each));
}

/** True if the graph still is as assumed. It takes one query for each thousand patterns. */
export async function stillHolds(endpoint: Endpoint, assumed: Assumed, bounds: Bounds): Promise<boolean> {
  const slots = listsOf(assumed);
  const questions = Array.from(
    byShape(assumed.patterns),
    ([variables, patterns]): ValuesQuery => [
      patterns.map(valuesRowOf),
      (rows) => `${valuesBlock(variables, rows)} ?s ?p ?o .`,
    ],
  );
  const shown = await readAnswers(endpoint, [...questions, [slots.map(({ slot }) => slot), listsPattern]], bounds);

  const patternsOf = patternFinder(assumed.patterns);
  const found = new Map<Assumption, Quad[]>();
  for (const each of shown) for (const pattern of patternsOf(each)) ensure(found, pattern, () => []).push(each);
  const cells = slots.flatMap(({ lists }) => lists.flat());
  const cellKeys = new Set(cells.map(({ node }) => keyOf(node)));
  const isOfCell = ({ subject, predicate }: Quad): boolean =>
    cellKeys.has(keyOf(subject)) && (predicate.value === FIRST || predicate.value === REST);
  return (
    assumed.patterns.every((pattern) => areSame(pattern.triples, found.get(pattern) ?? [])) &&
    areSame(triplesOf(cells), shown.filter(isOfCell))
  );
}
