// Names as a person would choose them, for what a description is inferred from and for the schemas that it gives.
import pluralize from "pluralize";
import { isMemberName } from "../jsonapi/names.ts";
import { percentDecode } from "../metatype/ids.ts";
import type { Model, Type } from "../metatype/model.ts";
import { capitalize, spell, wordsOf } from "../metatype/naming.ts";
import { isReservedKey } from "../metatype/records.ts";
import { splitIri } from "../rdf/terms.ts";

/** Any text as a camelCase name that is legal on the wire and in a URL. It is empty if the text has no letter or digit. */
export function legalName(text: string): string {
  const name = spell(text.replace(/[^\p{L}\p{N}\p{M}]+/gu, " ").trim(), "camelCase");
  return isMemberName(name) ? name : "";
}

/** The last part of an IRI that says something, as a legal name. */
export function localName(iri: string): string {
  const { local } = splitIri(iri.replace(/[/#]+$/, ""));
  return legalName(percentDecode(local) ?? local);
}

/** A name with its last word in the plural. A name in another script, or one that ends in a number, stays. */
export function plural(name: string): string {
  return inflect(name, pluralize.plural);
}

/** A type's name as the name of a class: `blog-posts` is `BlogPost`. */
export function className(name: string): string {
  return capitalize(inflect(legalName(name), pluralize.singular));
}

/** True if a name's last word is a plural. */
export function isPlural(name: string): boolean {
  return inflect(name, pluralize.singular) !== name;
}

function inflect(name: string, change: (word: string) => string): string {
  const last = wordsOf(name).at(-1) ?? "";
  if (!/^[A-Za-z][a-z]+$/.test(last) || !name.endsWith(last)) return name;
  const changed = change(last.toLowerCase());
  return name.slice(0, -last.length) + (last === last.toLowerCase() ? changed : capitalize(changed));
}

/** The keys that a record has for its identity, so that no property can claim them. */
export const IDENTITY_KEYS: readonly string[] = ["id", "type", "lid"];

/** Takes the first of some names that is free, or else the last with a number. */
export function claimName(taken: Set<string>, ...names: string[]): string {
  const wishes = names.filter(Boolean);
  let name = wishes.find((wish) => !taken.has(wish));
  // A long run of one name starts its search far enough on to stay linear.
  const stem = wishes.at(-1);
  for (let number = taken.has(`${stem}9`) ? taken.size : 2; name === undefined; number++) {
    if (!taken.has(`${stem}${number}`)) name = `${stem}${number}`;
  }
  taken.add(name);
  return name;
}

/**
 * Names classes or predicates, given most used first. The first with a local name gets it, and a
 * later one has its prefix in front: `title`, then `dcTitle`.
 */
export function nameTerms(
  iris: readonly string[],
  taken: Set<string>,
  prefixer: { prefixOf(iri: string): string },
  inflect = (name: string) => name,
): Map<string, string> {
  const names = new Map<string, string>();
  const plain = (iri: string): string => inflect(localName(iri) || "term");
  // A bare number says nothing, and as a key it would jump the order of declaration.
  for (const iri of iris)
    if (!taken.has(plain(iri)) && !/^\d+$/.test(plain(iri))) names.set(iri, claimName(taken, plain(iri)));
  for (const iri of iris)
    if (!names.has(iri)) names.set(iri, claimName(taken, legalName(prefixer.prefixOf(iri)) + capitalize(plain(iri))));
  return names;
}

/** Gives out the names of the types that are inferred from RDF, each once. */
export interface TypeNamer {
  /** Names classes, given most used first. */
  ofClasses(iris: readonly string[]): Map<string, string>;
  /** Names a type that has no class after the first of some nouns that is free. */
  ofNouns(...nouns: string[]): string;
}

/** Starts with every name free but `operations`, which is the path of atomic operations. */
export function createTypeNamer(prefixer: { prefixOf(iri: string): string }, plurals = true): TypeNamer {
  const taken = new Set(["operations"]);
  const spelling = plurals ? plural : (name: string): string => name;
  return {
    ofClasses: (iris) => nameTerms(iris, taken, prefixer, spelling),
    ofNouns: (...nouns) => claimName(taken, ...nouns.map(spelling)),
  };
}

/** True if a name can be a property's key, and its own name on the wire. */
export function isFreeKey(name: string): boolean {
  return isMemberName(name) && !isReservedKey(name);
}

/** For each type, a distinct name that is an identifier in every schema language: `blog-posts` is `BlogPost`. */
export function identifiersOf(model: Model, reserved: readonly string[] = []): (type: Type) => string {
  const taken = new Set(reserved);
  const names = new Map<Type, string>();
  for (const type of model.types.values()) {
    const ascii = className(type.name)
      .normalize("NFKD")
      .replace(/[^A-Za-z\d]/g, "");
    names.set(type, claimName(taken, /^[A-Z]/.test(ascii) ? ascii : `Type${ascii}`));
  }
  return (type) => names.get(type) ?? "";
}
