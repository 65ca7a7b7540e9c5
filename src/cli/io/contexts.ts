// Where the command gets a remote JSON-LD context: from a local copy, or else from the web if that is allowed.
import { fail } from "../../jsonapi/error.ts";
import { readBody } from "../../jsonapi/http/fetch.ts";
import { exceeded, type Limits } from "../../jsonapi/limits.ts";
import type { ContextLoader } from "../../rdf/syntax/jsonld/parse.ts";

/** Makes the loader. `copies` holds the JSON of each `--context`, by its URL. */
export function contextLoader(copies: ReadonlyMap<string, object>, mayFetch: boolean, limits: Limits): ContextLoader {
  const byNormalUrl = new Map(Array.from(copies, ([url, json]) => [normalUrl(url), json]));
  return async (url) => {
    const copy = byNormalUrl.get(normalUrl(url));
    if (copy) return copy;
    if (mayFetch) return fetchContext(url, limits);
    const detail = `The context <${url}> is remote. Allow fetching it with --fetch-contexts, or give a local copy with --context ${url}=FILE.`;
    return fail("invalid-rdf", detail, "/@context");
  };
}

/** Documents spell one URL in several ways, such as `https://schema.org` and `https://schema.org/`. */
function normalUrl(url: string): string {
  return URL.canParse(url) ? new URL(url).href : url;
}

async function fetchContext(url: string, limits: Limits): Promise<unknown> {
  if (!/^https?:/i.test(url)) throw new Error("Only http and https are fetched.");
  const headers = { accept: "application/ld+json, application/json" };
  let response = await fetch(url, { headers, signal: AbortSignal.timeout(30_000) });
  // A page may point to its context, as schema.org's does.
  const alternate = /<([^>]+)>[^,]*application\/ld\+json/.exec(response.headers.get("link") ?? "")?.[1];
  if (alternate && !response.headers.get("content-type")?.includes("json")) {
    response = await fetch(new URL(alternate, response.url), { headers, signal: AbortSignal.timeout(30_000) });
  }
  if (!response.ok) throw new Error(`The server answered ${response.status}.`);
  return readBody(response, limits.size, () => exceeded(limits, "size"));
}
