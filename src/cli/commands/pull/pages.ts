// The pages of a pull, kept on disk until all have come.
import type { Listing } from "../../../client/pull/entry-point.ts";
import { dropMissingTargets, type Fetched, type FetchedPage } from "../../../client/pull/fetch-collections.ts";
import type { Progress } from "../../../client/pull/progress.ts";
import type { Members } from "../../../jsonapi/json.ts";
import type { Limits } from "../../../jsonapi/limits.ts";
import { parseDocument } from "../../../jsonapi/text/parse.ts";
import { openSpool } from "../../io/temporary-files.ts";

/**
 * Pages that can be read again. Their order is that of the listing, however they came, so that a result does not vary.
 * Their file has no name, and goes when the process ends.
 */
export interface KeptPages {
  /** What ended the fetching before its time. */
  readonly failure: { error: unknown } | undefined;
  read(direction?: "forwards" | "backwards"): Iterable<Fetched>;
}

interface PageNote {
  readonly progress: Progress;
  readonly page: Omit<FetchedPage, "document" | "bytes"> | undefined;
}

/** How to keep pages. */
export interface KeepOptions {
  readonly limits: Limits;
  /** A failure is kept for later, if any page has come. */
  readonly isPartWanted?: boolean | undefined;
  /** Is given each document once, in the order of the listing. */
  readonly onDocument?: ((document: Members) => void) | undefined;
}

/** Fetches every page. */
export async function keepPages(
  pages: AsyncIterable<Fetched>,
  { urls }: Listing,
  { limits, isPartWanted, onDocument }: KeepOptions,
): Promise<KeptPages> {
  const spool = openSpool<PageNote>();
  function* readCollection(url: string, direction?: "forwards" | "backwards"): Iterable<Fetched> {
    for (const { note, bytes } of spool.read(url, direction)) {
      const page = note.page && { ...note.page, bytes, document: parseDocument(bytes, limits) };
      if (page?.hadMissingTargets) dropMissingTargets(page.document);
      yield { progress: note.progress, page };
    }
  }

  // The documents of the collection whose turn it is are handed on as they come, which saves parsing them again.
  const waiting = [...urls];
  const ended = new Set<string | undefined>();
  const nextTurn = (): void => {
    waiting.shift();
    if (!onDocument || waiting[0] === undefined) return;
    for (const { page } of readCollection(waiting[0])) if (page) onDocument(page.document);
  };

  let failure: KeptPages["failure"];
  let hasPage = false;
  try {
    for await (const { progress, page } of pages) {
      const note = page && { ...page, document: undefined, bytes: undefined };
      spool.append(progress.url, { progress, page: note }, page?.bytes ?? new Uint8Array());
      hasPage ||= page !== undefined;
      if (page && progress.url === waiting[0]) onDocument?.(page.document);
      if (progress.next === null) ended.add(progress.url);
      while (ended.has(waiting[0])) nextTurn();
    }
  } catch (error) {
    if (!isPartWanted || !hasPage) throw error;
    failure = { error };
  }
  while (waiting.length > 0) nextTurn();
  return {
    failure,
    *read(direction) {
      for (const url of direction === "backwards" ? urls.toReversed() : urls) yield* readCollection(url, direction);
    },
  };
}
