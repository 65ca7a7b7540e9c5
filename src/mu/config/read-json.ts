// The JSON form of a configuration.
import { isObject, listOf, type Members, membersOf, pointer, show } from "../../jsonapi/json.ts";
import type { MuAttribute, MuRelationship } from "../domain.ts";
import {
  type Declarations,
  type Declared,
  type DeclaredResource,
  declare,
  skip,
  type WrittenIri,
} from "./declarations.ts";

const RESOURCE_KEYS = [
  "name",
  "path",
  "class",
  "new-resource-base",
  "attributes",
  "relationships",
  "super",
  "features",
];
const BAD_ATTRIBUTE = 'An attribute needs a "type" and a "predicate". It is skipped.';
const BAD_RELATIONSHIP =
  'A relationship needs a "target", a "predicate", and a "cardinality" of "one" or "many". It is skipped.';

function iriOf(value: unknown): WrittenIri | undefined {
  return typeof value === "string" ? { text: value, isWhole: value.includes("://") } : undefined;
}

function textOf(value: unknown): string | undefined {
  return typeof value === "string" ? value : undefined;
}

/** Adds what one JSON file declares. */
export function readJsonDomain(declarations: Declarations, json: unknown, file: string): void {
  if (!isObject(json) || json.version !== "0.1") {
    skip(declarations, file, 'The file is skipped, as mu-cl-resources skips it: its "version" is not "0.1".');
    return;
  }
  for (const [prefix, namespace, place] of entriesAt(declarations, json.prefixes, `${file}#/prefixes`)) {
    if (typeof namespace === "string") declarations.prefixes.set(prefix, namespace);
    else skip(declarations, place, `Expected an IRI, not ${show(namespace)}.`);
  }
  for (const [key, resource, place] of entriesAt(declarations, json.resources, `${file}#/resources`)) {
    if (isObject(resource)) declare(declarations, resourceOf(declarations, key, resource, place));
    else skip(declarations, place, `Expected an object, not ${show(resource)}.`);
  }
}

/** The name, the value and the place of each member of what should be an object. */
function entriesAt(declarations: Declarations, value: unknown, place: string): [string, unknown, string][] {
  if (!isObject(value) && listOf(value).length > 0)
    skip(declarations, place, `Expected an object, not ${show(value)}.`);
  return Object.entries(membersOf(value)).map(([name, member]) => [name, member, place + pointer([name])]);
}

function resourceOf(declarations: Declarations, key: string, resource: Members, place: string): DeclaredResource {
  for (const [member, , at] of entriesAt(declarations, resource, place))
    if (!RESOURCE_KEYS.includes(member)) skip(declarations, at, "A type has no such key. It is skipped.");
  const namesAt = (member: string): string[] =>
    listOf(resource[member]).flatMap(
      (name) =>
        textOf(name)?.toLowerCase() ?? skip(declarations, `${place}/${member}`, `${show(name)} is no name.`) ?? [],
    );
  const attributes = entriesAt(declarations, resource.attributes, `${place}/attributes`).flatMap(
    ([name, field, at]) => attributeOf(name, field, at) ?? skip(declarations, at, BAD_ATTRIBUTE) ?? [],
  );
  const relationships = entriesAt(declarations, resource.relationships, `${place}/relationships`).flatMap(
    ([name, field, at]) => relationshipOf(name, field, at) ?? skip(declarations, at, BAD_RELATIONSHIP) ?? [],
  );
  return {
    place,
    name: (textOf(resource.name) ?? key).toLowerCase(),
    path: textOf(resource.path) ?? key,
    class: iriOf(resource.class),
    base: iriOf(resource["new-resource-base"]),
    supertypes: namesAt("super"),
    attributes,
    relationships,
    features: namesAt("features"),
  };
}

function attributeOf(name: string, field: unknown, place: string): Declared<MuAttribute> | undefined {
  const { type, predicate: written } = membersOf(field);
  const predicate = iriOf(written);
  if (!predicate || typeof type !== "string") return undefined;
  return { place, name: name.toLowerCase(), type: type.toLowerCase(), predicate, required: false };
}

function relationshipOf(name: string, field: unknown, place: string): Declared<MuRelationship> | undefined {
  const { target, cardinality, inverse, predicate: written } = membersOf(field);
  const predicate = iriOf(written);
  const many = cardinality === "many";
  if (!predicate || typeof target !== "string" || (!many && cardinality !== "one")) return undefined;
  return { place, name, target: target.toLowerCase(), predicate, many, inverse: Boolean(inverse) };
}
