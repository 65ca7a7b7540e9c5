// The bridge from `node:http`, Express and Koa. It uses only their shapes, so the server loads on other runtimes too.
import { problem } from "../../jsonapi/error.ts";
import { toErrorDocument } from "../../jsonapi/error-document.ts";
import { toReply } from "../../jsonapi/http/reply.ts";
import { listOf, membersOf } from "../../jsonapi/json.ts";
import { type Handler, mountPaths } from "../handler.ts";

/** What the bridge uses of an `IncomingMessage`. Express adds `originalUrl`, and a body parser adds `body`. */
export interface NodeRequest {
  method?: string | undefined;
  url?: string | undefined;
  originalUrl?: string;
  headers: { [name: string]: string | string[] | undefined };
  socket: object;
  body?: unknown;
  readableEnded: boolean;
  iterator(options: { destroyOnReturn: boolean }): AsyncIterator<Uint8Array>;
}

/** What the bridge uses of a `ServerResponse`. */
export interface NodeResponse {
  writeHead(status: number, headers: { [name: string]: string }): unknown;
  getHeader?(name: string): unknown;
  setHeader?(name: string, value: string[]): unknown;
  end(body?: Uint8Array | string): unknown;
}

/** What the bridge uses of a Koa context. */
export interface KoaContext {
  req: NodeRequest;
  res: NodeResponse;
  request: object;
  originalUrl: string;
  respond?: boolean | undefined;
}

/** A request listener for `node:http`, and middleware for Express and for Koa. */
export interface NodeListener {
  (request: NodeRequest, response: NodeResponse): Promise<void>;
  (context: KoaContext): Promise<void>;
}

/**
 * Lets `node:http`, Express or Koa host a handler. Under a mount path, links keep that path.
 *
 * @example
 * ```ts
 * import { once } from "node:events";
 * import { createServer } from "node:http";
 * import { Store } from "n3";
 *
 * const handler = createHandler({ metatypes, store: rdfjsStore(new Store()) });
 * const server = createServer(toNodeListener(handler)).listen(0, "127.0.0.1");
 * await once(server, "listening");
 * console.log((await fetch(`http://127.0.0.1:${server.address().port}/people`)).status); // → 200
 * server.close();
 * ```
 */
export function toNodeListener(handler: Handler): NodeListener {
  return async (first: NodeRequest | KoaContext, second?: NodeResponse): Promise<void> => {
    // A request comes with its response, as the first overload says.
    if (!("request" in first)) return serve(handler, first, second as NodeResponse, first.originalUrl, first.body);
    const { rawBody, body } = membersOf(first.request);
    first.respond = false;
    return serve(handler, first.req, first.res, first.originalUrl, rawBody ?? body);
  };
}

async function serve(
  handler: Handler,
  incoming: NodeRequest,
  outgoing: NodeResponse,
  originalUrl: string | undefined,
  parsed: unknown,
): Promise<void> {
  let request: Request;
  try {
    request = requestOf(incoming, originalUrl, parsed);
  } catch {
    toReply(toErrorDocument(problem("invalid-query", "The method, the URL or the Host header cannot be read."))).send(
      outgoing,
    );
    return;
  }
  const response = await handler(request).catch(() => new Response(null, { status: 500 }));
  const headers = mergeHeaders(response.headers, outgoing);
  // What is left of a refused body is not worth reading, so the connection cannot be used again.
  if (response.status === 413) headers.connection = "close";
  outgoing.writeHead(response.status, headers);
  outgoing.end(response.body ? new Uint8Array(await response.arrayBuffer()) : undefined);
}

/** Middleware in front of us may have set headers already. Where a header is a list, ours are added to theirs. */
function mergeHeaders(ours: Headers, outgoing: NodeResponse): { [name: string]: string } {
  const theirs = (name: string): string[] => listOf(outgoing.getHeader?.(name)).map(String);
  const headers = Object.fromEntries(ours);
  for (const name of ["vary", "link", "access-control-expose-headers"]) {
    const value = headers[name];
    if (value !== undefined) headers[name] = [...theirs(name), value].join(", ");
  }
  // Cookies cannot be joined with commas, so each has a line of its own.
  if (ours.has("set-cookie") && outgoing.setHeader) {
    outgoing.setHeader("set-cookie", [...theirs("set-cookie"), ...ours.getSetCookie()]);
    delete headers["set-cookie"];
  }
  return headers;
}

function requestOf(incoming: NodeRequest, originalUrl: string | undefined, parsed: unknown): Request {
  const { method = "GET", url = "/" } = incoming;
  const headers = Object.entries(incoming.headers).flatMap(([name, value]): [string, string][] =>
    name.startsWith(":") || value === undefined ? [] : [[name, String(value)]],
  );
  const { origin } = new URL(
    `${"encrypted" in incoming.socket ? "https" : "http"}://${incoming.headers.host ?? incoming.headers[":authority"] ?? "localhost"}`,
  );
  const whole = originalUrl ?? url;
  const body = method === "GET" || method === "HEAD" ? undefined : bodyOf(incoming, parsed);
  // The typings of the DOM lack `duplex`, which a stream needs.
  const request = new Request(whole.startsWith("/") ? origin + whole : whole, {
    method,
    headers,
    body,
    duplex: "half",
  } as RequestInit);
  const [wholePath = "", ownPath = ""] = [whole, url].map((each) => each.replace(/\/?(?:\?.*)?$/s, ""));
  if (wholePath !== ownPath && wholePath.endsWith(ownPath))
    mountPaths.set(request, wholePath.slice(0, wholePath.length - ownPath.length));
  return request;
}

function bodyOf(incoming: NodeRequest, parsed: unknown): BodyInit | undefined {
  // A body parser in front of us has read the stream already.
  if (incoming.readableEnded) {
    if (parsed instanceof Uint8Array) return new Uint8Array(parsed);
    return typeof parsed === "string" ? parsed : JSON.stringify(parsed);
  }
  let chunks: AsyncIterator<Uint8Array> | undefined;
  return new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        chunks ??= incoming.iterator({ destroyOnReturn: false });
        const { done, value } = await chunks.next();
        if (done) controller.close();
        else controller.enqueue(value);
      },
    },
    { highWaterMark: 0 },
  );
}
