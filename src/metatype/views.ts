import { fail } from "../jsonapi/error.ts";
import { ensure, own, show } from "../jsonapi/json.ts";
import { checkNames } from "../jsonapi/slips.ts";
import type { Model, Type } from "./model.ts";
import { overlay, type TypeOptions, type ViewOptions } from "./options.ts";

/** Options by type name. `"*"` stands for every type. */
export type OptionsByType = { readonly [type: string]: TypeOptions | undefined };

/** Gives the options that hold for a type under a named view, or under none. */
export type Views = (type: Type, view: string | undefined) => ViewOptions;

/** The options that speak of a type, from the most general to its own. */
export function layersOf(type: Type, options: OptionsByType | undefined): TypeOptions[] {
  if (options === undefined) return [];
  return ["*", ...type.lineage.map(({ name }) => name).reverse()].flatMap((name) => own(options, name) ?? []);
}

/** Refuses options for a type or a property that does not exist: a typo in a deny list would leak the field. */
export function checkOptions(types: Model["types"], options: OptionsByType | undefined): void {
  for (const [name, layer] of Object.entries(options ?? {})) {
    checkNames(layer, "incoming outgoing views");
    const views = Object.values(layer?.views ?? {});
    for (const view of views) checkNames(view, "incoming outgoing");
    for (const { incoming, outgoing } of [layer ?? {}, ...views]) {
      checkNames(incoming, "only except create reference key before after");
      checkNames(outgoing, "only except compute links meta relationships before replace after");
    }
    if (name === "*") continue;
    const type = types.get(name) ?? fail("invalid-option", `There is no type ${show(name)}.`, { parameter: "types" });
    for (const { incoming, outgoing } of [layer ?? {}, ...views]) {
      const lists = [incoming?.only, incoming?.except, outgoing?.only, outgoing?.except].filter(Array.isArray);
      const keys = [
        ...(type.open ? [] : lists.flat()),
        ...Object.keys({ ...outgoing?.compute, ...outgoing?.relationships }),
      ];
      const unknown = keys.find((key) => ![...type.context.candidates.values()].some(({ byKey }) => byKey.has(key)));
      if (unknown !== undefined)
        fail("invalid-option", `${show(name)} has no property ${show(unknown)}.`, { parameter: "types" });
    }
  }
}

/** The views of one call, with its overrides on top. Each is worked out when it is first asked for. */
export function createViews(model: Model, overrides: OptionsByType | undefined): Views {
  if (overrides) checkOptions(model.types, overrides);
  let cache: Map<Type, Map<string | undefined, ViewOptions>> | undefined;
  return (type, view) => {
    if (view === undefined && overrides === undefined) return type.options;
    cache ??= new Map();
    return ensure(
      ensure(cache, type, () => new Map()),
      view,
      () => {
        const perCall = layersOf(type, overrides);
        const named =
          view === undefined
            ? []
            : [...layersOf(type, model.options), ...perCall].flatMap(({ views }) => own(views, view) ?? []);
        if (view !== undefined && named.length === 0) {
          fail("invalid-option", `${show(type.name)} has no view ${show(view)}.`, { parameter: "view" });
        }
        return overlay([type.options, ...named, ...perCall]);
      },
    );
  };
}
