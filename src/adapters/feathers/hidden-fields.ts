// A caller could guess a hidden value by filtering or sorting on it, so such queries are refused.

import { pathsOf } from "../../incoming/parse-filter.ts";
import { listOf, membersOf, show } from "../../jsonapi/json.ts";
import { refuseParameter } from "../../jsonapi/query.ts";
import { parseSortKey } from "../../metatype/field-path.ts";
import { fieldNamed, type Property, type Type } from "../../metatype/model.ts";
import { maskOf, visibilityOf } from "../../metatype/visibility.ts";
import { readsColumn } from "../assemble.ts";
import type { Table } from "./call.ts";
import { columnOf, sequelizeColumn } from "./columns.ts";
import type { SplitQuery } from "./query.ts";

/** True if a caller's `compute` hook stands between a column and the response. */
export function isMasked(type: Type, property: Property): boolean {
  const hook = maskOf(type, property);
  return hook !== undefined && !readsColumn(hook);
}

/** True if the model's scope keeps a column out of its rows. */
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

/** Refuses a query that would tell something of a hidden field. Without `params`, no `only` or `except` function is asked. */
export function refuseGuessing(table: Table, { parsed, feathers }: SplitQuery, params?: object): void {
  const sorts = parsed.sort.map((key) => ({ path: parseSortKey(key).path, parameter: "sort" }));
  const paths = [...pathsOf(parsed.filter), ...sorts];
  const columns = columnsIn(feathers);
  if (paths.length === 0 && columns.length === 0) return;
  for (const type of table.type.context.candidates.values()) {
    const call = { type: type.name, as: "response", include: undefined, baseUrl: undefined, context: params } as const;
    const visibility = visibilityOf(type, params && call);
    const hides = (property: Property): boolean => visibility(property) === "hidden";
    for (const { path, parameter } of paths) {
      const property = fieldNamed(type, path.replace(/\..*/s, ""));
      if (!property) continue;
      if (hides(property) || isOutOfScope(table, columnOf(property))) refuse(parameter, path, "it is not shown");
      if (isMasked(type, property)) refuse(parameter, path, "it is computed");
      if (visibility(property) === "by record" || type.options.outgoing?.replace)
        refuse(parameter, path, "some resources may not show it");
    }
    const hidden = [...type.byKey.values()].filter(hides).map(columnOf);
    const names = hidden.flatMap((column) => [column, ...listOf(sequelizeColumn(table, column)?.field)]).map(plainName);
    const named = columns.find((column) => names.includes(plainName(column)));
    if (named !== undefined) refuse(named, named, "it is not shown");
  }
}
