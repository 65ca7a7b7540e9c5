import { fail } from "../jsonapi/error.ts";
import { ensure, listOf, own, show } from "../jsonapi/json.ts";
import { checkNames } from "../jsonapi/slips.ts";
import { guardHooks } from "./hooks.ts";
import type { Model, Type } from "./model.ts";
import { overlay, type TypeOptions, type ViewOptions } from "./options.ts";
import { isUndeclaredKey } from "./records.ts";

/** Options by type name. `"*"` stands for every type. */
export type OptionsByType = { readonly [type: string]: TypeOptions | undefined };

/** Gives the options that hold for a type under a named view, or under none. */
export type Views = (type: Type, view: string | undefined) => ViewOptions;

/** The options that speak of a type, from the most general to its own. */
function layersOf(type: Type, options: OptionsByType | undefined): TypeOptions[] {
  return ["*", ...type.lineage.map(({ name }) => name).reverse()].flatMap((name) => own(options, name) ?? []);
}

/** Refuses options for a type or a property that does not exist: a typo in a deny list would leak the field. */
export function checkOptions(types: Model["types"], options: OptionsByType | undefined): void {
  for (const [name, layer = {}] of Object.entries(options ?? {})) {
    const refuse = (detail: string): never => fail("invalid-option", detail, { parameter: "types" });
    const named = name === "*" ? types : types.get(name)?.context.candidates;
    const concerned = [...(named ?? refuse(`There is no type ${show(name)}.`)).values()];
    checkNames(layer, "incoming outgoing views");
    const views = Object.values(layer?.views ?? {});
    for (const view of views) checkNames(view, "incoming outgoing");
    for (const { incoming, outgoing } of [layer ?? {}, ...views]) {
      checkNames(incoming, "only except create reference key before after");
      checkNames(outgoing, "only except compute links meta relationships before replace after");
      for (const each of Object.values(outgoing?.relationships ?? {})) checkNames(each, "links meta view");
      const lists = [incoming?.only, incoming?.except, outgoing?.only, outgoing?.except];
      const listed = lists.flatMap((list) => (typeof list === "function" ? [] : listOf(list)));
      const hooked = Object.keys({ ...outgoing?.compute, ...outgoing?.relationships });
      const unknown =
        listed.find((key) => concerned.every((type) => !type.open && isUndeclaredKey(type, key))) ??
        hooked.find((key) => concerned.every((type) => !type.byKey.has(key)));
      if (unknown !== undefined) refuse(`${show(name)} has no property ${show(unknown)}.`);
    }
  }
}

/** Works out the options of a type: those of the description, of a named view, and of a call. */
export function resolveOptions(
  { types, options }: Pick<Model, "types" | "options">,
  type: Type,
  view?: string,
  overrides?: OptionsByType,
): ViewOptions {
  const [described, perCall] = [layersOf(type, options), layersOf(type, overrides)];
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
