// The description that a `--db` folder serves once a pull has written to it.
import { JsonApiError } from "../../jsonapi/error.ts";
import { sameJson } from "../../jsonapi/json.ts";
import { defineMetatypes, type Metatypes, modelOf, typeNamed } from "../../metatype/define.ts";
import type { Description, PropertyDescription, TypeDescription } from "../../metatype/description.ts";
import type { Type } from "../../metatype/model.ts";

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
