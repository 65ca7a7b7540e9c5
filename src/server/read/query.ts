// A request's query: held to the limits, parsed, and put to the policy.

import { parseFilterParameter } from "../../incoming/parse-filter.ts";
import { type ParsedQuery, readQuery } from "../../incoming/parse-query.ts";
import { fail } from "../../jsonapi/error.ts";
import { refuseParameter } from "../../jsonapi/query.ts";
import type { Context } from "../../metatype/model.ts";
import { type Fieldsets, fieldsetsOf, type IncludeTree, includeTree } from "../../metatype/paths.ts";
import { checkQuery, mentionable } from "../policy/queries.ts";
import type { Exchange } from "../service.ts";
import { checkCursorRules } from "./cursors.ts";

/** A query that may be run. */
export interface RequestQuery extends ParsedQuery {
  readonly tree: IncludeTree;
  readonly fieldsets: Fieldsets | undefined;
}

/** Reads the query. Only a `collection` can be filtered, sorted and paged. */
export async function parseRequestQuery(
  exchange: Exchange,
  context: Context,
  collection: boolean,
): Promise<RequestQuery> {
  const { model, limits, parameters } = exchange;
  checkSize(exchange);
  const stray = collection ? undefined : [...parameters.keys()].find((name) => /^(?:sort$|filter\[|page\[)/.test(name));
  if (stray !== undefined) refuseParameter(stray, "Only a collection can be filtered, sorted or paged.");
  checkCursorRules(exchange);
  const rules = { ...limits, cursors: true };
  let parsed: ParsedQuery;
  try {
    parsed = readQuery(model, context, parameters, rules);
  } catch {
    // This fails in the same way, but its message suggests only what the caller may see.
    parsed = readQuery(model, context, parameters, rules, await mentionable(exchange));
  }
  const tree = includeTree(context, parsed.include ?? []);
  await checkQuery(exchange, context, parsed, tree);
  return { ...parsed, tree, fieldsets: parsed.fields && fieldsetsOf(model, parsed.fields) };
}

/** This runs on the raw parameters, so a vast query is refused before any work is done on it. */
function checkSize({ parameters, limits }: Exchange): void {
  const refuse = (parameter: string, what: string, limit: number): never =>
    fail("query-too-large", `There may be at most ${limit} ${what}.`, { parameter });
  const steps = new Set<string>();
  const comparisons = new Set<string>();
  for (const [name, value] of parameters) {
    const { path: filtered, groups = [] } = parseFilterParameter(name) ?? {};
    for (const [depth, [group]] of groups.slice(0, limits.filters + 1).entries())
      comparisons.add(`${groups.slice(0, depth)} ${group}`);
    const listed = name === "include" || name === "sort" ? value.split(",") : [];
    for (const path of filtered === undefined ? listed : [filtered]) {
      const names = path.split(".");
      if (names.length > limits.pathDepth) refuse(name, "steps in a path", limits.pathDepth);
      if (name !== "include") comparisons.add(`${name} ${path}`);
      else for (const index of names.keys()) steps.add(names.slice(0, index + 1).join("."));
      if (steps.size > limits.includePaths) refuse(name, "steps in all include paths", limits.includePaths);
      if (comparisons.size > limits.filters) refuse(name, "filters, groups and sort keys", limits.filters);
    }
  }
  const sorted = parameters.get("sort")?.split(",") ?? [];
  if (sorted.length > limits.filters) refuse("sort", "filters, groups and sort keys", limits.filters);
}
