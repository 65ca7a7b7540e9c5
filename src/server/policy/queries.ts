// Which fields and types a query may name.

import { pathsOf } from "../../incoming/parse-filter.ts";
import type { ParsedQuery } from "../../incoming/parse-query.ts";
import { JsonApiError } from "../../jsonapi/error.ts";
import { show } from "../../jsonapi/json.ts";
import { refuseParameter } from "../../jsonapi/query.ts";
import { parseSortKey, resolvePath } from "../../metatype/field-path.ts";
import type { Context, Property, Type } from "../../metatype/model.ts";
import { type IncludeTree, type Mentionable, typesIn } from "../../metatype/paths.ts";
import { isComputed } from "../../metatype/visibility.ts";
import { isStored } from "../../rdf/binding/index.ts";
import { sharersOf } from "../../rdf/mapping/schema.ts";
import type { Exchange } from "../service.ts";
import { authorize, wouldAllow } from "./permissions.ts";
import { typeShows } from "./visibility.ts";

/** Refuses a query that passes through a type that the caller may not read, or that compares what they may not see. */
export async function checkQuery(
  exchange: Exchange,
  context: Context,
  query: ParsedQuery,
  include: IncludeTree,
): Promise<void> {
  const paths = [
    ...pathsOf(query.filter),
    ...query.sort.map((key) => ({ path: parseSortKey(key).path, parameter: "sort" })),
  ];
  for (const { path, parameter } of paths) {
    for (const { type, property } of resolvePath(context, path, parameter).steps.flat()) {
      checkComparable(exchange, type, property, parameter);
      if (property.kind === "relationship") await authorize(exchange, "read", property.targets.candidates.values());
    }
  }
  const queue: [readonly Context[], IncludeTree][] = [[[context], include]];
  for (const [contexts, tree] of queue) {
    for (const [name, subtree] of tree) {
      const targets = typesIn(contexts).flatMap((type) => type.relationshipByName.get(name)?.targets ?? []);
      await authorize(exchange, "read", typesIn(targets));
      queue.push([targets, subtree]);
    }
  }
}

/** A caller could guess a hidden value by filtering or sorting on it, so that is refused. */
function checkComparable(exchange: Exchange, type: Type, property: Property, parameter: string): void {
  const refuse = (why = ""): never =>
    refuseParameter(parameter, `${show(property.name)} cannot be filtered or sorted on${why}.`);
  if (!isStored(property) && !(property.kind === "attribute" && property.showsIri)) refuse();
  // An attribute is compared with every value on its predicate, also those of the other fields there.
  for (const field of property.kind === "attribute" ? sharersOf(exchange.schema, type, property) : [property]) {
    if (field === type.idProperty) continue;
    const shown = typeShows(exchange, type, field);
    if (shown === "by record") refuse(`, since each of the ${show(type.name)} may show other fields`);
    if (shown === "hidden" || isComputed(type, field)) refuse();
  }
}

/** True if `checkQuery` would let this caller compare a field, leaving aside what `authorize` says of its targets. */
export function canCompare(exchange: Exchange, context: Context, name: string): boolean {
  try {
    for (const { type, property } of resolvePath(context, name, "filter").steps.flat())
      checkComparable(exchange, type, property, "filter");
    return true;
  } catch (error) {
    if (error instanceof JsonApiError) return false;
    throw error;
  }
}

/** The types and fields that an error may suggest to this caller. */
export async function mentionable(exchange: Exchange): Promise<Mentionable> {
  const readable = new Set<Type>();
  for (const type of exchange.model.types.values()) if (await wouldAllow(exchange, "read", type)) readable.add(type);
  return (type, property) => readable.has(type) && (!property || typeShows(exchange, type, property) === "shown");
}
