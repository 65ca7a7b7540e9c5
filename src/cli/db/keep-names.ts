// A database that gains a file is described anew. Its URLs and field names must stay as its clients know them.

import { listOf } from "../../jsonapi/json.ts";
import { defineMetatypes, modelOf } from "../../metatype/define.ts";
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
