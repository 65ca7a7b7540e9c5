// The URLs of a service: writing them, reading them, and the context that one supplies.
import { fail } from "../jsonapi/error.ts";
import { listOf } from "../jsonapi/json.ts";
import { createContext } from "./context.ts";
import { isPlain, isWellFormed, percentDecode, toIri } from "./ids.ts";
import type { Context, Model, Relationship, Type } from "./model.ts";
import { noSuchType } from "./paths.ts";

/** What a path names: a collection, a resource, its related resources, or its `linkage`. */
export interface Route {
  readonly type: Type;
  readonly id?: string;
  readonly relationship?: Relationship;
  readonly linkage?: boolean;
}

/** The URL of a type's collection. */
export function collectionUrl(baseUrl: string, type: Type): string {
  return `${baseUrl.endsWith("/") ? baseUrl : `${baseUrl}/`}${type.path}`;
}

/** The URL of a resource. A URL cannot have "", "." or ".." as a segment, so those ids go as their IRI. */
export function resourceUrl(baseUrl: string, type: Type, id: string): string {
  if (isPlain(id)) return `${collectionUrl(baseUrl, type)}/${id}`;
  const segment = /^\.{0,2}$/.test(id) || !isWellFormed(id) ? toIri(type.base, id) : id;
  return `${collectionUrl(baseUrl, type)}/${encodeURIComponent(segment.replace(/\p{Surrogate}/gu, "\uFFFD"))}`;
}

/** The two links of a relationship, under its resource's URL. */
export function relationshipUrls(resource: string, { segment }: Relationship): { self: string; related: string } {
  return { self: `${resource}/relationships/${segment}`, related: `${resource}/${segment}` };
}

/** Finds a relationship of a type or, failing that, of one of its subtypes. */
export function relationshipOf(type: Type, name: string): Relationship | undefined {
  for (const candidate of [type, ...type.context.candidates.values()]) {
    const relationship = candidate.relationshipByName.get(name);
    if (relationship) return relationship;
  }
  return undefined;
}

/** Reads a path that starts with a type's own. */
export function matchRoute(model: Model, path: string): Route | undefined {
  const segments = path
    .split("/")
    .filter(Boolean)
    .map((segment) => percentDecode(segment));
  if (!segments.every((segment) => segment !== undefined && isWellFormed(segment))) return undefined;
  for (let end = segments.length; end > 0 && end >= segments.length - 3; end--) {
    const type = model.byPath.get(
      segments
        .slice(0, end)
        .map((segment = "") => encodeURIComponent(segment))
        .join("/"),
    );
    if (!type) continue;
    const [id, second, third] = segments.slice(end);
    if (second === undefined) return { type, id };
    const relationship = relationshipOf(type, third ?? second);
    if (relationship && (third === undefined || second === "relationships"))
      return { type, id, relationship, linkage: third !== undefined };
  }
  return undefined;
}

/** Reads a URL whose path ends in a route, whatever stands before it. */
export function findRoute(model: Model, url: string): Route | undefined {
  const segments = url
    .replace(/^[^/]*\/\/[^/]*|[?#].*/gs, "")
    .split("/")
    .slice(-20);
  for (const start of segments.keys()) {
    const route = matchRoute(model, segments.slice(start).join("/"));
    if (route) return route;
  }
  return undefined;
}

/** The context that a call's `type` option gives: a name, a list of names, or an endpoint's URL. */
export function contextOf(model: Model, option: unknown): Context {
  if (option === undefined) return model.anywhere;
  const known = typeof option === "string" && model.types.get(option);
  if (known) return known.context;
  const unknown = (name: unknown): never =>
    fail("unknown-type", noSuchType(name, model.types.keys()), { parameter: "type" });
  if (option instanceof URL || (typeof option === "string" && option.includes("/"))) {
    const route = findRoute(model, String(option)) ?? unknown(String(option));
    return route.relationship?.targets ?? route.type.context;
  }
  const named = listOf(option).map((name) => (typeof name === "string" && model.types.get(name)) || unknown(name));
  return createContext(model.types, [...new Set(named)]);
}
