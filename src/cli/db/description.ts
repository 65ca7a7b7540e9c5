// The description of a `--db` folder, as the folder gains data.
//
// A database that gains a file is described anew. Its URLs and field names must stay as its clients know them.

import { JsonApiError } from "../../jsonapi/error.ts";
import { listOf, sameJson } from "../../jsonapi/json.ts";
import { defineMetatypes, type Metatypes, modelOf, typeNamed } from "../../metatype/define.ts";
import type { Description, PropertyDescription, TypeDescription } from "../../metatype/description.ts";
import type { Property, Type } from "../../metatype/model.ts";
import { keyOfEdges } from "../../rdf/binding/binding.ts";
import { edgesOf } from "../../rdf/binding/index.ts";

const typesOf = (description: Description): Type[] => [...modelOf(defineMetatypes(description)).types.values()];

/** Gives each name of the new its old name, if it has one. A newcomer that had that name steps aside. */
function renaming(pairs: readonly (readonly [string, string | undefined])[]): (name: string) => string {
  const names = new Map<string, string>();
  const taken = new Set<string>();
  for (const [name, old] of pairs) {
    if (old === undefined || taken.has(old)) continue;
    taken.add(old);
    names.set(name, old);
  }
  for (const [name] of pairs) {
    if (names.has(name)) continue;
    let free = name;
    for (let n = 2; taken.has(free); n++) free = name + n;
    taken.add(free);
    names.set(name, free);
  }
  return (name) => names.get(name) ?? name;
}

/** An inferred description, with the earlier one's name and base for each class, and its name for each predicate. */
export function keepNames(earlier: Description, inferred: Description): Description {
  const before = typesOf(earlier);
  const after = typesOf(inferred);
  const formerOf = (type: Type): Type | undefined => before.find((old) => old.class === type.class);
  const typeName = renaming(after.map((type) => [type.name, formerOf(type)?.name]));

  const describe = (type: Type): TypeDescription => {
    const { properties = {}, ...declared } = inferred.types[type.name] ?? {};
    const former = formerOf(type);
    const oldName = (property: Property): string | undefined =>
      [...(former?.byKey.values() ?? [])].find(
        (old) => old.kind === property.kind && keyOfEdges(edgesOf(old)) === keyOfEdges(edgesOf(property)),
      )?.name;
    const fieldName = renaming([...type.byKey.values()].map((property) => [property.key, oldName(property)]));
    const rename = (key: string, property: PropertyDescription): PropertyDescription => {
      const named = fieldName(key) === key ? property : { ...property, name: fieldName(key) };
      return named.to === undefined ? named : { ...named, to: listOf(named.to).map(typeName) };
    };
    return {
      ...declared,
      ...(former?.base !== undefined && { base: former.base }),
      ...(declared.extends !== undefined && { extends: typeName(declared.extends) }),
      properties: Object.fromEntries(Object.entries(properties).map(([key, each]) => [key, rename(key, each)])),
    };
  };
  return { ...inferred, types: Object.fromEntries(after.map((type) => [typeName(type.name), describe(type)])) };
}

/** Adds the pulled types to those that a folder has. It gives nothing if one name would stand for two classes. */
export function joinDescriptions(held: Description, pulled: Metatypes): Description | undefined {
  const { description } = pulled;
  const settingsOf = ({ base, vocab, naming, prefixes }: Description): unknown[] =>
    [base, vocab, naming, prefixes].map((each) => each ?? null);
  const isAlike = sameJson(settingsOf(held), settingsOf(description));
  const heldTypes = modelOf(defineMetatypes(held)).types;
  const types = new Map(Object.entries(held.types));
  for (const [name, given] of Object.entries(description.types)) {
    const type = typeNamed(modelOf(pulled), name);
    const rival = heldTypes.get(name);
    if (rival && rival.class !== type.class) return undefined;
    const added = isAlike ? given : spelledOut(given, type);
    types.set(name, { ...added, properties: { ...types.get(name)?.properties, ...added.properties } });
  }
  try {
    return defineMetatypes({ ...held, types: Object.fromEntries(types) }).description;
  } catch (error) {
    if (error instanceof JsonApiError) return undefined;
    throw error;
  }
}

/** A type with whole IRIs and names, so that it means the same under other settings. */
function spelledOut(given: TypeDescription, type: Type): TypeDescription {
  const properties = Object.entries(given.properties ?? {}).map(([key, each]): [string, PropertyDescription] => {
    const property = type.byKey.get(key);
    const datatype = property?.kind === "attribute" && "datatype" in each ? { datatype: property.datatype } : {};
    return [key, { ...each, ...datatype, name: property?.name, predicate: property?.declared.predicate }];
  });
  return { ...given, class: type.class, base: type.base, properties: Object.fromEntries(properties) };
}
