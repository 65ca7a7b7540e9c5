import { fail } from "../jsonapi/error.ts";
import { ensure, listOf, own, show } from "../jsonapi/json.ts";
import { checkChoice, checkNames, checkSpelling } from "../jsonapi/typos.ts";
import { checkListedKeys, guardHooks } from "./hooks.ts";
import type { Model, Type, Views } from "./model.ts";
import { type OptionsByType, overlay, type TypeOptions, type ViewOptions } from "./options.ts";
import { noSuchType } from "./paths.ts";

/** The options that speak of a type, from the most general to its own. */
function layersOf(type: Type, options: OptionsByType | undefined): TypeOptions[] {
  return ["*", ...type.lineage.map(({ name }) => name).reverse()].flatMap((name) => own(options, name) ?? []);
}

/** Refuses options for a type or a property that does not exist: a typo in a deny list would leak the field. */
export function checkOptions(types: Model["types"], options: OptionsByType | undefined): void {
  for (const name of keysOf(options)) {
    const layer = options?.[name] || {};
    const refuse = (detail: string): never => fail("invalid-option", detail, { parameter: "types" });
    const named = name === "*" ? types : types.get(name)?.context.candidates;
    const concerned = [...(named ?? refuse(noSuchType(name, types.keys()))).values()];
    checkNames(layer, "incoming outgoing views");
    const views = Object.values(layer.views ?? {});
    for (const view of views) checkNames(view, "incoming outgoing");
    for (const { incoming, outgoing } of [layer, ...views]) {
      checkNames(incoming, "only except create reference key before after");
      checkNames(outgoing, "only except compute links meta relationships before replace after");
      for (const each of Object.values(outgoing?.relationships ?? {})) checkNames(each, "links meta view");
      if (typeof incoming?.reference === "string") checkChoice("reference", incoming.reference, ["reference", "id"]);
      const keys = [outgoing?.compute, outgoing?.relationships].flatMap((byKey) => keysOf(byKey));
      for (const option of ["only", "except"] as const) {
        for (const list of [incoming?.[option], outgoing?.[option]].filter((each) => typeof each !== "function")) {
          checkListedKeys(types, concerned, option, list);
          // A list for one type has only that type's keys.
          if (name !== "*" && concerned.every(({ open }) => !open)) keys.push(...listOf(list).filter(Boolean));
        }
      }
      const unknown = keys.find((key) => concerned.every(({ byKey }) => !byKey.has(key)));
      if (unknown !== undefined) refuse(`${show(name)} has no property ${show(unknown)}.`);
    }
  }
}

/** The keys of an option that must be an object. A function in its place would pass for an empty one. */
function keysOf(option: object | undefined): string[] {
  checkSpelling(option, []);
  return Object.keys(option ?? {});
}

/** Works out the options of a type: those of the description, of a named view, and of a call. */
export function resolveOptions(
  { types, options }: Pick<Model, "types" | "options">,
  type: Type,
  view?: string,
  overrides?: OptionsByType,
): ViewOptions {
  const described = layersOf(type, options);
  const perCall = layersOf(type, overrides);
  const named = view === undefined ? [] : [...described, ...perCall].flatMap(({ views }) => own(views, view) ?? []);
  if (view !== undefined && named.length === 0)
    fail("invalid-option", `${show(type.name)} has no view ${show(view)}.`, { parameter: "view" });
  return guardHooks(types, type, overlay([...described, ...named, ...perCall]));
}

/** The views of a description, or of one call with its overrides on top. Each is worked out when it is first asked for. */
export function createViews(model: Pick<Model, "types" | "options">, overrides?: OptionsByType): Views {
  checkOptions(model.types, overrides);
  const cache = new Map<Type, Map<string | undefined, ViewOptions>>();
  return (type, view) => {
    if (view === undefined && overrides === undefined) return type.options;
    const byView = ensure(cache, type, () => new Map());
    return ensure(byView, view, () => resolveOptions(model, type, view, overrides));
  };
}
