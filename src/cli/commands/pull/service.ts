// The service that `pull` or `infer` is given: how to reach it, and how it is described.
import { transportTo } from "../../../client/client.ts";
import { hrefOf } from "../../../client/pages.ts";
import type { Listing } from "../../../client/pull/entry-point.ts";
import { type Fetching, fetchCollections } from "../../../client/pull/fetch-collections.ts";
import { createTally } from "../../../client/pull/progress.ts";
import { request } from "../../../client/transport.ts";
import { startInference } from "../../../describe/documents/infer-documents.ts";
import { JsonApiError } from "../../../jsonapi/error.ts";
import { defineMetatypes, type Metatypes } from "../../../metatype/define.ts";
import type { Description } from "../../../metatype/description.ts";
import type { LooseShapes } from "../../../metatype/static/records.ts";
import { UsageError, warnAbout } from "../../messages.ts";
import type { MappingFlags } from "../../metatypes.ts";
import { type KeptPages, keepPages } from "./pages.ts";
import { withProgress } from "./report.ts";

/** The flags that say how to reach a service. */
export interface ServiceFlags extends MappingFlags {
  header: [string, string][];
  timeout?: number;
  retries?: number;
}

/** A service. Its URL has no login in it, so messages may show it. */
export interface RemoteService extends Fetching {
  readonly url: string;
}

/** True for a URL, and false for the name of a file. */
export function isUrl(text: string): boolean {
  return /^https?:\/\//i.test(text);
}

/** Checks the URL of a service. */
export function serviceAt(url: string, { header: headers, timeout, retries, limit }: ServiceFlags): RemoteService {
  if (!/^https?:/i.test(url) || !URL.canParse(url)) throw new UsageError("Expected an http or https URL.");
  const transport = transportTo(url, { headers, timeout, retries }, limit);
  return { url: transport.baseUrl, transport, tally: createTally() };
}

/** One of our own services has its description in its OpenAPI document. With that, the graph is the one that it serves. */
export async function servedMetatypes(
  { transport }: RemoteService,
  { first }: Listing,
  { base, limit: limits }: ServiceFlags,
): Promise<Metatypes<LooseShapes> | undefined> {
  const link = /<([^>]*openapi\.json)>; rel="describedby"/.exec(first?.headers.get("link") ?? "")?.[1];
  try {
    const url = first && base === undefined ? hrefOf(link, first.url) : undefined;
    if (url === undefined || new URL(url).origin !== transport.origin) return undefined;
    const { document } = await request(transport, url, { accept: "*/*" });
    // `defineMetatypes` checks it.
    return defineMetatypes(document?.["x-metatypes"] as Description, { limits });
  } catch (error) {
    if (error instanceof JsonApiError) return undefined;
    throw error;
  }
}

/** Fetches all pages to disk. Unless the metatypes are known, it infers one description for all collections. */
export async function fetchToDisk(
  service: RemoteService,
  listing: Listing,
  known: Metatypes<LooseShapes> | undefined,
  flags: ServiceFlags & { partial?: boolean },
): Promise<{ pages: KeptPages; metatypes: Metatypes<LooseShapes> }> {
  const { base, inverses, keepOrder, plurals, type: [type] = [], limit: limits, partial: isPartWanted } = flags;
  const where = { base, fallbackBase: new URL("/", service.url).href };
  const onWarning = warnAbout(service.url);
  const inference = startInference({ ...where, inverses, keepOrder, plurals, type, limits, onWarning });
  const fetched = withProgress("Fetched", fetchCollections(service, listing));
  const pages = await keepPages(fetched, listing, {
    limits,
    isPartWanted,
    onDocument: known ? undefined : inference.add,
  });
  return { pages, metatypes: known ?? defineMetatypes(inference.describe(), { limits }) };
}
