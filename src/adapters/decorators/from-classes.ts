import { fail } from "../../jsonapi/error.ts";
import { listOf, pointer, show } from "../../jsonapi/json.ts";
import type { MetatypeOptions, Metatypes } from "../../metatype/define.ts";
import type { PropertyDescription, RelationshipDescription } from "../../metatype/description.ts";
import { escapeLocal } from "../../metatype/ids.ts";
import { type Additions, assemble, type ModelReading, modelsIn } from "../assemble.ts";
import { ancestryOf, type DecoratedField, declarationsOf, type ResourceClass } from "./declarations.ts";

/** A class that declares `readonly type: "name"` is known by that name at compile time. */
type ClassShapes<Instance extends object> = {
  [Each in Instance as Each extends { type: infer Name extends string } ? Name : string]: {
    record: Each;
    input: object;
  };
};

type FieldsByClass = ReadonlyMap<ResourceClass, ReadonlyMap<string, DecoratedField>>;

/**
 * Reads decorated classes, and those that their relationships name. `fromDocument` then gives
 * instances of them, and their instances go straight into `toDocument`.
 *
 * @example
 * ```ts
 * @resource("people")
 * class Person {}
 * const { data } = fromDocument(fromClasses([Person]), { data: { type: "people", id: "9" } });
 * console.log(data instanceof Person); // → true
 * ```
 */
export function fromClasses<Class extends ResourceClass>(
  classes: Iterable<Class> | { readonly [name: string]: Class },
  additions?: Additions,
  options?: MetatypeOptions,
): Metatypes<ClassShapes<InstanceType<Class>>>;
export function fromClasses(
  classes: Iterable<ResourceClass> | { readonly [name: string]: ResourceClass },
  additions?: Additions,
  options?: MetatypeOptions,
): Metatypes {
  const reached = new Set(modelsIn(classes, (each) => typeof each === "function", "classes"));
  const fields = new Map<ResourceClass, Map<string, DecoratedField>>();
  for (const owner of reached) {
    fields.set(owner, fieldsOf(owner));
    for (const ancestor of ancestryOf(owner)) if (declarationsOf(ancestor).resource) reached.add(ancestor);
    for (const field of fields.get(owner)?.values() ?? [])
      for (const target of field.kind === "relationship" ? listOf(field.targets()) : []) reached.add(target);
  }
  return assemble(
    Array.from(reached, (owner) => readClass(owner, fields, additions?.vocab)),
    additions,
    options,
  );
}

/** The type that `@resource` gave a class. */
export function typeNameOf(owner: ResourceClass): string {
  const name = typeof owner === "function" ? declarationsOf(owner).resource?.name : undefined;
  return name ?? fail("invalid-description", `The class ${owner?.name} has no @resource decorator.`, "");
}

function fieldsOf(owner: ResourceClass): Map<string, DecoratedField> {
  const place = pointer(["types", typeNameOf(owner)]);
  try {
    Reflect.construct(owner, []);
  } catch (error) {
    fail("invalid-description", `The constructor of ${owner.name} must work with no arguments: ${error}`, place);
  }
  return new Map(
    ancestryOf(owner)
      .reverse()
      .flatMap((each) => [...declarationsOf(each).fields]),
  );
}

function readClass(owner: ResourceClass, all: FieldsByClass, vocab: string | undefined): ModelReading {
  const fields = [...(all.get(owner) ?? [])];
  const parent = ancestryOf(owner)
    .slice(1)
    .find((ancestor) => all.has(ancestor));
  const idKeys = fields.filter(([, { kind }]) => kind === "id").map(([key]) => key);
  const computed = fields.map(([key]) => key).filter((key) => isComputed(owner, key));
  const properties = fields.flatMap(([key, field]): [string, PropertyDescription][] => {
    if (field.kind === "id") return [];
    // A getter with no setter is computed, so a request cannot set it and a response's value has nowhere to go.
    if (field.kind === "attribute")
      return [[key, computed.includes(key) ? { ...field.options, readOnly: true } : field.options]];
    return [[key, readRelationship(owner, key, field, all, vocab)]];
  });

  return {
    name: typeNameOf(owner),
    model: owner,
    description: {
      ...declarationsOf(owner).resource?.options,
      ...(parent && { extends: typeNameOf(parent) }),
      ...(idKeys.length > 0 && { idKey: idKeys.length === 1 ? idKeys[0] : idKeys }),
      properties: Object.fromEntries(properties),
    },
    options: { incoming: { create: () => withIgnoredWrites(Reflect.construct(owner, []), computed) } },
  };
}

function isComputed(owner: ResourceClass, key: string): boolean {
  const descriptor = ancestryOf(owner)
    .map((each) => Object.getOwnPropertyDescriptor(each.prototype, key))
    .find(Boolean);
  return descriptor?.get !== undefined && descriptor.set === undefined;
}

/** Lets the mapper assign to computed fields, which keep the value that the class works out. */
function withIgnoredWrites(instance: object, keys: readonly string[]): object {
  const prototype = Object.getPrototypeOf(instance);
  for (const key of keys)
    Object.defineProperty(instance, key, { get: () => Reflect.get(prototype, key, instance), set() {} });
  return instance;
}

function readRelationship(
  owner: ResourceClass,
  key: string,
  field: Extract<DecoratedField, { kind: "relationship" }>,
  all: FieldsByClass,
  vocab: string | undefined,
): RelationshipDescription {
  const { inverseOf, ...options } = field.options;
  const targets = listOf(field.targets());
  const description = { ...options, to: targets.map(typeNameOf) };
  if (inverseOf === undefined) return description;
  const [other] = targets.map((target) => {
    const back = all.get(target)?.get(inverseOf);
    if (back?.kind === "relationship" && listOf(back.targets()).some((each) => ancestryOf(owner).includes(each)))
      return back.options;
    const place = pointer(["types", typeNameOf(owner), "properties", key, "inverseOf"]);
    return fail(
      "invalid-description",
      `${target.name} has no relationship ${show(inverseOf)} that points back to ${owner.name}.`,
      place,
    );
  });
  if (!other || options.predicate !== undefined || options.ordered) return description;
  // Where each side names the other, the triple runs from the one with a predicate, else the to-one, else the first key.
  const mutual = other.inverseOf === key && other.predicate === undefined && !other.ordered;
  const ownsTriple = Boolean(options.many) === Boolean(other.many) ? key <= inverseOf : !options.many;
  if (other.ordered || (mutual && ownsTriple)) return description;
  return {
    ...description,
    inverse: !other.inverse,
    predicate: other.predicate === undefined ? vocab && vocab + escapeLocal(inverseOf) : other.predicate,
  };
}
