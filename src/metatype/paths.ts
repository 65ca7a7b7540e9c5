// Include paths and sparse fieldsets, checked against the metatypes.
import { fail } from "../jsonapi/error.ts";
import { ensure, isObject, isStrings, show } from "../jsonapi/json.ts";
import { type Context, fieldNamed, type Model, type Property, type Type } from "./model.ts";

/** Include paths as a tree of relationship names. */
export type IncludeTree = Map<string, IncludeTree>;

/** Sparse fieldsets: for a type, the wire names to show. */
export type Fieldsets = ReadonlyMap<Type, ReadonlySet<string>>;

/** True if a message may suggest a type, or one of its fields. */
export type Mentionable = (type: Type, property?: Property) => boolean;

/** The names of some fields of some types, for a message. A `writeOnly` field is never among them. */
export function suggestedNames(
  types: readonly Type[],
  fieldsOf: (type: Type) => readonly Property[],
  mentionable?: Mentionable,
): string[] {
  return types.flatMap((type) =>
    fieldsOf(type)
      .filter((property) => !property.writeOnly && mentionable?.(type, property) !== false)
      .map(({ name }) => name),
  );
}

/** The attributes and relationships of a type. */
export function fieldsOf({ attributes, relationships }: Type): Property[] {
  return [...attributes, ...relationships];
}

/** Builds the tree of some include paths. Each step must be a relationship of a type that can stand there. */
export function includeTree(context: Context, paths: unknown, mentionable?: Mentionable): IncludeTree {
  const source = { parameter: "include" };
  if (!isStrings(paths)) fail("invalid-query", 'Expected an array of paths, such as ["comments.author"].', source);
  const tree: IncludeTree = new Map();
  for (const path of paths) {
    let node = tree;
    let contexts = [context];
    for (const name of path.split(".")) {
      const next = contextsBehind(contexts, name);
      if (next.length === 0) {
        const names = suggestedNames(typesIn(contexts), (type) => type.relationships, mentionable);
        fail("invalid-query", `In ${show(path)}, ${show(name)} is not a relationship. ${choices(names)}`, source);
      }
      contexts = next;
      node = ensure(node, name, () => new Map());
    }
  }
  return tree;
}

/** Where one step of a path leads from some contexts. */
function contextsBehind(contexts: readonly Context[], name: string): Context[] {
  const relationships = typesIn(contexts).flatMap((type) => type.relationshipByName.get(name) ?? []);
  return [...new Set(relationships.filter(({ writeOnly }) => !writeOnly).map(({ targets }) => targets))];
}

/** Checks sparse fieldsets. A subtype with none of its own takes its supertype's. */
export function fieldsetsOf(model: Model, fields: unknown, mentionable?: Mentionable): Fieldsets {
  if (!isObject(fields)) fail("invalid-query", "Expected field names by type.", { parameter: "fields" });
  const given = new Map<Type, ReadonlySet<string>>();
  for (const [name, names] of Object.entries(fields)) {
    if (names === undefined) continue;
    const source = { parameter: `fields[${name}]` };
    const type = model.types.get(name);
    if (!type) {
      const known = [...model.types.values()].filter((each) => mentionable?.(each) !== false).map((each) => each.name);
      fail("invalid-query", noSuchType(name, known), source);
    }
    if (!isStrings(names)) fail("invalid-query", "Expected an array of field names.", source);
    const family = typesIn([type.context]);
    const unknown = names.find(
      (field) => !family.some((each) => (fieldNamed(each, field)?.writeOnly ?? !each.open) === false),
    );
    if (unknown !== undefined) {
      const known = suggestedNames([type], fieldsOf, mentionable);
      fail("invalid-query", `${show(unknown)} is not a field of ${show(name)}. ${choices(known)}`, source);
    }
    given.set(type, new Set(names));
  }
  const fieldsets = new Map(given);
  for (const type of typesIn([...given.keys()].map(({ context }) => context))) {
    const nearest = type.lineage.map((each) => given.get(each)).find(Boolean);
    if (nearest) fieldsets.set(type, nearest);
  }
  return fieldsets;
}

/** The candidates of some contexts. */
export function typesIn(contexts: readonly Context[]): Type[] {
  return [...new Set(contexts.flatMap(({ candidates }) => [...candidates.values()]))];
}

/** The message for a name that is none of the `known` types. */
export function noSuchType(name: unknown, known: Iterable<string>): string {
  return `There is no type ${show(name)}. ${choices(known)}`;
}

/** Ends a message with what would be right. */
export function choices(names: Iterable<string>): string {
  const all = [...new Set(names)];
  return all.length === 0
    ? "There are none."
    : `Choose from ${all.slice(0, 30).join(", ")}${all.length > 30 ? ", …" : "."}`;
}
