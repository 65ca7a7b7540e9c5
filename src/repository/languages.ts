// A `string` shows one language of a text, so a write to it must leave the others alone.
import type { Property } from "../metatype/model.ts";
import { languageOf, literal, type Value } from "../rdf/terms.ts";
import type { FieldOperation } from "./operations.ts";

/** The one language that a write is for, or nothing if it is for all. `""` is for text with no tag. */
export function languageWritten(
  { property, values, language }: FieldOperation,
  shown: readonly Value[],
): string | undefined {
  const clears = values.length === 0;
  const isText =
    property.kind === "attribute" && (property.type === "string" || (property.type === "langString" && clears));
  if (!isText || (clears && language === undefined)) return undefined;
  if (property.type === "langString") return language;
  const languages = [...new Set(shown.map(languageOf))];
  // Where no tag is in use, a stated language would only put a second text beside the first.
  if (language !== undefined && languages.some((each) => each !== "")) return language;
  return languages.length === 1 ? languages[0] : undefined;
}

/** A new value as it is stored: a string takes the tag of the language that is written. */
export function withLanguage(property: Property, value: Value, language: string | undefined): Value {
  return language && property.kind === "attribute" && property.type === "string"
    ? literal(value.value, language)
    : value;
}

/** The test of which terms a `remove` may take. With a stated language, and tags in use, only texts in that language. */
export function removableIn({ language }: FieldOperation, shown: readonly Value[]): (term: Value) => boolean {
  const isLimited = language !== undefined && shown.some(languageOf);
  return (term) => !isLimited || languageOf(term) === language;
}
