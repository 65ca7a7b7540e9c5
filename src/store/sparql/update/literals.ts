// How an update spells the literals that it adds, and how it finds those that it removes.

import type { Literal, Quad, Term } from "@rdfjs/types";
import { ensure } from "../../../jsonapi/json.ts";
import { spellTag } from "../../../rdf/literals.ts";
import { keyOf, STRING } from "../../../rdf/terms.ts";
import { isNumber, typeName } from "../../../rdf/values.ts";
import { isTextLiteral } from "../confirm/same-value.ts";
import { storedTag, storedText } from "../protocol/results.ts";
import { asValue, batches, iri, string, term, valuesBlock } from "../syntax.ts";
import { bySlot, slotOf, slotsPattern, triplesPattern } from "./slots.ts";

/** Each engine removes up to so many literals of one slot by their text. That compares each with all of the slot's. */
export const FEW_LITERALS = 16;
const FEW_ON_VIRTUOSO = 200;

/** Every spelling under which an index may hold a term. Virtuoso has two for a string, and Jena heeds a tag's case. */
export function spellingsOf(value: Term): string[] {
  const written = term(asValue(value));
  if (value.termType !== "Literal" || !isTextLiteral(value)) return [written];
  if (!value.language) return [written, `${written}^^${iri(STRING)}`];
  const tags = new Set([value.language, storedTag(value), spellTag(value.language)]);
  return Array.from(tags, (tag) => `${string(value.value)}@${tag}`);
}

/** An expression that makes a typed literal when the update runs, so that the engine's parser never sees it as one. */
export function computedLiteral({ value, datatype }: Literal): string {
  return `STRDT(${string(value)}, ${iri(datatype.value)})`;
}

/** The groups of literals that have different datatypes, but are equal as numbers, such as `0` and `false`. */
function clashesOf(triples: readonly Quad[]): Literal[][] {
  const byNumber = new Map<number, Literal[]>();
  for (const { object } of triples) {
    const isBoolean = typeName(object) === "boolean";
    if (object.termType !== "Literal" || !(isBoolean || isNumber(object))) continue;
    const number = isBoolean ? Number(object.value === "true" || object.value === "1") : Number(object.value);
    ensure(byNumber, number, () => []).push(object);
  }
  return [...byNumber.values()].filter((same) => same.some((each) => !each.datatype.equals(same[0]?.datatype)));
}

/**
 * The keys of the literals that must be computed, since Virtuoso's compiler would keep one constant for several.
 * It takes only so many expressions. Past that, a number may get another number's datatype, but never a boolean's.
 * `NaN` is computed too: Virtuoso can never delete one that it has parsed, since that equals nothing.
 */
export function literalsToCompute(triples: readonly Quad[]): Set<string> {
  const clashes = clashesOf(triples);
  const hasBoolean = (same: readonly Literal[]): boolean => same.some((each) => typeName(each) === "boolean");
  const notNumbers = triples
    .map(({ object }) => object)
    .filter((each) => each.value === "NaN" && /^(?:double|float)$/.test(typeName(each)));
  return new Set([...clashes.filter(hasBoolean), ...clashes.slice(0, 50), notNumbers].flat().map(keyOf));
}

/** Virtuoso refuses a text of about 4,000 bytes in `VALUES`. */
function isLong({ object }: Quad): boolean {
  return object.value.length > 1000 && new TextEncoder().encode(object.value).length > 3500;
}

/** A literal's language, or else its datatype. */
function tagOf(value: Term): string {
  return value.termType === "Literal" ? value.language.toLowerCase() || value.datatype.value : "";
}

/** There is no IF here, since over many rows Virtuoso can take the wrong branch of one. */
function hasTag(tag: string): string {
  return `isLiteral(?o) && (LCASE(LANG(?o)) = ${tag} || (LANG(?o) = "" && STR(DATATYPE(?o)) = ${tag}))`;
}

/** The patterns that bind `?s ?p ?o` to some triples with a named subject and a literal. */
export function literalPatterns(triples: readonly Quad[], isVirtuoso: boolean): string[] {
  const slots = [...bySlot(triples.filter((each) => !isLong(each))).values()];
  const most = isVirtuoso ? FEW_ON_VIRTUOSO : FEW_LITERALS;
  const few = slots.filter(({ length }) => length <= most).flat();
  const many = slots.filter(({ length }) => length > most);
  // A store may keep a literal in another form than it gave, so one is found by its text where that is cheap.
  const patterns = triples.filter(isLong).map((each) => {
    const test = `${hasTag(string(tagOf(each.object)))} && STR(?o) = ${string(storedText(each.object))}`;
    return `${slotsPattern([slotOf(each)])} FILTER(${test})`;
  });
  if (few.length > 0) {
    const rows = few.map((each) => `${slotOf(each)} ${string(storedText(each.object))} ${string(tagOf(each.object))}`);
    patterns.push(`${valuesBlock("?s ?p ?text ?tag", rows)} ?s ?p ?o . FILTER(STR(?o) = ?text && ${hasTag("?tag")})`);
  }
  if (isVirtuoso) return patterns.concat(many.flatMap(virtuosoPatterns));
  const rows = many.flat().flatMap((each) => spellingsOf(each.object).map((object) => `${slotOf(each)} ${object}`));
  return rows.length > 0 ? [...patterns, triplesPattern(rows)] : patterns;
}

/** Many literals of one slot on Virtuoso, which is slow with many rows but quick with lists of single terms. */
function virtuosoPatterns(triples: readonly Quad[]): string[] {
  const [first] = triples;
  if (!first) return [];
  const start = valuesBlock("?s ?p", [slotOf(first)]);
  const terms: string[] = [];
  const textsByTag = new Map<string, string[]>();
  for (const { object } of triples) {
    // `IN` misses text that is not ASCII. The index finds that, since no such value is kept in a binary form.
    if (/^[ -~]+$/.test(object.value)) ensure(textsByTag, tagOf(object), () => []).push(string(storedText(object)));
    else terms.push(...spellingsOf(object));
  }
  const byText = [...textsByTag].flatMap(([tag, texts]) =>
    batches(texts, 4000).map(
      (some) => `${start} ?s ?p ?o . FILTER(${hasTag(string(tag))} && STR(?o) IN (${some.join(", ")}))`,
    ),
  );
  return [...byText, ...batches(terms, 500).map((some) => `${start} VALUES ?o { ${some.join(" ")} } ?s ?p ?o .`)];
}
