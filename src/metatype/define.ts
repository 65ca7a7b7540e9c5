import type { JsonApiObject } from "../jsonapi/document.ts";
import { fail } from "../jsonapi/error.ts";
import { DEFAULT_LIMITS, type Limits, withDefaults } from "../jsonapi/limits.ts";
import { checkNames } from "../jsonapi/typos.ts";
import { checkDescription } from "./check-description.ts";
import { compile } from "./compile.ts";
import type { Description } from "./description.ts";
import { toId, toIri } from "./ids.ts";
import type { Model, Type, Views } from "./model.ts";
import type { OptionsByType, TypeOf, TypeOptions } from "./options.ts";
import { noSuchType } from "./paths.ts";
import type { LooseShapes, Shapes, ShapesOf } from "./static/records.ts";
import { checkOptions, createViews, resolveOptions } from "./views.ts";

/** A checked and compiled description: the first argument of every mapper. */
export interface Metatypes<S extends Shapes = Shapes> {
  /** The description as it was given. `JSON.stringify` of the metatypes writes it. */
  readonly description: Description;
  /** The record id that a wire id stands for. */
  toIri(type: keyof S & string, id: string): string;
  /** The wire id of a record id. */
  toId(type: keyof S & string, iri: string): string;
  /** Carries the record types at compile time. It holds no value. */
  readonly "~shapes"?: S;
}

/** The record of a type, with its subtypes: `RecordOf<typeof metatypes, "articles">`. */
export type RecordOf<
  M extends Metatypes,
  Name extends keyof NonNullable<M["~shapes"]> = keyof NonNullable<M["~shapes"]>,
> = NonNullable<M["~shapes"]>[Name]["record"];

/** Options by type name. Those under `"*"` hold for every type. */
export type OptionsFor<S extends Shapes> = { [Name in keyof S]?: TypeOptions<S[Name]["record"]> } & {
  "*"?: TypeOptions<S[keyof S]["record"]>;
};

/** The options of `defineMetatypes`. */
export interface MetatypeOptions<S extends Shapes = LooseShapes> {
  /** Hooks, link builders, factories and views. */
  types?: OptionsFor<S>;
  /** Where an outgoing record's type is found. */
  typeOf?: TypeOf;
  /** The `jsonapi` member of outgoing documents. `true` gives the version; by default there is none. */
  jsonapi?: JsonApiObject | boolean;
  limits?: Partial<Limits>;
}

const MODEL = Symbol.for("metatype-jsonapi.model");

/**
 * Checks a description, naming each mistake by its path, and compiles it once. A literal gives static record types.
 *
 * @example
 * ```ts
 * const metatypes = defineMetatypes({
 *   base: "https://example.org/",
 *   types: { people: { properties: { name: { type: "string" }, friends: { to: "people", many: true } } } },
 * });
 * console.log(metatypes.toIri("people", "9")); // → https://example.org/people/9
 * ```
 */
export function defineMetatypes<const D extends Description<Extract<keyof D["types"], string>>>(
  description: D,
  options: MetatypeOptions<ShapesOf<NoInfer<D>>> = {},
): Metatypes<ShapesOf<D>> {
  checkDescription(description);
  checkNames(options, "types typeOf jsonapi limits");
  const { types, ...compiled } = compile(description);
  const byType = untyped(options.types);
  checkOptions(types, byType);
  const described = { types, options: byType };
  for (const type of types.values()) type.options = resolveOptions(described, type);
  const model: Model = {
    ...compiled,
    ...described,
    views: createViews(described),
    naming: description.naming,
    limits: withDefaults(DEFAULT_LIMITS, options.limits),
    typeOf: options.typeOf,
    jsonapi: options.jsonapi,
  };
  const metatypes: Metatypes<ShapesOf<D>> = {
    description,
    toIri: (type, id) => toIri(typeNamed(model, type).base, id),
    toId: (type, iri) => toId(typeNamed(model, type).base, iri),
  };
  return Object.defineProperties(metatypes, { [MODEL]: { value: model }, toJSON: { value: () => description } });
}

/** Drops the static record types from options. The mappers hand each hook the records of its own type. */
export function untyped(options: object | undefined): OptionsByType | undefined {
  return options as OptionsByType | undefined;
}

/** The views of a call that may have options by type of its own. */
export function viewsFor(model: Model, types: object | undefined): Views {
  return types ? createViews(model, untyped(types)) : model.views;
}

/** The compiled form of metatypes. */
export function modelOf(metatypes: Pick<Metatypes, "description">): Model {
  // Only `defineMetatypes` sets that member, and a caller without types may pass anything.
  return (
    (metatypes as { [MODEL]?: Model } | undefined)?.[MODEL] ??
    fail("invalid-option", "Expected metatypes. Pass the description to defineMetatypes first.", {
      parameter: "metatypes",
    })
  );
}

/** Finds a type that a caller names. */
export function typeNamed(model: Model, name: string): Type {
  return model.types.get(name) ?? fail("unknown-type", noSuchType(name, model.types.keys()), { parameter: "type" });
}
