// The pages of all collections, as one stream.
import { JsonApiError, summarize } from "../../jsonapi/error.ts";
import { isObject, listOf, type Members } from "../../jsonapi/json.ts";
import { isLanguageTag } from "../../jsonapi/names.ts";
import { addWarning, type Report } from "../../jsonapi/report.ts";
import { allPages, type RawPage, rawPages } from "../pages.ts";
import type { Transport } from "../transport.ts";
import type { Listing } from "./entry-point.ts";
import { interleave } from "./interleave.ts";
import { advance, type Progress, startOf, type Tally } from "./progress.ts";

/** What is needed of a page to read it. */
export interface FetchedPage extends Pick<RawPage, "url" | "requested" | "document" | "bytes"> {
  /** The language of its texts, in lower case, if it states just one. */
  readonly language: string | undefined;
  /** Its bytes have Drupal's identifiers for deleted targets, which its document has been cleared of. */
  readonly hadMissingTargets: boolean;
}

/** A collection's progress, with the page that brought it there. A collection that is given up ends with no page. */
export interface Fetched {
  readonly progress: Progress;
  readonly page?: FetchedPage | undefined;
}

/** What fetching needs. */
export interface Fetching {
  readonly transport: Transport;
  readonly tally: Tally;
  readonly signal?: AbortSignal | undefined;
}

const COLLECTIONS_AT_ONCE = 4;

/** A listed collection that answers with one of these is closed to this caller, or is not there. */
const CLOSED = [401, 403, 404, 405, 410];

/** A link to a page that answers with one of these has expired. */
const EXPIRED = [400, 404, 410, 422];

/** Fetches the pages of a listing. `reached` says how far an interrupted pull had come. */
export async function* fetchCollections(
  fetching: Fetching,
  listing: Listing,
  reached: readonly Progress[] = [],
): AsyncGenerator<Fetched, void> {
  const refusals: unknown[] = [];
  const streams = listing.urls.map((url, index) => {
    const from = reached.find((each) => each.url === url) ?? startOf(url);
    return (signal: AbortSignal) => fetchCollection({ ...fetching, signal }, listing, from, index + 1, refusals);
  });
  yield* interleave(streams, COLLECTIONS_AT_ONCE, fetching.signal);
  if (refusals.length > 0 && refusals.length === listing.urls.length) throw refusals[0];
}

async function* fetchCollection(
  fetching: Fetching,
  listing: Listing,
  from: Progress,
  mark: number,
  refusals: unknown[],
): AsyncGenerator<Fetched, void> {
  if (from.next === null) return;
  const { transport, tally, signal } = fetching;
  const { url } = from;
  let progress = from;
  const pages =
    from.pages > 0 ? rawPages(transport, from.next, signal) : allPages(transport, url, signal, listing.first);
  try {
    for await (const page of pages) {
      progress = advance(tally, progress, page, mark);
      // An entry point may link to a document of another kind.
      if (listing.isEntryPoint && page.document.data === undefined) yield { progress };
      else yield { progress, page: readable(page, tally.report) };
    }
  } catch (error) {
    if (!(error instanceof JsonApiError)) throw error;
    if (from.pages > 0 && progress === from && EXPIRED.includes(error.status))
      return yield* fetchCollection(fetching, listing, startOf(url), mark, refusals);
    const [first = {}] = error.errors;
    const isNoCollection = progress.pages === 0 && first.code === "invalid-response";
    const isClosed = progress.pages === 0 ? CLOSED.includes(error.status) : error.status === 403;
    if (!listing.isEntryPoint || !(isClosed || isNoCollection)) throw error;
    if (progress.pages === 0 && [401, 403].includes(error.status)) refusals.push(error);
    const what = progress.pages === 0 ? url : `The rest of ${url}`;
    addWarning(tally.report, "incomplete-copy", `${what} is skipped (${error.status}): ${summarize(first)}`);
    yield { progress: { ...progress, next: null, complete: false } };
  }
}

/** A page as it is to be read. */
export function readable({ url, requested, document, bytes, headers }: RawPage, report: Report): FetchedPage {
  const hadMissingTargets = dropMissingTargets(document);
  if (hadMissingTargets)
    addWarning(
      report,
      "not-found",
      "A relationship points to a resource that the service has lost. The link is dropped.",
    );
  const language = headers.get("content-language")?.trim().toLowerCase();
  return {
    url,
    requested,
    document,
    bytes,
    hadMissingTargets,
    language: language && isLanguageTag(language) ? language : undefined,
  };
}

const isMissing = (identifier: unknown): boolean =>
  isObject(identifier) && identifier.id === "missing" && identifier.type === "unknown";

/** Takes out the identifier that Drupal writes for a deleted target. Tells whether there was one. */
export function dropMissingTargets({ data, included }: Members): boolean {
  let found = false;
  for (const resource of [...listOf(data), ...listOf(included)]) {
    if (!isObject(resource) || !isObject(resource.relationships)) continue;
    for (const name in resource.relationships) {
      const relationship = resource.relationships[name];
      if (!isObject(relationship)) continue;
      const linkage = relationship.data;
      if (!(Array.isArray(linkage) ? linkage.some(isMissing) : isMissing(linkage))) continue;
      relationship.data = Array.isArray(linkage) ? linkage.filter((each) => !isMissing(each)) : null;
      found = true;
    }
  }
  return found;
}
