// The pages of a pull, kept on disk until all have come.
import type { Listing } from "../client/entry-point.ts";
import { dropMissingTargets, type Fetched, type Page } from "../client/fetch-collections.ts";
import type { Progress } from "../client/progress.ts";
import type { Members } from "../jsonapi/json.ts";
import type { Limits } from "../jsonapi/limits.ts";
import { parseDocument } from "../jsonapi/parse.ts";
import { openSpool } from "./spool.ts";

/**
 * Pages that can be read again. Their order is that of the listing, however they came, so that a result does not vary.
 * Their file has no name, and goes when the process ends.
 */
export interface KeptPages {
  /** What ended the fetching before its time. */
  readonly failure: { error: unknown } | undefined;
  read(direction?: "forwards" | "backwards"): Iterable<Fetched>;
  documents(): Iterable<Members>;
}

interface Note {
  readonly progress: Progress;
  readonly page: Omit<Page, "document" | "bytes"> | undefined;
}

/** Fetches every page. With `isPartWanted`, a failure is kept for later if any page has come. */
export async function keepPages(
  pages: AsyncIterable<Fetched>,
  { urls }: Listing,
  limits: Limits,
  isPartWanted = false,
): Promise<KeptPages> {
  const spool = openSpool<Note>();
  let failure: KeptPages["failure"];
  let hasPage = false;
  try {
    for await (const { progress, page } of pages) {
      const note = page && { url: page.url, requested: page.requested, language: page.language };
      spool.append(progress.url, { progress, page: note }, page?.bytes ?? new Uint8Array());
      hasPage ||= page !== undefined;
    }
  } catch (error) {
    if (!isPartWanted || !hasPage) throw error;
    failure = { error };
  }
  function* read(direction: "forwards" | "backwards" = "forwards"): Iterable<Fetched> {
    for (const url of direction === "forwards" ? urls : urls.toReversed()) {
      for (const { note, bytes } of spool.read(url, direction)) {
        const page = note.page && { ...note.page, bytes, document: parseDocument(bytes, limits) };
        if (page) dropMissingTargets(page.document);
        yield { progress: note.progress, page };
      }
    }
  }
  function* documents(): Iterable<Members> {
    for (const { page } of read()) if (page) yield page.document;
  }
  return { failure, read, documents };
}
