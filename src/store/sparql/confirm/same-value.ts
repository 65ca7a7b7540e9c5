// Compares a term that was written with one that the store shows, as a reader would see them.

import type { Literal, Quad, Term } from "@rdfjs/types";
import { ensure } from "../../../jsonapi/json.ts";
import { STRING } from "../../../rdf/terms.ts";
import { typeName, valueKey } from "../../../rdf/values.ts";

/** A blank node's label does not last from one result to the next, so all share one key. */
function keyInResult(term: Term): string {
  return term.termType === "BlankNode" ? "_:" : valueKey(term);
}

/** The part of a date's zone that a reader sees. Of a time, that is only whether it has one. */
function zoneOf(term: Term): string | boolean | undefined {
  const zone = /Z$|[+-]\d\d:\d\d$/.exec(term.value)?.[0].replace(/.00:00/, "Z");
  if (!typeName(term).startsWith("date")) return undefined;
  return typeName(term) === "date" ? zone : zone !== undefined;
}

/** True if a field that wrote `given` shows the same value when the store gives back `shown`. */
export function readsTheSame(given: Term, shown: Term): boolean {
  if (keyInResult(given) !== keyInResult(shown) || zoneOf(given) !== zoneOf(shown)) return false;
  // A field of doubles shows any number, but one of integers or decimals shows no double.
  return typeName(shown) !== "double" || typeName(given) === "double";
}

/** True for a string, with a language or without. */
export function isTextLiteral({ language, datatype }: Literal): boolean {
  return language !== "" || datatype.value === STRING;
}

/** Makes a function that finds, among some triples, the one in a given triple's slot that has its value. */
export function finder(
  triples: readonly Quad[],
  isSame: (sought: Term, candidate: Term) => boolean = readsTheSame,
): (sought: Quad) => Quad | undefined {
  const keyByValue = ({ subject, predicate, object }: Quad): string =>
    `${subject.value} ${predicate.value} ${keyInResult(object)}`;
  const index = new Map<string, Quad[]>();
  for (const each of triples) ensure(index, keyByValue(each), () => []).push(each);
  return (sought) => index.get(keyByValue(sought))?.find(({ object }) => isSame(sought.object, object));
}
