// The headers by which mu's authorization proxies know who is asking. They go to the endpoint, and some come back.
import { AsyncLocalStorage } from "node:async_hooks";
import type { ChangedTriple } from "./cache.ts";

const ALLOWED_GROUPS = "mu-auth-allowed-groups";
const USED_GROUPS = "mu-auth-used-groups";

/** `mu-auth-sudo` is not among them, so no caller can ask for it. */
const PASSED_ON = ["mu-session-id", "mu-call-id", ALLOWED_GROUPS];

/** One request in hand. */
export interface Session {
  readonly headers: Headers;
  /** The groups that the endpoint has last returned. */
  readonly returned: Map<string, string>;
  /** What the request has changed in the store. */
  readonly changed: ChangedTriple[];
}

/** The session of the request that some code runs for. One store serves all requests, and keeps what it learns. */
export const sessions = new AsyncLocalStorage<Session>();

/**
 * A `fetch` for `sparqlStore` that passes on the session of the request that `createMuHandler` is answering.
 *
 * @example
 * ```ts
 * const domain = await readMuDomain("examples/mu");
 * const endpoint = "http://database:8890/sparql";
 * const store = sparqlStore({ endpoint, graph: domain.settings.graph, updates: "plain", fetch: fetchInMuSession });
 * export const handler = createMuHandler({ domain, store, write: true });
 * ```
 */
export async function fetchInMuSession(url: string, init: RequestInit): Promise<Response> {
  const session = sessions.getStore();
  if (!session) return fetch(url, init);
  const headers = new Headers(init.headers);
  const isUpdate = String(init.body).startsWith("update=");
  for (const name of PASSED_ON) {
    const value = (isUpdate ? undefined : session.returned.get(name)) ?? session.headers.get(name);
    if (value !== null) headers.set(name, value);
  }
  const response = await fetch(url, { ...init, headers });
  for (const name of [ALLOWED_GROUPS, USED_GROUPS]) {
    const value = response.headers.get(name);
    if (value !== null) session.returned.set(name, value);
  }
  return response;
}

/** The headers that a session adds to its response. mu-cache keeps a response apart for each set of groups. */
export function returnedHeaders({ headers, returned }: Session): [string, string][] {
  const given = headers.get(ALLOWED_GROUPS);
  return [...new Map([...(given === null ? [] : [[ALLOWED_GROUPS, given] as const]), ...returned])];
}
