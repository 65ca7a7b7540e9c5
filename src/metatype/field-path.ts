// The dotted paths of filters and sorts, resolved against the metatypes.
import { show } from "../jsonapi/json.ts";
import { refuseParameter } from "../jsonapi/query.ts";
import { type Attribute, type Context, fieldNamed, type Property, type Type } from "./model.ts";
import { choices, fieldsOf, type Mentionable, suggestedNames, typesIn } from "./paths.ts";

/** One name of a path: the property that it means on each type that can stand there. */
export type PathStep = readonly { readonly type: Type; readonly property: Property }[];

/** A path, resolved. */
export interface FieldPath {
  readonly steps: readonly PathStep[];
  /** The attribute that it ends in. Without one, it ends in ids: of the resources themselves, or of a relationship's targets. */
  readonly attribute: Attribute | undefined;
  /** The types whose ids those are. */
  readonly targets: readonly Type[];
}

/** Who is asking about a path. */
export interface PathAccess {
  readonly mentionable?: Mentionable | undefined;
  /** The path is the server's own, so it may name a `writeOnly` field. For anyone else such a field is unknown. */
  readonly trusted?: boolean | undefined;
}

/** A key of a sort, such as `-lower(author.name)`, in its parts. */
export function parseSortKey(key: string): { path: string; descending: boolean; ignoreCase: boolean } {
  const descending = key.startsWith("-");
  const rest = descending ? key.slice(1) : key;
  const [, lowered] = /^lower\((.*)\)$/s.exec(rest) ?? [];
  return { path: lowered ?? rest, descending, ignoreCase: lowered !== undefined };
}

/** Resolves a path such as `author.name`, `author` or `id`. */
export function resolvePath(
  context: Context,
  path: string,
  parameter: string,
  { mentionable, trusted }: PathAccess = {},
): FieldPath {
  const refuse = (detail: string): never => refuseParameter(parameter, `In ${show(path)}, ${detail}`);
  const names = path.split(".");
  if (names.at(-1) === "id") names.pop();
  const steps: PathStep[] = [];
  let types = typesIn([context]);
  for (const [index, name] of names.entries()) {
    const step = types.flatMap((type) => {
      const property = fieldNamed(type, name);
      return property && (trusted || !property.writeOnly) ? { type, property } : [];
    });
    const [first] = step;
    if (!first) {
      const fields = suggestedNames(types, fieldsOf, mentionable);
      const detail = `${show(name)} is not a field. ${choices(["id", ...fields])}`;
      return name === path ? refuseParameter(parameter, detail) : refuse(detail);
    }
    const kindOf = (property: Property): string =>
      property.kind === "attribute" ? property.type.replace("langString", "string") : "a relationship";
    const other = step.find(({ property }) => kindOf(property) !== kindOf(first.property));
    if (other)
      refuse(
        `${show(name)} is ${kindOf(first.property)} on ${show(first.type.name)} and ${kindOf(other.property)} on ${show(other.type.name)}.`,
      );
    steps.push(step);
    if (first.property.kind === "attribute") {
      if (index < path.split(".").length - 1) refuse(`${show(name)} is an attribute, so nothing can follow it.`);
      return { steps, attribute: first.property, targets: [] };
    }
    types = typesIn(step.flatMap(({ property }) => (property.kind === "relationship" ? property.targets : [])));
  }
  return { steps, attribute: undefined, targets: types };
}
