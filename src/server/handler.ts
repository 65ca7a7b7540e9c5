import { fail, JsonApiError } from "../jsonapi/error.ts";
import { toErrorDocument } from "../jsonapi/error-document.ts";
import {
  ATOMIC,
  checkContentType,
  MEDIA_TYPE,
  negotiate,
  parsePreferences,
  toUri,
} from "../jsonapi/http/media-type.ts";
import { toReply } from "../jsonapi/http/reply.ts";
import { listOf } from "../jsonapi/json.ts";
import { withDefaults } from "../jsonapi/limits.ts";
import { isLanguageTag } from "../jsonapi/names.ts";
import { type Metatypes, modelOf } from "../metatype/define.ts";
import type { LooseShapes } from "../metatype/static/records.ts";
import { schemaOf } from "../rdf/mapping/schema.ts";
import { RDF_MEDIA_TYPES } from "../rdf/syntax/syntax.ts";
import { headersThatPickPages, prefersPage, takeFormat, viewable } from "./html/browsing.ts";
import { toErrorPage } from "./html/layout.ts";
import { corsHeaders } from "./http/cors.ts";
import { answerConditionally } from "./http/entity-tags.ts";
import { checkHandlerOptions, DEFAULT_SERVER_LIMITS, type HandlerOptions } from "./options.ts";
import { createPolicy } from "./policy/state.ts";
import { endpointAt, OPENAPI, type PathHandlers } from "./routes.ts";
import { type Answer, boundedStore, type Exchange, type Service } from "./service.ts";

/** Answers requests. Given a `Request`, it rejects only with what `onError` throws. */
export type Handler = (request: Request) => Promise<Response>;

/** The path under which a framework has mounted the handler, for requests that come through the bridge. */
export const mountPaths = new WeakMap<Request, string>();

/**
 * Makes a JSON:API service of a store.
 *
 * @example
 * ```ts
 * import { Store } from "n3";
 *
 * const dataset = new Store(toQuads(metatypes, { type: "people", id: "9", name: "Ada" }));
 * const handler = createHandler({ metatypes, store: rdfjsStore(dataset) });
 * const response = await handler(new Request("https://api.example/people/9"));
 * console.log((await response.json()).data.attributes); // → { name: 'Ada' }
 * ```
 */
export function createHandler(options: HandlerOptions): Handler {
  const model = modelOf(options?.metatypes);
  checkHandlerOptions(model, options);
  // The handler passes records from one mapper to another, and never looks at their static types.
  const metatypes = options.metatypes as Metatypes<LooseShapes>;
  const service: Service = {
    options,
    metatypes,
    model,
    schema: schemaOf(model),
    limits: withDefaults(DEFAULT_SERVER_LIMITS, options.limits),
  };
  const vary = [
    "Accept",
    "Accept-Language",
    ...(options.cors ? ["Origin"] : []),
    ...headersThatPickPages(options),
  ].join(", ");

  return async (request) => {
    if (typeof request?.headers?.get !== "function")
      throw new TypeError(
        "A handler takes a Fetch API Request. For node:http or Express, wrap it in toNodeListener().",
      );
    const { baseUrl, path, search } = locate(service, request);
    const endpoint = endpointAt(service, path);
    const allow = endpoint && allowedMethods(endpoint, options);
    let answer: Answer;
    try {
      answer = await answerOf(service, request, endpoint, { baseUrl, path, search });
    } catch (error) {
      answer = refusalOf(error, request);
      if (answer.status >= 500) options.onError?.(error, request);
      if (prefersPage(options, request)) answer = await toErrorPage({ baseUrl, url: baseUrl + path }, answer);
    }
    const body = answer.body === undefined ? undefined : new TextEncoder().encode(answer.body);
    const headers = {
      ...answer.headers,
      ...(body && { "content-length": String(body.length) }),
      ...(allow && (answer.status === 405 || request.method === "OPTIONS") && { allow }),
      vary: [answer.headers.vary, vary].filter(Boolean).join(", "),
      link: [answer.headers.link, `<${baseUrl}${OPENAPI}>; rel="describedby"`].filter(Boolean).join(", "),
      ...corsHeaders(options.cors, request, allow),
    };
    return new Response(request.method === "HEAD" ? undefined : body, { status: answer.status, headers });
  };
}

/** The value of `Allow`. */
function allowedMethods({ methods }: PathHandlers, { write }: HandlerOptions): string {
  const offered = Object.keys(methods).filter((method) => write || method === "GET");
  return ["OPTIONS", ...offered.flatMap((method) => (method === "GET" ? ["GET", "HEAD"] : method))].join(", ");
}

function refusalOf(error: unknown, request: Request): Answer {
  const document = toErrorDocument(error, { jsonapi: { version: "1.1" } });
  // A pointer must lead into the request's document, so a request with none gets none.
  if (request.body === null)
    document.errors = document.errors.map(({ source, ...rest }) =>
      source?.pointer === undefined ? { ...rest, source } : rest,
    );
  if (!(error instanceof JsonApiError)) return toReply(document);
  return toReply(document, { status: error.status, headers: Object.fromEntries(new Headers(error.headers)) });
}

/** A request's URL, in its parts. `baseUrl` has a slash at its end. */
interface Location {
  readonly baseUrl: string;
  readonly path: string;
  readonly search: string;
}

/** Splits a request's URL at the root of the service. A proxy or a framework may have taken off the root's own path. */
function locate({ options }: Service, request: Request): Location {
  const { origin, pathname, search } = new URL(request.url);
  const mount = mountPaths.get(request) ?? "";
  const base = new URL(options.baseUrl ?? origin + mount, origin);
  const root = base.pathname.replace(/\/?$/, "/");
  const taken = mount ? `${mount}/` : root;
  return {
    baseUrl: toUri(base.origin + root),
    path: `${pathname}/`.startsWith(taken) ? pathname.slice(taken.length) : pathname.slice(1),
    search,
  };
}

async function answerOf(
  service: Service,
  request: Request,
  endpoint: PathHandlers | undefined,
  location: Location,
): Promise<Answer> {
  if (!endpoint) return fail("not-found", "There is nothing at this URL. The root lists the collections.", "");
  if (request.method === "OPTIONS") return { status: 204, headers: {} };
  const { headers } = request;
  const method = request.method === "HEAD" ? "GET" : request.method;
  const action = Object.hasOwn(endpoint.methods, method) ? endpoint.methods[method] : undefined;
  if (!action) return fail("method-not-allowed", `This URL does not take ${method}.`, "");
  // The spec asks for a 403, not a 405, where a server does not support a write.
  if (method !== "GET" && !service.options.write) fail("forbidden", "This service is read-only.", "");
  const contentType = headers.get("content-type");
  if (contentType?.toLowerCase().startsWith(MEDIA_TYPE)) checkContentType(contentType, { ext: [ATOMIC] });
  const types = endpoint.types ?? (method === "GET" ? [...RDF_MEDIA_TYPES.keys()] : []);
  const { type: named, search } = takeFormat(service.options, request, location.search);
  const isBrowser = prefersPage(service.options, request);
  const page = isBrowser && !named ? endpoint.page : undefined;
  // A page is made from the JSON:API document.
  const accepted = negotiate(page ? MEDIA_TYPE : (named ?? headers.get("accept")), { ext: [ATOMIC], types });
  const languages = parsePreferences(headers.get("accept-language"))
    .filter(({ value, quality }) => quality > 0 && isLanguageTag(value))
    .map(({ value }) => value);
  const contentLanguage = method === "GET" ? null : headers.get("content-language");
  const language = isLanguageTag(contentLanguage) ? contentLanguage.toLowerCase() : undefined;
  const exchange: Exchange = {
    ...service,
    baseUrl: location.baseUrl,
    url: location.baseUrl + location.path + search,
    parameters: new URLSearchParams(search),
    request,
    accepted,
    // Each subtag of each language is a test in a sort, so both are bounded.
    languages: [...listOf(language), ...languages].slice(0, 10).map((tag) => tag.split("-", 4).join("-")),
    language,
    policy: createPolicy(),
    knownIds: { nodes: new Map(), ids: new Map() },
    openStore: boundedStore(service, request),
  };
  const answer = await (page ?? action)(exchange);
  if (method !== "GET" || answer.status !== 200) return answer;
  return answerConditionally(exchange, isBrowser ? viewable(answer) : answer);
}
