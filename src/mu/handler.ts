import { fail, JsonApiError, problem } from "../jsonapi/error.ts";
import { toErrorDocument } from "../jsonapi/error-document.ts";
import { readBody } from "../jsonapi/http/fetch.ts";
import { MEDIA_TYPE } from "../jsonapi/http/media-type.ts";
import type { Members } from "../jsonapi/json.ts";
import { DEFAULT_LIMITS } from "../jsonapi/limits.ts";
import { parseDocument, parseJson } from "../jsonapi/text/parse.ts";
import { stringify } from "../jsonapi/text/stringify.ts";
import { createHandler, type Handler, mountPaths } from "../server/handler.ts";
import { corsHeaders } from "../server/http/cors.ts";
import { DEFAULT_SERVER_LIMITS, type HandlerOptions, type ServerLimits } from "../server/options.ts";
import { clearCache, keysOfChange, toHeader } from "./cache.ts";
import { type Dialect, dialectOf } from "./dialect.ts";
import type { MuDomain } from "./domain.ts";
import { create, handlerUrl, type MuAnswer, type MuExchange, matchMuRoute, read, relate, update } from "./routes.ts";
import { returnedHeaders, type Session, sessions } from "./session.ts";

/** The options of `createMuHandler`. Those that it shares with `createHandler` mean the same. */
export interface MuHandlerOptions
  extends Omit<HandlerOptions, "metatypes" | "baseUrl" | "linkage" | "foreignIds" | "html"> {
  /** What `readMuDomain` has read. */
  domain: Pick<MuDomain, "resources" | "settings">;
  /** Where `POST /.mu/delta` sends the keys to clear. mu calls it `CACHE_CLEAR_PATH`. */
  cacheClearUrl?: string | URL;
}

/** Front ends count on pages with no cap and on long paths. `triples` and `storeTimeout` still bound a request. */
const MU_LIMITS: Readonly<Partial<ServerLimits>> = {
  maxPageSize: Infinity,
  pathDepth: 16,
  includePaths: 200,
  included: Infinity,
  filters: 200,
};

interface MuService {
  readonly options: MuHandlerOptions;
  readonly dialect: Dialect;
  readonly handler: Handler;
}

/**
 * Makes a service that answers as mu-cl-resources does.
 *
 * @example
 * ```ts
 * import { Store } from "n3";
 *
 * const handler = createMuHandler({ domain: await readMuDomain("examples/mu"), store: rdfjsStore(new Store()) });
 * const response = await handler(new Request("http://localhost/books?filter[:has:author]=yes&page[number]=0"));
 * console.log((await response.json()).meta); // → { count: 0 }
 * ```
 */
export function createMuHandler(options: MuHandlerOptions): Handler {
  const { domain, cacheClearUrl, afterCommit, limits, ...shared } = options ?? {};
  if (!Array.isArray(domain?.resources))
    fail("invalid-option", "Expected what readMuDomain has given.", { parameter: "domain" });
  if (cacheClearUrl !== undefined && !URL.canParse(cacheClearUrl))
    fail("invalid-option", "Expected the URL of the cache.", { parameter: "cacheClearUrl" });
  for (const parameter of ["metatypes", "baseUrl", "linkage", "foreignIds", "html"])
    if (parameter in shared) fail("invalid-option", "The mu dialect does not have this option.", { parameter });
  const dialect = dialectOf(domain);
  const handler = createHandler({
    ...shared,
    metatypes: dialect.metatypes,
    linkage: "included",
    limits: { ...MU_LIMITS, ...limits },
    afterCommit(write) {
      for (const { subject, predicate, object } of [...write.remove, ...write.add]) {
        const iri = object.termType === "NamedNode" ? object.value : undefined;
        sessions.getStore()?.changed.push({ subject: subject.value, predicate: predicate.value, object: iri });
      }
      return afterCommit?.(write);
    },
  });

  return (request) => {
    const session: Session = { headers: request.headers, returned: new Map(), changed: [] };
    return sessions.run(session, async () => {
      const outcome = await answer({ options, dialect, handler }, request, session).catch((error) =>
        refusalOf(options, request, error),
      );
      return toResponse(outcome, request, session);
    });
  };
}

async function answer(service: MuService, request: Request, session: Session): Promise<MuAnswer> {
  const { options, dialect } = service;
  const { method } = request;
  const { pathname, searchParams } = new URL(request.url);
  const root = mountPaths.get(request) ?? "";
  const path = pathname.startsWith(`${root}/`) ? pathname.slice(root.length) : pathname;
  if (method === "POST" && /^\/\.mu\/delta\/?$/.test(path)) {
    await clearCache(dialect, parseJson(await bytesOf(options, request), DEFAULT_LIMITS), options.cacheClearUrl);
    return { status: 200, headers: new Headers() };
  }
  const route = matchMuRoute(dialect, path);
  const exchange: MuExchange = {
    dialect,
    route,
    request,
    location: { root, path: root + path, parameters: searchParams },
    ask: (...given) => ask(service, request, ...given),
    async readBody() {
      if (!request.headers.get("content-type")?.toLowerCase().includes(MEDIA_TYPE))
        fail("unsupported-media-type", `Send the body as ${MEDIA_TYPE}.`, { header: "Content-Type" });
      return parseDocument(await bytesOf(options, request), DEFAULT_LIMITS);
    },
    warn: (detail) => options.onWarning?.(problem("unknown-field", detail), request),
  };
  if (method === "GET" || method === "HEAD") return read(exchange);
  const outcome = await write(exchange, options.write === true);
  // A write that fails at the store may have been made all the same.
  const mayHaveChanged = method !== "OPTIONS" && (outcome.status < 300 || outcome.status >= 500);
  if (dialect.settings.cacheHeaders && mayHaveChanged)
    outcome.headers.set("clear-keys", toHeader(keysOfChange(dialect, session.changed, route.type)));
  return outcome;
}

/** A request with no body to translate goes to the handler as it is. So does one that the handler will refuse. */
function write(exchange: MuExchange, isWritable: boolean): Promise<MuAnswer> {
  const { route, request } = exchange;
  const { method } = request;
  if (isWritable && route.isLinks && ["PATCH", "POST", "DELETE"].includes(method)) return relate(exchange);
  if (isWritable && method === "POST" && route.id === undefined) return create(exchange);
  if (isWritable && method === "PATCH" && route.id !== undefined && !route.via) return update(exchange);
  return exchange.ask(method, handlerUrl(route, route.isLinks));
}

function bytesOf({ limits }: MuHandlerOptions, request: Request): Promise<Uint8Array> {
  const most = limits?.body ?? DEFAULT_SERVER_LIMITS.body;
  return readBody(request, most, () => fail("limit-exceeded", `A body may have at most ${most} bytes.`, ""));
}

async function ask(
  { handler }: MuService,
  request: Request,
  ...[method, url, body, more = {}]: Parameters<MuExchange["ask"]>
): Promise<MuAnswer> {
  const headers = new Headers(request.headers);
  const own = { accept: MEDIA_TYPE, "content-type": body && MEDIA_TYPE, "content-length": undefined };
  for (const [name, value] of Object.entries({ ...own, ...more })) {
    if (value === undefined) headers.delete(name);
    else headers.set(name, value);
  }
  const response = await handler(
    new Request(new URL(url, request.url), { method, headers, body: body && stringify(body) }),
  );
  const text = await response.text();
  // The handler writes each number that a double would round as a string, so none is lost here.
  const document: Members | undefined = text === "" ? undefined : JSON.parse(text);
  const kept = new Headers(response.headers);
  for (const name of ["content-type", "content-length", "link"]) kept.delete(name);
  return { status: response.status, headers: kept, document };
}

function refusalOf({ cors, onError }: MuHandlerOptions, request: Request, error: unknown): MuAnswer {
  const status = error instanceof JsonApiError ? error.status : 500;
  if (status >= 500) onError?.(error, request);
  return {
    status,
    headers: new Headers(corsHeaders(cors, request, undefined)),
    document: { ...toErrorDocument(error) },
  };
}

function toResponse({ status, headers, document }: MuAnswer, request: Request, session: Session): Response {
  for (const [name, value] of returnedHeaders(session)) headers.set(name, value);
  const body = document && new TextEncoder().encode(stringify(document));
  if (body) {
    headers.set("content-type", "application/json");
    headers.set("content-length", String(body.length));
  }
  return new Response(request.method === "HEAD" ? undefined : body, { status, headers });
}
