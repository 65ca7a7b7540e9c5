// One request to a JSON:API service, with its redirects, its retries and its failures.
import { fail, JsonApiError, problem } from "../jsonapi/error.ts";
import { throwServerErrors } from "../jsonapi/error-document.ts";
import { readBody, USER_AGENT } from "../jsonapi/http/fetch.ts";
import { MEDIA_TYPE } from "../jsonapi/http/media-type.ts";
import { type Members, membersOf } from "../jsonapi/json.ts";
import { exceeded, type Limits } from "../jsonapi/limits.ts";
import { parseDocument } from "../jsonapi/text/parse.ts";
import { stringify } from "../jsonapi/text/stringify.ts";
import { messageOf } from "../rdf/syntax/syntax.ts";

/** Headers, as an object or as pairs. */
export type HeaderList = { readonly [name: string]: string } | Iterable<readonly [string, string]>;

/** How to reach a service. */
export interface TransportOptions {
  /** Stands in for the global `fetch`. It also gets links to other origins, so put credentials in `headers`. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
  /** Sent to the service's own origin, and to no other. A function is asked before each request. */
  headers?: HeaderList | (() => HeaderList | Promise<HeaderList>);
  /** The milliseconds that one attempt may take. The default is 30,000. */
  timeout?: number;
  /** How often a `GET` is tried again after a 429, 502, 503, 504 or a dropped connection. The default is 3. */
  retries?: number;
}

/** A service, and how to reach it. */
export interface Transport extends TransportOptions {
  readonly origin: string;
  /** The headers that a login in the service's URL implies. */
  readonly login: { readonly [name: string]: string };
  readonly limits: Limits;
  /** After a 429, no `GET` is sent before this time. All requests to the service share it. */
  readonly pause: { until: number };
}

/** One request. */
export interface ClientRequest {
  readonly method?: string;
  readonly body?: object;
  readonly accept?: string;
  readonly ifMatch?: string | undefined;
  readonly ifNoneMatch?: string | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** A successful answer. A 204 or a 304 has no document. `url` is where it came from, after any redirects. */
export interface Answer {
  readonly url: string;
  readonly status: number;
  readonly headers: Headers;
  readonly document: Members | undefined;
  readonly bytes: Uint8Array;
  /** It came from another origin, so the caller's credentials were not sent. */
  readonly lackedCredentials: boolean;
  /** A redirect turned the write into a `GET`, and this is the answer to that. */
  readonly becameGet: boolean;
}

const RETRIED = [429, 502, 503, 504];
const MAX_REDIRECTS = 10;
/** A server that asks for a longer wait gets an error, not a client that seems to hang. */
const MAX_WAIT = 120_000;

/** Sends a request, and gives the document or throws the failure. */
export async function request(transport: Transport, url: string, call: ClientRequest = {}): Promise<Answer> {
  const isGet = (call.method ?? "GET") === "GET";
  const retries = isGet ? (transport.retries ?? 3) : 0;
  const { pause } = transport;
  for (let attempt = 0; ; attempt++) {
    if (isGet) await waitOutPause(pause, call.signal);
    const outcome = await exchange(transport, url, call);
    const isDropped = outcome instanceof JsonApiError;
    const backOff = 200 * 2 ** attempt * (1 + Math.random() / 2);
    const wait = (isDropped ? undefined : retryAfter(outcome.response.headers)) ?? backOff;
    const mayPass = isDropped || RETRIED.includes(outcome.response.status);
    if (!mayPass || attempt >= retries || wait > MAX_WAIT) {
      if (isDropped) throw outcome;
      return answerOf(transport, call, outcome);
    }
    if (!isDropped && outcome.response.status === 429) pause.until = Math.max(pause.until, Date.now() + wait);
    else await sleep(wait, call.signal);
  }
}

/** Another request may lengthen the pause meanwhile. */
async function waitOutPause(pause: Transport["pause"], signal: AbortSignal | undefined): Promise<void> {
  let awaited = 0;
  while (pause.until > Math.max(awaited, Date.now())) {
    awaited = pause.until;
    await sleep(awaited - Date.now(), signal);
  }
}

interface Received extends Pick<Answer, "url" | "bytes" | "lackedCredentials" | "becameGet"> {
  readonly response: Response;
}

/** The caller's login and headers, as pairs. */
export async function callerHeaders({ headers = {}, login }: Transport): Promise<(readonly [string, string])[]> {
  const given = typeof headers === "function" ? await headers() : headers;
  return [...Object.entries(login), ...(Symbol.iterator in given ? given : Object.entries(given))];
}

/** One attempt. A dropped connection is given back, not thrown, since it may be tried again. */
async function exchange(transport: Transport, url: string, call: ClientRequest): Promise<Received | JsonApiError> {
  const { timeout = 30_000, limits } = transport;
  call.signal?.throwIfAborted();
  const credentials = await callerHeaders(transport);
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  const timer = setTimeout(abort, Math.min(timeout, 2 ** 31 - 1));
  call.signal?.addEventListener("abort", abort);
  try {
    const received = await followRedirects(transport, url, { ...call, signal: controller.signal }, credentials);
    return { ...received, bytes: await readBody(received.response, limits.size, () => exceeded(limits, "size")) };
  } catch (error) {
    call.signal?.throwIfAborted();
    if (error instanceof JsonApiError) throw error;
    if (controller.signal.aborted) fail("request-timeout", `${url} did not answer within ${timeout} ms.`, "");
    return new JsonApiError(
      problem("request-failed", `${url} could not be fetched: ${messageOf(membersOf(error).cause ?? error)}`, ""),
      { cause: error },
    );
  } finally {
    clearTimeout(timer);
    call.signal?.removeEventListener("abort", abort);
  }
}

/** `fetch` would carry every header but `Authorization` to another origin, so redirects are followed here. */
async function followRedirects(
  transport: Transport,
  start: string,
  call: ClientRequest,
  credentials: readonly (readonly [string, string])[],
): Promise<Omit<Received, "bytes">> {
  const { fetch = globalThis.fetch } = transport;
  let { method = "GET", body, ifMatch } = call;
  let becameGet = false;
  let url = start;
  for (let hop = 0; hop <= MAX_REDIRECTS; hop++) {
    const home = new URL(url).origin === transport.origin;
    if (!home && method !== "GET")
      fail("request-failed", `A write is not sent on to another origin, ${new URL(url).origin}.`, "");
    const headers = headersOf([
      ...Object.entries(USER_AGENT),
      ["accept", call.accept ?? MEDIA_TYPE],
      ...(body ? [["content-type", MEDIA_TYPE] as const] : []),
      ...(home ? credentials : []),
      ...(ifMatch === undefined ? [] : [["if-match", ifMatch] as const]),
      ...(call.ifNoneMatch === undefined ? [] : [["if-none-match", call.ifNoneMatch] as const]),
    ]);
    const init = {
      method,
      headers,
      body: body && stringify(body),
      signal: call.signal,
      credentials: home ? "same-origin" : "omit",
    } as const;
    let response = await fetch(url, { ...init, redirect: "manual" });
    // A browser hides where a redirect leads. It may follow one by itself only if we have nothing to leak.
    if (response.type === "opaqueredirect") {
      if (method !== "GET" || (home && credentials.length > 0))
        fail("request-failed", `${url} redirects, and a browser does not say where to. Use the final URL.`, "");
      response = await fetch(url, init);
    }
    const location = [301, 302, 303, 307, 308].includes(response.status) ? response.headers.get("location") : null;
    const lackedCredentials = !home && credentials.length > 0;
    if (location === null)
      return { url: response.redirected ? response.url : url, response, lackedCredentials, becameGet };
    await response.body?.cancel();
    const target = resolveLink(location, url);
    if (turnsIntoGet(method, response.status, url, target)) {
      method = "GET";
      body = undefined;
      ifMatch = undefined;
      becameGet = true;
    }
    url = target;
  }
  return fail("link-loop", `${start} redirects more than ${MAX_REDIRECTS} times.`, "");
}

/** The rule of Fetch, except that a server which only adds or drops a trailing slash has not acted on the `POST`. */
function turnsIntoGet(method: string, status: number, from: string, to: string): boolean {
  if (status === 303) return method !== "GET";
  const withoutSlash = (url: string): string => url.replace(/^([^?]*?)\/?(\?|$)/, "$1$2");
  const isSlashOnly = from !== to && withoutSlash(from) === withoutSlash(to);
  return method === "POST" && (status === 301 || status === 302) && !isSlashOnly;
}

/** A later header of one name replaces an earlier one. */
function headersOf(pairs: readonly (readonly [string, string])[]): Headers {
  const headers = new Headers();
  for (const [name, value] of pairs) {
    try {
      headers.set(name, value);
    } catch {
      fail("invalid-option", `The header ${JSON.stringify(name)} has a character that HTTP does not allow.`, {
        parameter: "headers",
      });
    }
  }
  return headers;
}

/** A link as an absolute URL that may be fetched. */
export function resolveLink(link: string, base: string): string {
  const url = URL.canParse(link, base) ? new URL(link, base) : undefined;
  if (url?.protocol !== "http:" && url?.protocol !== "https:")
    return fail("invalid-response", `The link ${JSON.stringify(link)} is no http or https URL.`, "");
  return Object.assign(url, { hash: "", username: "", password: "" }).href;
}

function retryAfter(headers: Headers): number | undefined {
  const value = headers.get("retry-after")?.trim() ?? "";
  // Every HTTP date is in UTC. The asctime form, which ends in the year, does not say so.
  const date = /:\d\d \d{4}$/.test(value) ? `${value} GMT` : value;
  const wait = /^\d+$/.test(value) ? Number(value) * 1000 : Date.parse(date) - Date.now();
  return Number.isNaN(wait) ? undefined : Math.max(wait, 0);
}

function sleep(milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const wake = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", wake);
      resolve();
    };
    const timer = setTimeout(wake, signal?.aborted ? 0 : milliseconds);
    signal?.addEventListener("abort", wake);
  });
}

function answerOf({ limits }: Transport, call: ClientRequest, { response, ...received }: Received): Answer {
  const { url, bytes } = received;
  const { ok, status, headers } = response;
  function refuse(what: string): never {
    const error = problem(ok ? "invalid-response" : "request-failed", `${url} answered ${status}${what}`, "");
    throw new JsonApiError({ ...error, ...(status >= 400 && { status: String(status) }) });
  }
  if ((ok && bytes.length === 0) || (status === 304 && call.ifNoneMatch !== undefined))
    return { ...received, status, headers, document: undefined };
  let document: Members;
  try {
    document = parseDocument(bytes, limits);
  } catch (error) {
    if (bytes.length === 0) refuse(".");
    const html = /html/i.test(headers.get("content-type") ?? "") && !/HTML page/.test(messageOf(error));
    refuse(html ? " with an HTML page, not JSON:API." : `. ${messageOf(error)}`);
  }
  throwServerErrors(document, status >= 400 ? status : undefined);
  if (!ok) refuse(` with JSON that names no errors: ${stringify(document).slice(0, 200)}`);
  return { ...received, status, headers, document };
}
