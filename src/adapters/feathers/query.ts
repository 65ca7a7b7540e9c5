// The JSON:API parameters of a Feathers query: telling them from Feathers' own, and translating them for the service.

import { type ParsedQuery, readQuery } from "../../incoming/parse-query.ts";
import { isObject, listOf, type Members } from "../../jsonapi/json.ts";
import { refuseParameter } from "../../jsonapi/query.ts";
import { type Metatypes, modelOf, typeNamed } from "../../metatype/define.ts";
import type { Type } from "../../metatype/model.ts";
import { visibilityOf } from "../../metatype/visibility.ts";
import { type HookCall, memberOf, settingOf, type Table } from "./call.ts";
import { columnOf } from "./columns.ts";
import { conditionsOf, sortOf } from "./conditions.ts";
import { parametersOf } from "./pages.ts";

/** A request's query, in its two parts. */
export interface SplitQuery {
  /** The keys that are JSON:API's, and what they say. */
  readonly keys: readonly string[];
  readonly parsed: ParsedQuery;
  /** The rest, in Feathers' own syntax. */
  readonly feathers: Members;
}

/** A key is nested already if the transport used `qs`, and still has its brackets if it did not. */
function familyOf(key: string): string {
  return key.replace(/\[.*/s, "");
}

/** True if a query has a parameter of a family, such as `page`. */
export function hasFamily({ keys }: SplitQuery, family: string): boolean {
  return keys.some((key) => familyOf(key) === family);
}

/** A column may be called `sort`, `page` or `filter`. A value that the column can be compared with is meant for it. */
function comparesColumn(type: Type, key: string, value: unknown): boolean {
  const property = [...type.byKey.values()].find((each) => columnOf(each) === key);
  if (!property) return false;
  if (property.kind === "attribute" && property.type === "json") return true;
  if (isObject(value)) return Object.keys(value).every((operator) => operator.startsWith("$"));
  return (
    key !== "sort" ||
    property.kind !== "attribute" ||
    listOf(value).every((each) => property.read(each, false, 1) !== undefined)
  );
}

function isJsonApiKey(table: Table | undefined, key: string, value: unknown): boolean {
  const family = familyOf(key);
  if (family === "include" || family === "fields") return true;
  return table !== undefined && ["sort", "page", "filter"].includes(family) && !comparesColumn(table.type, key, value);
}

/** `qs` has made a list of each parameter that is given twice. This gives an item its parameter's name back. */
function withoutItemIndex(name: string): string {
  const [, field, rest] = /^(filter(?:\[(?:and|or|not)\]\[\d+\])*\[[^\]]*\])(.*)$/s.exec(name) ?? [];
  if (field === undefined || rest === undefined) return name;
  return field + rest.replace(/^\[\d+\]/, "").replace(/^\[in\](?:\[\d*\])+$/, "[in][]");
}

/** Parses and checks the JSON:API parameters of a call. */
export function splitQuery({ context, query, shape, table }: HookCall, metatypes: Metatypes): SplitQuery {
  const entries = Object.entries(query);
  const ours = entries.filter(([key, value]) => isJsonApiKey(table, key, value));
  const parameters = parametersOf(Object.fromEntries(ours), "").map(([name, text]): [string, string] => [
    withoutItemIndex(name),
    text,
  ]);
  const paginate = memberOf(context.params, "paginate") ?? settingOf(context.service, "paginate");
  const [pageSize, max] = ["default", "max"].map((name) => Number(memberOf(paginate, name)) || undefined);
  const model = modelOf(metatypes);
  const parsed = readQuery(
    model,
    typeNamed(model, shape.name).context,
    new URLSearchParams(parameters),
    { pageSize, maxPageSize: max ?? Math.max(pageSize ?? 0, 1000) },
    (type, property) => !property || visibilityOf(type)(property) === "shown",
  );
  const keys = ours.map(([key]) => key);
  return { keys, parsed, feathers: Object.fromEntries(entries.filter(([key]) => !keys.includes(key))) };
}

/** The query to hand to the service: what it has of Feathers' syntax, and the JSON:API parameters in that syntax. */
export function serviceQueryOf({ context, table }: HookCall, request: SplitQuery): Members {
  const { keys, parsed, feathers } = request;
  const query = Object.fromEntries(Object.entries(context.params.query ?? {}).filter(([key]) => !keys.includes(key)));
  if (!table) return query;
  const checkFamily = (family: string, rivals: readonly string[]): void => {
    if (context.method !== "find") refuseParameter(family, `Only a request for a collection takes ${family}.`);
    const rival = rivals.find((key) => feathers[key] !== undefined);
    if (rival) refuseParameter(family, `Use ${family} or ${rival}, not both.`);
  };
  if (hasFamily(request, "sort")) {
    checkFamily("sort", ["$sort"]);
    query.$sort = sortOf(table, parsed.sort);
  }
  if (hasFamily(request, "page")) {
    checkFamily("page", ["$limit", "$skip"]);
    query.$limit = parsed.page.limit;
    query.$skip = parsed.page.offset;
  }
  if (hasFamily(request, "filter")) {
    if (context.method === "create") refuseParameter("filter", "A request that creates a resource takes no filter.");
    // Under `$and`, a filter narrows what the application's hooks ask for, and neither overwrites the other.
    query.$and = [...listOf(query.$and), ...conditionsOf(table, parsed.filter)];
  }
  if (Array.isArray(query.$select)) {
    // A target is found by its foreign key, so an included one needs that column.
    const names = (parsed.include ?? []).map((path) => path.replace(/\..*/s, ""));
    const foreignKeys = names.flatMap((name) => table.type.relationshipByName.get(name)?.foreignKey ?? []);
    query.$select = [...new Set([...query.$select, ...foreignKeys])];
  }
  return query;
}
