// Which methods each path takes, and what they do.
import { toOpenApi } from "../describe/schemas/openapi.ts";
import { toReply } from "../jsonapi/http/reply.ts";
import { refuseParameter } from "../jsonapi/query.ts";
import { stringify } from "../jsonapi/text/stringify.ts";
import { collectionUrl, matchRoute } from "../metatype/route.ts";
import { rootPage } from "./html/root.ts";
import { routePage } from "./html/route-page.ts";
import { respond } from "./http/respond.ts";
import { authorize, readableTypes } from "./policy/permissions.ts";
import { readRoute } from "./read/reads.ts";
import type { Answer, Exchange, Service } from "./service.ts";
import { writeAtomic, writeRoute } from "./write/writes.ts";

type MethodHandler = (exchange: Exchange) => Promise<Answer>;

/** What lies at one path. */
export interface PathHandlers {
  readonly methods: { readonly [method: string]: MethodHandler };
  /** Answers a `GET` that prefers HTML. */
  readonly page?: MethodHandler;
  /** The media types that it offers besides JSON:API, if these are not the RDF ones. */
  readonly types?: readonly string[];
}

/** The path of the service's OpenAPI document. */
export const OPENAPI = "openapi.json";

const OPENAPI_TYPE = "application/vnd.oai.openapi+json";

const OWN = new Map<string, PathHandlers>([
  ["", { methods: { GET: listCollections }, page: rootPage, types: [] }],
  ["operations", { methods: { POST: writeAtomic } }],
  [OPENAPI, { methods: { GET: describeService }, types: [OPENAPI_TYPE] }],
]);

/** Finds the endpoint at a path below the root. A type's own path comes before ours. */
export function endpointAt({ model }: Service, path: string): PathHandlers | undefined {
  const route = matchRoute(model, path);
  if (!route) return OWN.get(path.replace(/\/$/, ""));
  const GET: MethodHandler = async (exchange) => respond(exchange, await readRoute(exchange, route));
  const write: MethodHandler = (exchange) => writeRoute(exchange, route);
  const page: MethodHandler = (exchange) => routePage(exchange, route);
  if (route.id === undefined) return { page, methods: { GET, POST: write } };
  if (!route.relationship) return { page, methods: { GET, PATCH: write, DELETE: write } };
  return { page, methods: route.linkage ? { GET, PATCH: write, POST: write, DELETE: write } : { GET } };
}

/** The spec closes the top-level links, so the collections that the caller may read stand in `meta`. */
async function listCollections(exchange: Exchange): Promise<Answer> {
  const { model, baseUrl, parameters } = exchange;
  const [parameter] = parameters.keys();
  if (parameter !== undefined) refuseParameter(parameter, "The root takes no query parameters.");
  const collections = (await readableTypes(exchange)).map((type) => [type.name, collectionUrl(baseUrl, type)]);
  return toReply({
    jsonapi: { version: "1.1" },
    links: { self: baseUrl, ...(collections.length === model.types.size && { describedby: baseUrl + OPENAPI }) },
    meta: { collections: Object.fromEntries(collections) },
  });
}

/** It tells of every type, so the caller must be allowed to read them all. With `x-metatypes`, a client can rebuild the graph. */
async function describeService(exchange: Exchange): Promise<Answer> {
  const { metatypes, model, baseUrl, options, accepted } = exchange;
  await authorize(exchange, "read", model.types.values());
  const document = {
    ...toOpenApi(metatypes, { baseUrl, write: options.write === true }),
    "x-metatypes": metatypes.description,
  };
  return {
    status: 200,
    headers: { "content-type": accepted.type === OPENAPI_TYPE ? OPENAPI_TYPE : "application/json" },
    body: stringify(document),
  };
}
