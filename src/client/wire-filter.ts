// A record's id is an IRI, and a service knows only its own ids.
import { JsonApiError } from "../jsonapi/error.ts";
import { isObject, type Members } from "../jsonapi/json.ts";
import { type Filter, groupMembers, isCompound, type Query } from "../jsonapi/query.ts";
import { resolvePath } from "../metatype/field-path.ts";
import { isUnder, toId } from "../metatype/ids.ts";
import type { Context } from "../metatype/model.ts";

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
      const base = bases.find((each) => isUnder(each, value));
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
