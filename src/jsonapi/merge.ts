import { isEmptyArray, isObject, type Members, own, put, sameJson } from "./json.ts";

type OnConflict = (path: readonly string[]) => void;

/**
 * Gives the union of two copies of one resource, field by field, and changes neither. Where they
 * disagree the first value stays, and `onConflict` hears of it. The identity is the first copy's.
 */
export function mergeResources<Resource extends object>(
  first: Resource,
  second: Resource,
  onConflict: OnConflict,
): Resource {
  // Each member comes from one of the two copies.
  return union(first, second, [], onConflict) as Resource;
}

function union(first: object, second: object, parent: readonly string[], onConflict: OnConflict): Members {
  const merged: Members = { ...first };
  for (const [name, value] of Object.entries(second)) {
    const known = own(merged, name);
    if (known === value || value === undefined || (parent.length === 0 && (name === "id" || name === "type"))) continue;
    const path = [...parent, name];
    // A value, a link and a linkage are wholes. What holds them is merged member by member.
    const container = parent.length === 0 || (path[0] === "relationships" && path.length < 4 && path[2] !== "data");
    if (known === undefined || (container && isEmptyArray(known))) put(merged, name, value);
    else if (container && isObject(known) && isObject(value)) put(merged, name, union(known, value, path, onConflict));
    else if (!(container && isEmptyArray(value)) && !sameJson(known, value)) onConflict(path);
  }
  return merged;
}

/** The warning for two copies of a resource that disagree. */
export function disagreement(type: string, path: readonly string[]): string {
  return `Two copies of a resource of type ${JSON.stringify(type)} disagree on ${path.join(".")}. The first is kept.`;
}

/** True for an identifier in primary data, whose resource may stand in `included`. */
export function isBare(resource: Members): boolean {
  return resource.attributes === undefined && resource.relationships === undefined && resource.links === undefined;
}

/** What two copies of one resource have in common. A resource that lacks a type or an id has no copies. */
export function identityKey({ type, id, lid }: Members): string | undefined {
  return typeof type === "string" && typeof (id ?? lid) === "string" ? JSON.stringify([type, id ?? [lid]]) : undefined;
}
