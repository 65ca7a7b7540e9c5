// The JSON form of a configuration.
import { isObject, listOf, type Members, membersOf, pointer, show, type Token } from "../../jsonapi/json.ts";
import { type Declarations, type DeclaredResource, declare, skip, type WrittenIri } from "./declarations.ts";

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
  const reader = { declarations, file };
  for (const [prefix, namespace] of entriesAt(reader, json.prefixes, ["prefixes"])) {
    if (typeof namespace === "string") declarations.prefixes.set(prefix, namespace);
    else skip(declarations, placeOf(reader, ["prefixes", prefix]), `Expected an IRI, not ${show(namespace)}.`);
  }
  for (const [key, resource] of entriesAt(reader, json.resources, ["resources"])) {
    if (isObject(resource)) declare(declarations, resourceOf(reader, key, resource));
    else skip(declarations, placeOf(reader, ["resources", key]), `Expected an object, not ${show(resource)}.`);
  }
}

interface JsonReader {
  readonly declarations: Declarations;
  readonly file: string;
}

function placeOf({ file }: JsonReader, path: readonly Token[]): string {
  return `${file}#${pointer(path)}`;
}

function entriesAt(reader: JsonReader, value: unknown, path: readonly Token[]): [string, unknown][] {
  if (isObject(value)) return Object.entries(value);
  if (listOf(value).length > 0)
    skip(reader.declarations, placeOf(reader, path), `Expected an object, not ${show(value)}.`);
  return [];
}

function resourceOf(reader: JsonReader, key: string, resource: Members): DeclaredResource {
  const { declarations } = reader;
  const path = ["resources", key];
  for (const member of Object.keys(resource).filter((each) => !RESOURCE_KEYS.includes(each)))
    skip(declarations, placeOf(reader, [...path, member]), "A type has no such key. It is skipped.");
  const namesAt = (member: string): string[] =>
    listOf(resource[member]).flatMap(
      (name) =>
        textOf(name)?.toLowerCase() ??
        skip(declarations, placeOf(reader, [...path, member]), `${show(name)} is no name.`) ??
        [],
    );

  const attributes = entriesAt(reader, resource.attributes, [...path, "attributes"]).flatMap(([name, field]) => {
    const place = placeOf(reader, [...path, "attributes", name]);
    const { type, predicate: written } = membersOf(field);
    const predicate = iriOf(written);
    if (predicate && typeof type === "string")
      return { place, name: name.toLowerCase(), type: type.toLowerCase(), predicate, required: false };
    return skip(declarations, place, 'An attribute needs a "type" and a "predicate". It is skipped.') ?? [];
  });
  const relationships = entriesAt(reader, resource.relationships, [...path, "relationships"]).flatMap(
    ([name, field]) => {
      const place = placeOf(reader, [...path, "relationships", name]);
      const { target, cardinality, inverse, predicate: written } = membersOf(field);
      const predicate = iriOf(written);
      if (predicate && typeof target === "string" && (cardinality === "one" || cardinality === "many"))
        return {
          place,
          name,
          target: target.toLowerCase(),
          predicate,
          many: cardinality === "many",
          inverse: Boolean(inverse),
        };
      const detail =
        'A relationship needs a "target", a "predicate", and a "cardinality" of "one" or "many". It is skipped.';
      return skip(declarations, place, detail) ?? [];
    },
  );
  return {
    place: placeOf(reader, path),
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
