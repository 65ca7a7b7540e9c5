// A caller could guess a hidden value by filtering or sorting on it, so such queries are refused.
import { pathsOf } from "../../incoming/parse-filter.ts";
import { listOf, type Members, membersOf, own, show } from "../../jsonapi/json.ts";
import { refuseParameter } from "../../jsonapi/query.ts";
import { hookResult } from "../../jsonapi/typos.ts";
import { parseSortKey } from "../../metatype/field-path.ts";
import { fieldNamed, type Property, type Type } from "../../metatype/model.ts";
import type { Given } from "../../metatype/options.ts";
import { readsColumn } from "../assemble.ts";
import type { Table } from "./call.ts";
import { columnOf, sequelizeColumn } from "./columns.ts";
import type { SplitQuery } from "./query.ts";

/** The keys of an `only` or `except` option. `"unknown"` is for a function whose answer depends on the record. */
type KeyList = readonly string[] | "unknown" | undefined;

/** Gives a list of keys with no record at hand. Without the caller's `params`, a function is not asked yet. */
function keyListOf(type: Type, list: Given<Members, readonly string[]> | undefined, params?: object): KeyList {
  if (typeof list !== "function") return list;
  if (!params) return undefined;
  let readsRecord = false;
  const note = <Result>(result: Result): Result => {
    readsRecord = true;
    return result;
  };
  const record = new Proxy({}, { get: () => note(undefined), has: () => note(false), ownKeys: () => note([]) });
  const call = { type: type.name, as: "response", include: undefined, baseUrl: undefined, context: params } as const;
  try {
    const keys = hookResult(list(record, call), "only or except");
    return readsRecord ? "unknown" : keys;
  } catch {
    return "unknown";
  }
}

/** What a type's options let out. */
interface Visibility {
  readonly hides: (property: Property) => boolean;
  /** Any field may be hidden on some record. */
  readonly dependsOnRecord: boolean;
}

/** Works out which fields a type hides. The functions among its options are asked only if `params` are given. */
export function visibilityOf(type: Type, params?: object): Visibility {
  const { outgoing } = type.options;
  const only = keyListOf(type, outgoing?.only, params);
  const except = keyListOf(type, outgoing?.except, params);
  return {
    hides: ({ key, writeOnly }) =>
      writeOnly || (Array.isArray(only) && !only.includes(key)) || (Array.isArray(except) && except.includes(key)),
    dependsOnRecord: only === "unknown" || except === "unknown" || outgoing?.replace !== undefined,
  };
}

/** Tells whether a caller's `compute` hook stands between a column and the response. */
export function isComputed(type: Type, { key }: Property): boolean {
  const hook = own(type.options.outgoing?.compute, key);
  return hook !== undefined && !readsColumn(hook);
}

/** Tells whether the model's scope keeps a column out of its rows. */
function isOutOfScope({ sequelizeModel }: Table, column: string): boolean {
  const attributes = sequelizeModel?._scope?.attributes;
  return Array.isArray(attributes) ? !attributes.includes(column) : attributes?.exclude?.includes(column) === true;
}

/** The columns that a query in Feathers' own syntax compares or sorts by. */
function columnsIn(query: unknown): string[] {
  if (Array.isArray(query)) return query.flatMap(columnsIn);
  return Object.entries(membersOf(query)).flatMap(([key, value]) =>
    // `qs` gives a long or deep list as an object whose keys are indexes.
    key.startsWith("$") || /^\d+$/.test(key) ? columnsIn(value) : key,
  );
}

/** SQL ignores the case of a name, Sequelize drops quotes from it, and a dot leads into a JSON column. */
function plainName(column: string): string {
  return column.replace(/\..*|[`"'[\]]/gs, "").toLowerCase();
}

function refuse(parameter: string, name: string, reason: string): never {
  return refuseParameter(parameter, `A query cannot filter or sort by ${show(name)}, because ${reason}.`);
}

/** Refuses a query that would tell something of a hidden field. `params` are as for `visibilityOf`. */
export function refuseGuessing(table: Table, { parsed, feathers }: SplitQuery, params?: object): void {
  const sorts = parsed.sort.map((key) => ({ path: parseSortKey(key).path, parameter: "sort" }));
  const paths = [...pathsOf(parsed.filter), ...sorts];
  const columns = columnsIn(feathers);
  if (paths.length === 0 && columns.length === 0) return;
  for (const type of table.type.context.candidates.values()) {
    const { hides, dependsOnRecord } = visibilityOf(type, params);
    for (const { path, parameter } of paths) {
      const property = fieldNamed(type, path.replace(/\..*/s, ""));
      if (!property) continue;
      if (hides(property) || isOutOfScope(table, columnOf(property))) refuse(parameter, path, "it is not shown");
      if (isComputed(type, property)) refuse(parameter, path, "it is computed");
      if (dependsOnRecord) refuse(parameter, path, "some resources may not show it");
    }
    const hidden = [...type.byKey.values()].filter(hides).map(columnOf);
    const names = hidden.flatMap((column) => [column, ...listOf(sequelizeColumn(table, column)?.field)]).map(plainName);
    const named = columns.find((column) => names.includes(plainName(column)));
    if (named !== undefined) refuse(named, named, "it is not shown");
  }
}
