// A configuration as an ordinary description.
import { ensure } from "../../jsonapi/json.ts";
import type { Description, PropertyDescription, TypeDescription } from "../../metatype/description.ts";
import { spell, wordsOf } from "../../metatype/naming.ts";
import { isReservedKey } from "../../metatype/records.ts";
import { MU_BOOLEAN, MU_UUID, type MuResource, type MuSettings } from "../domain.ts";
import { valueTypeOf } from "../value-types.ts";

/** A resource, then its supertypes, nearest first. */
export function lineageOf(resources: readonly MuResource[], resource: MuResource): MuResource[] {
  const lineage = [resource];
  for (const { supertype } of lineage) lineage.push(...resources.filter(({ path }) => path === supertype));
  return lineage;
}

/** Gives the key of a field in a record. Within a family, one field has one key, so a subtype can declare it again. */
export type KeyGiver = (resource: MuResource, kind: "attribute" | "relationship" | "iri", name: string) => string;

/** Starts to give out keys. `preferred` makes the key that a name gets if that is free. */
export function createKeyGiver(resources: readonly MuResource[], preferred: (name: string) => string): KeyGiver {
  const families = new Map<MuResource | undefined, Map<string, string>>();
  return (resource, kind, name) => {
    const keys = ensure(families, lineageOf(resources, resource).at(-1), () => new Map());
    return ensure(keys, `${kind} ${name}`, () => {
      const taken = new Set(keys.values());
      const stem = preferred(name);
      let key = isReservedKey(stem) ? `${stem}Value` : stem;
      for (let number = 2; taken.has(key); number++) key = `${stem}${number}`;
      return key;
    });
  };
}

/** What every type of a configuration has, apart from its fields. */
export function identityOf(
  { class: iri, base, supertype }: MuResource,
  shorten = (whole: string) => whole,
): TypeDescription {
  const family =
    supertype === undefined ? { idPredicate: shorten(MU_UUID) } : { extends: supertype, writesSuperclasses: true };
  return { class: shorten(iri), base, ...family };
}

/** Describes resources, with those of some prefixes that it uses. */
export function descriptionOf(
  resources: readonly MuResource[],
  { customBoolean }: MuSettings,
  prefixes: ReadonlyMap<string, string>,
): Description {
  const used = new Map<string, string>();
  const namespaces = [...prefixes].filter(
    ([prefix, namespace]) =>
      /^[a-z][\w-]*$/i.test(prefix) && /^https?:\/\/./.test(namespace) && !/^(?:https?|urn)$/.test(prefix),
  );
  const shorten = (iri: string): string => {
    const [prefix, namespace] =
      namespaces.find(([, each]) => iri.startsWith(each) && /^[\w.-]+$/.test(iri.slice(each.length))) ?? [];
    if (prefix === undefined || namespace === undefined) return iri;
    used.set(prefix, namespace);
    return `${prefix}:${iri.slice(namespace.length)}`;
  };
  const keyOf = createKeyGiver(resources, (name) =>
    spell(wordsOf(name.replace(/[^\p{L}\p{N}]/gu, "-")).join("-"), "camelCase"),
  );
  const named = (key: string, name: string, property: PropertyDescription): [string, PropertyDescription] => [
    key,
    spell(key, "kebab-case") === name ? property : { name, ...property },
  ];

  const describe = (resource: MuResource): TypeDescription => {
    const lineage = lineageOf(resources, resource);
    const showsUri = ({ features }: MuResource): boolean => features.includes("include-uri");
    const isUriTaken = resources.some(
      (each) =>
        lineageOf(resources, each).at(-1) === lineage.at(-1) && each.attributes.some(({ name }) => name === "uri"),
    );
    const addsUri = showsUri(resource) && !lineage.slice(1).some(showsUri) && !isUriTaken;
    const properties = [
      ...(addsUri ? [named(keyOf(resource, "iri", "uri"), "uri", { type: "iri", predicate: "@id" })] : []),
      ...resource.attributes.map(({ name, type, predicate, required }) => {
        const { described } = valueTypeOf(type);
        const datatype = described.type === "boolean" && customBoolean ? MU_BOOLEAN : described.datatype;
        return named(keyOf(resource, "attribute", name), name, {
          ...described,
          ...(datatype && { datatype: shorten(datatype) }),
          predicate: shorten(predicate),
          ...(required && { required }),
        });
      }),
      ...resource.relationships.map(({ name, target, predicate, many, inverse }) =>
        named(keyOf(resource, "relationship", name), name, {
          to: target,
          predicate: shorten(predicate),
          ...(many && { many }),
          ...(inverse && { inverse }),
        }),
      ),
    ];
    return { ...identityOf(resource, shorten), properties: Object.fromEntries(properties) };
  };
  const types = Object.fromEntries(resources.map((resource) => [resource.path, describe(resource)]));
  return { naming: "kebab-case", prefixes: Object.fromEntries([...used].sort()), types };
}
