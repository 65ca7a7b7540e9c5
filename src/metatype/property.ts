// Compiles one property, once its names and IRIs are resolved.
import type { AttributeDescription, FieldDescription, RelationshipDescription } from "./description.ts";
import type { Attribute, Context, Field, Relationship } from "./model.ts";
import { codecOf } from "./values/codecs.ts";

function fieldOf(key: string, declared: FieldDescription): Field {
  return {
    key,
    name: declared.name ?? key,
    many: !!declared.many,
    ordered: !!declared.ordered,

    required: !!declared.required,
    readOnly: !!declared.readOnly,
    writeOnly: !!declared.writeOnly,
    description: declared.description,
    shadowed: key in Object.prototype,
  };
}

/** Compiles an attribute. */
export function attributeOf(key: string, given: AttributeDescription): Attribute {
  const showsIri = given.predicate === "@id";
  const declared = showsIri ? { ...given, predicate: null, readOnly: true } : given;
  const { type, datatype, many = false, in: place = "attributes" } = declared;
  const languages = declared.languages?.map((tag) => tag.toLowerCase());
  return {
    kind: "attribute",
    ...fieldOf(key, declared),
    declared,
    type,
    datatype,
    languages,
    in: place,
    showsIri,
    ...codecOf(type, many),
  };
}

/** Compiles a relationship. */
export function relationshipTo(targets: Context, key: string, declared: RelationshipDescription): Relationship {
  const field = fieldOf(key, declared);
  const { foreignKey } = declared;
  return { kind: "relationship", ...field, declared, targets, foreignKey, segment: encodeURIComponent(field.name) };
}
