// The properties that each type declares: their keys, and what is left to inherit.
import { listOf, sameJson } from "../../jsonapi/json.ts";
import type { PropertyDescription } from "../../metatype/description.ts";
import { isIri } from "../../metatype/ids.ts";
import { TYPE } from "../../rdf/terms.ts";
import { claimName, localName, nameTerms } from "../names.ts";
import { type Constraints, constrain, type Paths, pathKey } from "./constraints.ts";
import { type FieldMaker, fieldsFor } from "./fields.ts";
import { type Hierarchy, lineageIn } from "./hierarchy.ts";

type KeyedProperty = [key: string, property: PropertyDescription];

/** The properties of a type, by the key of their path. */
type PropertiesByPath = ReadonlyMap<string, readonly KeyedProperty[]>;

/** The properties that each type declares, by its key in the hierarchy. */
export function declaredProperties(maker: FieldMaker): Map<string, KeyedProperty[]> {
  const { types, parents } = maker.hierarchy;
  const depths = new Map([...types.keys()].map((key) => [key, lineageIn(parents, key).length]));
  const supertypesFirst = [...types.keys()].sort((a, b) => (depths.get(a) ?? 0) - (depths.get(b) ?? 0));
  const all = new Map<string, PropertiesByPath>();
  const declared = new Map<string, KeyedProperty[]>();
  for (const key of supertypesFirst) {
    const inherited: PropertiesByPath = all.get(parents.get(key) ?? "") ?? new Map();
    const own = ownProperties(maker, pathsToDeclare(maker.hierarchy, key), inherited);
    all.set(key, new Map([...inherited, ...own]));
    declared.set(key, [...own.values()].flat());
  }
  return declared;
}

/** The paths that a type constrains beyond the type that it extends, each with what all its superclasses say. */
function pathsToDeclare({ types, parents, ancestors }: Hierarchy, key: string): Constraints[] {
  const extended = new Set(lineageIn(parents, key).slice(1));
  const paths: Paths = new Map();
  const pathsOf = (each: string): Iterable<Constraints> => types.get(each)?.paths.values() ?? [];
  for (const each of [key, ...(ancestors.get(key) ?? [])])
    if (!extended.has(each)) for (const constraints of pathsOf(each)) constrain(paths, constraints);
  for (const each of extended)
    for (const constraints of pathsOf(each)) if (paths.has(pathKey(constraints))) constrain(paths, constraints);
  return [...paths.values()].filter(({ maxCount, predicate }) => maxCount > 0 && isIri(predicate));
}

function ownProperties(
  maker: FieldMaker,
  paths: readonly Constraints[],
  inherited: PropertiesByPath,
): PropertiesByPath {
  const taken = new Set(["id", "type", "lid", ...[...inherited.values()].flat().map(([key]) => key)]);
  const unnamed = paths.filter((path) => !path.inverse && path.predicate !== TYPE && !inherited.has(pathKey(path)));
  const keys = nameTerms(
    unnamed.map(({ predicate }) => predicate),
    taken,
    maker.prefixer,
  );
  const keyFor = ({ predicate, inverse }: Constraints, first: PropertyDescription | undefined): string => {
    if (!inverse) return keys.get(predicate) ?? claimName(taken, "classes");
    const [target = "", other] = listOf(first?.to);
    return claimName(
      taken,
      first?.many && target !== "*" && !other ? target : "",
      `${localName(predicate) || "term"}Of`,
    );
  };
  const own = new Map<string, KeyedProperty[]>();
  for (const constraints of paths) {
    const properties = propertiesFor(maker, constraints);
    const above = inherited.get(pathKey(constraints)) ?? [];
    const isSame = sameJson(
      above.map(([, property]) => property),
      properties,
    );
    // A subtype cannot drop one of an inherited pair, so it keeps the pair as it is.
    if (isSame || above.length > properties.length) continue;
    const key = above[0]?.[0] ?? keyFor(constraints, properties[0]);
    own.set(
      pathKey(constraints),
      properties.map((property, at) => [
        at === 0 ? key : (above[at]?.[0] ?? claimName(taken, `${key}Value`)),
        property,
      ]),
    );
  }
  return own;
}

function propertiesFor(maker: FieldMaker, constraints: Constraints): PropertyDescription[] {
  const { predicate, minCount, description } = constraints;
  const fields = fieldsFor(maker, constraints);
  // The class is written by the type itself, so a request need not give it. Of a pair, either may hold the value.
  const required = minCount > 0 && predicate !== TYPE && fields.length === 1;
  return fields.map((field) => ({
    ...field,
    predicate: maker.prefixer.shorten(predicate),
    ...(required && { required }),
    ...(description !== undefined && { description }),
  }));
}
