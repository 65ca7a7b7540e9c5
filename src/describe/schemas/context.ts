import { fail } from "../../jsonapi/error.ts";
import { type Members, pointer, show } from "../../jsonapi/json.ts";
import { type Metatypes, modelOf } from "../../metatype/define.ts";
import type { Property, Type } from "../../metatype/model.ts";
import { RDFS } from "../../metatype/vocabulary.ts";
import { edgesOf, isUnmapped } from "../../rdf/binding/index.ts";
import { isOfType } from "../../rdf/languages.ts";
import { datatypeOf } from "../../rdf/literals.ts";
import { idPredicatesOf } from "../../rdf/mapping/stored-ids.ts";
import { STRING } from "../../rdf/terms.ts";

/** JSON-LD would take such a key for an IRI or a keyword. */
const NO_TERM = /[:/]|^@/;

/**
 * Writes a JSON-LD 1.1 context under which records are RDF. Each type's properties are scoped to that type.
 *
 * @example
 * ```ts
 * console.log(toJsonLdContext(metatypes)["@context"].people["@id"]); // → https://schema.org/Person
 * ```
 */
export function toJsonLdContext(metatypes: Metatypes): { "@context": Members } {
  const { types, vocab } = modelOf(metatypes);
  const definitions = Array.from(types.values(), (type): [string, unknown] => {
    if (type.class === undefined)
      refuse(type, `${show(type.name)} has no "class". Declare one, or null, or give the description a "vocab".`);
    if (type.name === "id" || type.name === "type" || NO_TERM.test(type.name))
      refuse(type, `JSON-LD cannot have ${show(type.name)} as a term.`);
    if (NO_TERM.test(type.idKey)) refuse(type, `JSON-LD cannot have ${show(type.idKey)} as a term.`, "idKey");
    // JSON-LD makes a triple of every `type`. Where there is no class, it gets the one that holds for everything.
    return [type.name, { "@id": type.class ?? `${RDFS}Resource`, "@context": scopedContext(type, vocab) }];
  });
  return { "@context": { "@version": 1.1, id: "@id", type: "@type", ...Object.fromEntries(definitions) } };
}

function refuse(type: Type, detail: string, ...path: string[]): never {
  return fail("rdf-unmapped", detail, pointer(["types", type.name, ...path]));
}

function scopedContext(type: Type, vocab: string | undefined): Members {
  // Under a vocabulary every key is a property, unless it is ruled out.
  const skipped = [
    "lid",
    "$meta",
    "$links",
    "$relationships",
    ...type.relationships.flatMap(({ foreignKey }) => foreignKey ?? []),
  ];
  return {
    ...(type.open &&
      vocab !== undefined && { "@vocab": vocab, ...Object.fromEntries(skipped.map((key) => [key, null])) }),
    ...(type.idProperty && { $id: idPredicatesOf([type])[0] }),
    ...(type.idKey !== "id" && { [type.idKey]: "@id" }),
    ...Object.fromEntries(Array.from(type.byKey.values(), (property) => [property.key, definitionOf(type, property)])),
  };
}

function definitionOf(type: Type, property: Property): Members | null {
  const { key } = property;
  // A term has one edge, and the triples on it are enough to read the field back.
  const [edge] = edgesOf(property);
  if (!edge && !isUnmapped(property)) return null;
  if (!edge || NO_TERM.test(key))
    refuse(type, `${show(key)} needs a "predicate", and a key that can be a JSON-LD term.`, "properties", key);
  const coerced = coercionOf(property);

  return {
    [edge.inverse ? "@reverse" : "@id"]: edge.predicate,
    ...(coerced && { "@type": coerced }),
    ...(edge.list && { "@container": "@list" }),
    ...(isOfType(property, "langString") && { "@container": "@language" }),
  };
}

/** The `@type` of a property's term, unless its values are plain text. */
function coercionOf(property: Property): string | undefined {
  if (property.kind === "relationship" || property.type === "iri") return "@id";
  if (property.type === "json") return "@json";
  const datatype = datatypeOf(property);
  return datatype === STRING ? undefined : datatype;
}
