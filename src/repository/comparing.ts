// Terms, compared as a record shows them: "07" and "7" are one integer, and a string drops its tag.
import { ensure, plainJson, sameJson } from "../jsonapi/json.ts";
import type { Property } from "../metatype/model.ts";
import { asLiteral, fromTerm, toTerm, typingOf } from "../rdf/literals.ts";
import { keyOf, type Value } from "../rdf/terms.ts";

/** A key that terms share when a record shows them alike. */
export function shownKey(property: Property, term: Value): string {
  if (property.kind === "relationship" || property.type === "langString") return keyOf(term);
  const value = fromTerm(property, term);
  return keyOf((value === undefined ? undefined : toTerm(property, value)) ?? term);
}

/** Tells whether a record shows two lists of terms as the same value. */
export function showAlike(property: Property, a: readonly Value[], b: readonly Value[]): boolean {
  const [these = [], those = []] = [a, b].map((terms) => terms.map((term) => shownKey(property, term)));
  if (property.ordered) return these.length === those.length && these.every((key, index) => key === those[index]);
  const keys = new Set(these);
  return those.every((key) => keys.has(key)) && new Set(those).size === keys.size;
}

/** The terms that a record shows as none of some others. */
export function without(property: Property, terms: readonly Value[], others: readonly Value[]): Value[] {
  const keys = new Set(others.map((term) => shownKey(property, term)));
  return terms.filter((term) => !keys.has(shownKey(property, term)));
}

/** Replaces each value that shows like one of `alike` with the term at the same index of `originals`. */
export function replaceAlike(
  property: Property,
  values: readonly Value[],
  alike: readonly Value[],
  originals: readonly Value[],
): Value[] {
  const byKey = new Map<string, Value[]>();
  for (const [index, term] of alike.entries())
    ensure(byKey, shownKey(property, term), () => []).push(originals[index] ?? term);
  return values.flatMap((value) => {
    // In a set, one value stands for all that show like it. In a list, each item stands for the next of those.
    const found = byKey.get(shownKey(property, value))?.splice(0, property.ordered ? 1 : Infinity) ?? [];
    return found.length > 0 ? found : value;
  });
}

/** Tells whether an open type's undeclared field shows two terms, or their absence, as the same JSON value. */
export function showSameJson(a: Value | undefined, b: Value | undefined): boolean {
  const [first, second] = [a, b]
    .map(asLiteral)
    .map((term) => term && plainJson(fromTerm(typingOf(term.datatype.value), term), Infinity));
  return sameJson(first, second);
}
