import type { Naming } from "./description.ts";

/** Splits a name at separators and at changes of case: `imageURLSize` is image, URL, Size. */
export function wordsOf(name: string): string[] {
  return name.split(/[-_ ]+|(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/u).filter(Boolean);
}

/** Gives a word a capital. */
export function capitalize(word: string): string {
  return word.replace(/^./u, (letter) => letter.toUpperCase());
}

/** Spells a name in a convention. A name that is in camelCase already keeps its capitals. */
export function spell(name: string, naming: Naming | undefined): string {
  if (naming === undefined || (naming === "camelCase" && /^\p{Ll}[^-_ ]*$/u.test(name))) return name;
  const words = wordsOf(name).map((word) => word.toLowerCase());
  if (naming !== "camelCase") return words.join(naming === "kebab-case" ? "-" : "_");
  return words.map((word, index) => (index === 0 ? word : capitalize(word))).join("");
}
