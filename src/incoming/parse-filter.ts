// The `filter` parameters of a query, as one tree with each value in its field's own type.

import { ensure, show } from "../jsonapi/json.ts";
import { isOperator, OPERATOR_RULES, OPERATORS, type Operator, takesList } from "../jsonapi/operators.ts";
import {
  type Comparisons,
  commaList,
  type FilterValue,
  type GroupName,
  isGroupName,
  refuseParameter,
} from "../jsonapi/query.ts";
import type { FieldPath } from "../metatype/field-path.ts";
import type { Attribute } from "../metatype/model.ts";
import { VALUE_TYPES } from "../metatype/values/codecs.ts";
import { DATE } from "../metatype/values/dates.ts";

/** A checked filter: comparisons by path, and lists of filters under `and`, `or` and `not`. All must hold. */
export type ParsedFilter = { [path: string]: Comparisons } & { [Name in GroupName]?: ParsedFilter[] };

/** The name of a parameter such as `filter[or][0][title][gt]`, in its parts. */
export interface FilterParameter {
  readonly name: string;
  /** The groups that it stands in, from the outermost, each with the index of its member. */
  readonly groups: readonly (readonly [GroupName, number])[];
  readonly path: string;
  readonly operator: string | undefined;
  /** It ends in `[]`, and is given once for each item of a list. */
  readonly itemised: boolean;
}

/** A filter in the making. */
export interface FilterBuilder {
  readonly comparisons: Map<string, Comparisons>;
  readonly groups: Map<GroupName, Map<number, FilterBuilder>>;
}

/** How deep groups may nest. What walks a filter recurses. */
export const MAX_GROUP_DEPTH = 20;

/** Splits the name of a parameter, if it is that of a filter. An index tells a group from a field of the same name. */
export function parseFilterParameter(name: string): FilterParameter | undefined {
  if (!name.startsWith("filter[") || !name.endsWith("]")) return undefined;
  const parts = name.slice("filter[".length, -1).split("][");
  const groups: [GroupName, number][] = [];
  let at = 0;
  for (let group = parts[at]; isGroupName(group) && /^\d{1,9}$/.test(parts[at + 1] ?? ""); group = parts[at]) {
    groups.push([group, Number(parts[at + 1])]);
    at += 2;
  }
  const [path, operator, item, ...extra] = parts.slice(at);
  const itemised = item === "" && operator !== undefined && isOperator(operator) && takesList(operator);
  if (path === undefined || (item !== undefined && !itemised) || extra.length > 0) return undefined;
  return { name, groups, path, operator, itemised };
}

/** Starts a filter that holds for everything. */
export function createFilterBuilder(): FilterBuilder {
  return { comparisons: new Map(), groups: new Map() };
}

/** Adds the comparison of one parameter. `field` is its path, resolved. */
export function addComparison(
  root: FilterBuilder,
  parameter: FilterParameter,
  texts: string[],
  field: FieldPath,
): void {
  const { name, groups, path, itemised } = parameter;
  const refuseClash = (word: string): never =>
    refuseParameter(name, `${show(word)} is used as a field and as a group. Put the field in a group.`);
  if (groups.length > MAX_GROUP_DEPTH) refuseParameter(name, `Groups may nest at most ${MAX_GROUP_DEPTH} deep.`);
  let filter = root;
  for (const [group, index] of groups) {
    if (filter.comparisons.has(group)) refuseClash(group);
    const members = ensure(filter.groups, group, () => new Map());
    filter = ensure(members, index, createFilterBuilder);
  }
  if (isGroupName(path) && filter.groups.has(path)) refuseClash(path);

  const [text = ""] = texts;
  let operator = operatorNamed(name, parameter.operator ?? "eq");
  let values = takesList(operator) && !itemised ? commaList(text) : texts;
  // Ember Data asks for several resources as `filter[id]=1,2`. The whole text may be one id too.
  if (
    path === "id" &&
    parameter.operator === undefined &&
    text.includes(",") &&
    !field.targets.some(({ idParts }) => idParts)
  ) {
    operator = "in";
    values = [text, ...commaList(text)];
  }
  if (filter.comparisons.get(path)?.[operator] !== undefined) refuseParameter(name, "The comparison is given twice.");
  filter.comparisons.set(path, {
    ...filter.comparisons.get(path),
    [operator]: parseComparedValue(name, field, operator, values),
  });
}

/** The filter that has been built. */
export function finishFilter({ comparisons, groups }: FilterBuilder): ParsedFilter {
  const inOrder = (members: Map<number, FilterBuilder>): ParsedFilter[] =>
    [...members].sort(([a], [b]) => a - b).map(([, member]) => finishFilter(member));
  return Object.fromEntries([...comparisons, ...Array.from(groups, ([name, members]) => [name, inOrder(members)])]);
}

/** Finds an operator by its name. */
export function operatorNamed(parameter: string, name: string): Operator {
  if (isOperator(name)) return name;
  return refuseParameter(parameter, `${show(name)} is no operator. Choose from ${OPERATORS.join(", ")}.`);
}

/** Tells whether a path is compared as text. One that ends in no attribute compares ids, which are text. */
export function comparesAsText(attribute: Attribute | undefined): boolean {
  return ["string", "iri", "langString", "term"].includes(attribute?.type ?? "string");
}

/** The value of one comparison, read as the field's own type. */
export function parseComparedValue(
  parameter: string,
  { attribute }: FieldPath,
  operator: Operator,
  texts: readonly string[],
): FilterValue | FilterValue[] {
  const declared = attribute?.type ?? "string";
  const { kind } = OPERATOR_RULES[operator];
  if (kind !== "existence" && (declared === "json" || (kind === "text" && !comparesAsText(attribute))))
    refuseParameter(parameter, `A field of type ${declared} cannot be compared by ${operator}.`);
  const valueType = comparesAsText(attribute) ? "string" : declared;
  const { read, expected } = VALUE_TYPES[kind === "existence" ? "boolean" : valueType];
  const isTimeBound = declared === "dateTime" && kind === "bound";
  const values = texts.map((text) => {
    const value = read(isTimeBound && DATE.test(text) ? startOfDay(text) : text, false, 0);
    // These value types give a string, a number, a bigint or a boolean.
    return (value ?? refuseParameter(parameter, `Expected ${expected}, not ${show(text)}.`)) as FilterValue;
  });
  return takesList(operator) ? values : (values[0] ?? "");
}

/** Midnight of a date: in its own zone if it has one, and otherwise in UTC. */
function startOfDay(date: string): string {
  const [, day, zone = "Z"] = /^(.*?)(Z|[+-]\d\d:\d\d)?$/.exec(date) ?? [];
  return `${day}T00:00:00${zone}`;
}

/** Each path of a filter, with the name of its parameter. */
export function pathsOf(filter: ParsedFilter, prefix = "filter"): { path: string; parameter: string }[] {
  return Object.entries(filter).flatMap(([path, entry]: [string, Comparisons | ParsedFilter[]]) =>
    Array.isArray(entry)
      ? entry.flatMap((member, index) => pathsOf(member, `${prefix}[${path}][${index}]`))
      : { path, parameter: `${prefix}[${path}]` },
  );
}
