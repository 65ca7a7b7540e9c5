// Readies a query for the service. A record's id is an IRI, and a service knows only its own ids.
import type { ErrorObject } from "../jsonapi/document.ts";
import { JsonApiError, problem } from "../jsonapi/error.ts";
import { isObject, type Members, show } from "../jsonapi/json.ts";
import { type Filter, groupMembers, isCompound, type Query } from "../jsonapi/query.ts";
import { isNearMiss } from "../jsonapi/typos.ts";
import { parseSortKey, resolvePath } from "../metatype/field-path.ts";
import { toId } from "../metatype/ids.ts";
import type { Context, Model } from "../metatype/model.ts";
import { fieldsetsOf, fieldsOf, includeTree, typesIn } from "../metatype/paths.ts";

/** The query, with the wire id for each IRI that its filter compares an id or a relationship with. */
export function withWireIds(context: Context, query: Query): Query {
  if (!isObject(query?.filter)) return query;
  // Only texts are exchanged, so it is still a filter.
  return { ...query, filter: filterWithWireIds(context, query.filter) as Filter };
}

function filterWithWireIds(context: Context, filter: Members): Members {
  const entries = Object.entries(filter).map(([path, test]) => {
    const members = groupMembers(path, test);
    if (members) return [path, members.map((member) => filterWithWireIds(context, member))];
    const bases = basesAt(context, path);
    const convert = (value: unknown): unknown => {
      if (Array.isArray(value)) return value.map(convert);
      if (typeof value !== "string") return value;
      const base = bases.find((each) => value.startsWith(each));
      return base === undefined ? value : toId(base, value);
    };
    if (!isCompound(test)) return [path, convert(test)];
    return [path, Object.fromEntries(Object.entries(test).map(([operator, value]) => [operator, convert(value)]))];
  });
  return Object.fromEntries(entries);
}

/** The bases of the ids that a path ends in, longest first. An attribute has none, nor has a filter of the service's own. */
function basesAt(context: Context, path: string): string[] {
  try {
    const { targets } = resolvePath(context, path, "filter");
    return targets.flatMap(({ base }) => base ?? []).sort((a, b) => b.length - a.length);
  } catch (error) {
    if (error instanceof JsonApiError) return [];
    throw error;
  }
}

// The service may know more names than the description, so a name that it lacks is a warning and ends no call.

/** Warns of undeclared names in a query. A filter or a sort may be the service's own, so there only a near miss counts. */
export function warnOfUnknownNames(
  model: Model,
  context: Context,
  query: Query,
  onWarning?: (warning: ErrorObject) => void,
): void {
  if (!onWarning) return;
  const check = (resolve: () => unknown): void => {
    try {
      resolve();
    } catch (error) {
      if (!(error instanceof JsonApiError)) throw error;
      for (const each of error.errors) onWarning(each);
    }
  };
  for (const path of listed(query.include)) check(() => includeTree(context, [path]));
  for (const [type, names] of Object.entries(query.fields ?? {}))
    if (names) check(() => fieldsetsOf(model, { [type]: listed(names) }));

  const known = typesIn([context]).flatMap((type) => fieldsOf(type).map(({ name }) => name));
  const paths = {
    filter: Object.keys(query.filter ?? {}),
    sort: listed(query.sort).map((key) => parseSortKey(key).path),
  };
  for (const [parameter, each] of Object.entries(paths)) {
    for (const [name = ""] of each.map((path) => path.split("."))) {
      const meant = name === "id" || known.includes(name) ? undefined : known.find((field) => isNearMiss(name, field));
      if (meant !== undefined)
        onWarning(
          problem("invalid-query", `${show(name)} is not a field. Did you mean ${show(meant)}?`, { parameter }),
        );
    }
  }
}

/** The names as the service gets them. One item may hold several, with commas between. */
function listed(names: readonly string[] | undefined): string[] {
  return String(names ?? "")
    .split(",")
    .filter(Boolean);
}
