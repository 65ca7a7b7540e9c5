// Which methods each path takes, and what they do.
import { fail } from "../jsonapi/error.ts";
import { toReply } from "../jsonapi/reply.ts";
import { collectionUrl, matchRoute } from "../metatype/route.ts";
import { fetchRoute } from "./fetch.ts";
import { type Answer, represent } from "./respond.ts";
import { type Exchange, isAllowed, type Service } from "./service.ts";
import { writeAtomic, writeRoute } from "./writes.ts";

type Action = (exchange: Exchange) => Promise<Answer>;

/** What lies at one path. */
export interface Endpoint {
  readonly methods: { readonly [method: string]: Action };
  /** The media types that it offers besides JSON:API, if these are not the RDF ones. */
  readonly types?: readonly string[];
}

/** Finds the endpoint at a path below the root. A type's own path comes before ours. */
export function endpointAt({ model }: Service, path: string): Endpoint | undefined {
  const route = matchRoute(model, path);
  if (!route)
    return path === ""
      ? { methods: { GET: listCollections }, types: [] }
      : /^operations\/?$/.test(path)
        ? { methods: { POST: writeAtomic } }
        : undefined;
  const GET: Action = async (exchange) => represent(exchange, await fetchRoute(exchange, route));
  const write: Action = (exchange) => writeRoute(exchange, route);
  if (route.id === undefined) return { methods: { GET, POST: write } };
  if (!route.relationship) return { methods: { GET, PATCH: write, DELETE: write } };
  return { methods: route.linkage ? { GET, PATCH: write, POST: write, DELETE: write } : { GET } };
}

/** The spec closes the top-level links, so the collections that the caller may read stand in `meta`. */
async function listCollections(exchange: Exchange): Promise<Answer> {
  const { model, baseUrl, parameters } = exchange;
  for (const parameter of parameters.keys())
    fail("invalid-query", "The root takes no query parameters.", { parameter });
  const collections: [string, string][] = [];
  for (const type of model.types.values())
    if (await isAllowed(exchange, "read", type)) collections.push([type.name, collectionUrl(baseUrl, type)]);
  return toReply({
    jsonapi: { version: "1.1" },
    links: { self: baseUrl },
    meta: { collections: Object.fromEntries(collections) },
  });
}
