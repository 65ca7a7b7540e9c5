// A request's query: parsed, held to the limits, and authorized.
import { type ParsedQuery, readQuery } from "../incoming/parse-query.ts";
import { fail } from "../jsonapi/error.ts";
import { show } from "../jsonapi/json.ts";
import { resolvePath } from "../metatype/field-path.ts";
import type { Context, Property, Type } from "../metatype/model.ts";
import { passing } from "../metatype/options.ts";
import { type Fieldsets, fieldsetsOf, type IncludeTree, includeTree, typesIn } from "../metatype/paths.ts";
import { authorize, type Exchange } from "./service.ts";

/** A checked query. */
export interface Asked extends ParsedQuery {
  readonly tree: IncludeTree;
  readonly fieldsets: Fieldsets | undefined;
}

/** Reads the query. Only a `collection` can be filtered, sorted and paged. */
export async function askedOf(exchange: Exchange, context: Context, collection: boolean): Promise<Asked> {
  const { model, limits, parameters } = exchange;
  checkSize(exchange);
  const stray = collection ? undefined : [...parameters.keys()].find((name) => /^(?:sort$|filter\[|page\[)/.test(name));
  if (stray !== undefined)
    fail("invalid-query", "Only a collection can be filtered, sorted or paged.", { parameter: stray });
  const query = readQuery(model, context, parameters, limits);

  const paths = [
    ...Object.keys(query.filter).map((path) => [path, `filter[${path}]`]),
    ...query.sort.map((key) => [key.replace(/^-/, ""), "sort"]),
  ];
  for (const [path = "", parameter = ""] of paths) {
    for (const { type, property } of resolvePath(context, path, parameter).steps.flat()) {
      checkComparable(exchange, type, property, parameter);
      await authorize(exchange, "read", [
        type,
        ...(property.kind === "relationship" ? property.targets.candidates.values() : []),
      ]);
    }
  }
  const tree = includeTree(context, query.include ?? []);
  const queue: [readonly Context[], IncludeTree][] = [[[context], tree]];
  for (const [contexts, node] of queue) {
    for (const [name, subtree] of node) {
      const targets = typesIn(contexts).flatMap((type) => type.relationshipByName.get(name)?.targets ?? []);
      await authorize(exchange, "read", typesIn(targets));
      queue.push([targets, subtree]);
    }
  }
  return { ...query, tree, fieldsets: query.fields && fieldsetsOf(model, query.fields) };
}

/** Tells whether a response may show a field. What an allow or deny list hides must not be reached another way. */
export function isShown({ request, baseUrl }: Exchange, type: Type, property: Property, record: object = {}): boolean {
  const { outgoing } = type.options;
  const call = { type: type.name, as: "response", include: undefined, baseUrl, context: request } as const;
  return !property.writeOnly && (!outgoing || passing(outgoing, record, call)(property.key));
}

/** A filter or a sort would tell of a value that only some records hide. So no list may depend on the record. */
function checkComparable(exchange: Exchange, type: Type, property: Property, parameter: string): void {
  const refuse = (why = ""): never =>
    fail("invalid-query", `${show(property.name)} cannot be filtered or sorted on${why}.`, { parameter });
  const onRead = (): never => refuse(`, since each of the ${show(type.name)} may show other fields`);
  const anyRecord = new Proxy({}, { get: onRead, has: onRead, ownKeys: onRead, getOwnPropertyDescriptor: onRead });
  if (!property.predicate || !isShown(exchange, type, property, anyRecord)) refuse();
}

/** This runs on the raw parameters, so a vast query is refused before any work is done on it. */
function checkSize({ parameters, limits }: Exchange): void {
  const refuse = (parameter: string, what: string, limit: number): never =>
    fail("query-too-large", `There may be at most ${limit} ${what}.`, { parameter });
  const steps = new Set<string>();
  const comparisons = new Set<string>();
  for (const [name, value] of parameters) {
    const filtered = /^filter\[([^\]]*)/.exec(name)?.[1];
    for (const path of filtered !== undefined
      ? [filtered]
      : name === "include" || name === "sort"
        ? value.split(",")
        : []) {
      const names = path.split(".");
      if (names.length > limits.pathDepth) refuse(name, "steps in a path", limits.pathDepth);
      if (name !== "include") comparisons.add(`${name} ${path}`);
      else for (const index of names.keys()) steps.add(names.slice(0, index + 1).join("."));
      if (steps.size > limits.includePaths) refuse(name, "steps in all include paths", limits.includePaths);
      if (comparisons.size > limits.filters) refuse(name, "filters and sort keys", limits.filters);
    }
  }
  const sorted = parameters.get("sort")?.split(",") ?? [];
  if (sorted.length > limits.filters) refuse("sort", "filters and sort keys", limits.filters);
}
