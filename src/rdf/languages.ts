// The choice of a language: which text is shown, sorted by and replaced. Tags are in lower case, and `""` is for none.
//
// A `string` shows one language, and a write to it leaves the others alone. A `langString` shows them all, and a write
// replaces them all unless it states its language.

import { single } from "../metatype/context.ts";
import type { ValueTypeName } from "../metatype/description.ts";
import type { Attribute, Property } from "../metatype/model.ts";
import { wasPlainText } from "../metatype/values/codecs.ts";
import { compareText, languageOf, literal, type Value } from "./terms.ts";

/** What a write says of one field's texts. */
interface TextWrite {
  readonly property: Property;
  readonly values: readonly Value[];
  /** The language that the writer has stated. */
  readonly language?: string | undefined;
}

/** The ranges that some wishes stand for, best first: each wish, and then its shorter forms. */
function wishedRanges(wishes: readonly string[]): string[] {
  return wishes.flatMap((wish) => {
    const subtags = wish.toLowerCase().split("-").filter(Boolean);
    return subtags.map((_, dropped) => subtags.slice(0, subtags.length - dropped).join("-"));
  });
}

/** The languages to show, best first: the reader's, then none, then English. */
function rangesOf(wishes: readonly string[]): string[] {
  return [...new Set([...wishedRanges(wishes), "", "en"])];
}

function isInRange(tag: string, range: string): boolean {
  return tag === range || (range !== "" && tag.startsWith(`${range}-`));
}

/** A string that is less the better a tag suits some ranges: by the first range that has it, and then by the tag itself. */
export function languageRank(ranges: readonly string[], tag: string): string {
  const index = ranges.findIndex((range) => isInRange(tag, range));
  return rankPrefix(ranges, index < 0 ? ranges.length : index) + tag;
}

/** How `languageRank` starts for the range at an index. SPARQL makes the same string. */
export function rankPrefix(ranges: readonly string[], index: number): string {
  return String(index).padStart(String(ranges.length).length, "0");
}

/** The one of some items whose language a reader is shown. */
export function inBestLanguage<Item>(
  items: readonly Item[],
  tagOf: (item: Item) => string,
  wishes: readonly string[],
): Item | undefined {
  const ranges = rangesOf(wishes);
  const ranked = items.map((item) => ({ item, rank: languageRank(ranges, tagOf(item)) }));
  return ranked.sort((a, b) => compareText(a.rank, b.rank))[0]?.item;
}

/** The texts that a `string` shows. One with `many` shows them all if none is in a language of the reader's. */
export function textsShown(
  { many, ordered }: Property,
  texts: readonly Value[],
  wishes: readonly string[],
): readonly Value[] {
  const best = inBestLanguage(texts, languageOf, wishes);
  const tag = best ? languageOf(best) : "";
  const showsAll = ordered || (many && !wishedRanges(wishes).some((range) => isInRange(tag, range)));
  return showsAll ? texts : texts.filter((text) => languageOf(text) === tag);
}

/**
 * The `langString`s on the predicate of a `string`. The tagged texts there are theirs. The `string` shows its own text
 * with no tag, and borrows one of theirs where it has none.
 */
export function lendersTo(property: Property, sharers: readonly Property[]): Property[] {
  return isOfType(property, "string") && !property.ordered
    ? sharers.filter((each) => isOfType(each, "langString"))
    : [];
}

/** The ranges that sort a field by the text that it shows. Gives nothing if its values have no tags. */
export function sortRanges(attribute: Attribute, borrows: boolean, wishes: readonly string[]): string[] | undefined {
  const isText = attribute.type === "string" || attribute.type === "langString";
  if (!isText || attribute.languages?.length === 0 || attribute.isPlainText) return undefined;
  return borrows ? [...new Set(["", ...rangesOf(wishes)])] : rangesOf(wishes);
}

/** True for an attribute of a value type. */
export function isOfType(property: Property, type: ValueTypeName): boolean {
  return property.kind === "attribute" && property.type === type;
}

/**
 * Gives texts the language that their writer has stated, where the field is sure to keep tags: a `string` that lists its
 * `languages`, and a `langString` whose value, `held` in the record, came as plain text.
 */
export function inStatedLanguage<Write extends TextWrite>(write: Write, held: unknown): Write {
  const { property, values, language: stated } = write;
  if (stated === undefined || property.kind !== "attribute") return write;
  const { type, languages } = property;
  const language = languages ? wishedRanges([stated]).find((range) => languages.includes(range)) : stated;
  if (language === undefined) return write;
  const takesTag = type === "langString" ? wasPlainText(held) : languages !== undefined;
  return { ...write, language, values: takesTag ? values.map(({ value }) => literal(value, language)) : values };
}

/** In a pull, a `langString` that has other languages than the stated one replaces them all. */
export function asPulled<Write extends TextWrite>(write: Write): Write {
  const { property, values, language } = write;
  const isWhole = isOfType(property, "langString") && values.some((value) => languageOf(value) !== language);
  return isWhole ? { ...write, language: undefined } : write;
}

/** The language that a write is for, given what the field shows. Gives nothing if it is for all. */
export function languageWritten(
  { property, values, language }: TextWrite,
  { shown, isBorrowed }: { readonly shown: readonly Value[]; readonly isBorrowed?: boolean },
): string | undefined {
  if (isOfType(property, "langString")) return language;
  if (!isOfType(property, "string")) return undefined;
  if (isBorrowed) return language ?? "";
  if (values.length === 0 && language === undefined) return undefined;
  // Where no tag is in use, a stated language would only put a second text beside the first.
  const usesTags = shown.some(languageOf) || values.some((value) => languageOf(value) === language);
  if (language !== undefined && usesTags) return language;
  return single([...new Set(shown.map(languageOf))]);
}

/** The test of which stored texts a write for a language replaces. For a `langString`, also the others that it names. */
export function replacedBy({ property, values }: TextWrite, language: string | undefined): (term: Value) => boolean {
  const tags = new Set([language, ...(isOfType(property, "langString") ? values.map(languageOf) : [])]);
  return (term) => language === undefined || tags.has(languageOf(term));
}

/** A new value as it is stored: a `string` takes the tag of the language that is written. */
export function withLanguage(property: Property, value: Value, language: string | undefined): Value {
  return language && isOfType(property, "string") ? literal(value.value, language) : value;
}

/** The part of a replacement that removes some values. The stated language limits it just as it limits the whole. */
export function asRemovalOf<Write extends TextWrite>(write: Write, gone: readonly Value[]): Write {
  const { property, values, language } = write;
  if (isOfType(property, "langString"))
    return { ...write, values: gone.filter(replacedBy(write, language)), language: undefined };
  return {
    ...write,
    values: gone,
    language: values.length === 0 || isOfType(property, "string") ? language : undefined,
  };
}

/** The test of which terms a `remove` may take. With a stated language, and tags in use, only texts in that language. */
export function removableIn({ language }: TextWrite, shown: readonly Value[]): (term: Value) => boolean {
  const isLimited = language !== undefined && shown.some(languageOf);
  return (term) => !isLimited || languageOf(term) === language;
}
