// One pass over a service: where it starts, and what a ledger keeps so that it can go on after a kill.
import { fail } from "../../jsonapi/error.ts";
import { addWarning } from "../../jsonapi/report.ts";
import { callerHeaders } from "../transport.ts";
import { settlePending } from "./claims.ts";
import { findCollections, type Listing } from "./entry-point.ts";
import type { Fetching } from "./fetch-collections.ts";
import { type Ledger, readEntry } from "./ledger.ts";
import { fingerprint } from "./marks.ts";
import { isPageSize, type Progress } from "./progress.ts";

/** A pass that has begun. */
export interface Pass<Note = never> {
  readonly id: string;
  readonly listing: Listing;
  /** How far its collections had come, if it goes on from an interrupted run. */
  readonly reached: readonly Progress[] | undefined;
  /** What the caller gave to `record` in that run. */
  readonly note: Note | undefined;
  readonly ledger: Ledger | undefined;
  /** The name under which a collection owns its triples. */
  ownerOf(url: string): string;
  /** Tells the ledger of the pass, before its first page is stored. `note` is any JSON that a later run needs. */
  record(note?: Note): Promise<void>;
  /** Tells the ledger that a collection is stored up to here. */
  reach(progress: Progress): Promise<void>;
  end(): Promise<void>;
}

interface PassEntry<Note> {
  readonly format: number;
  readonly id: string;
  readonly urls: readonly string[];
  readonly isEntryPoint: boolean;
  readonly ended: boolean;
  readonly note?: Note;
}

/** Goes on with the interrupted pass of a URL if `mayResume` agrees, and else starts one. */
export async function openPass<Note = never>(
  { transport, tally, signal }: Fetching,
  url: string,
  ledger: Ledger | undefined,
  mayResume: (note: Note | undefined) => boolean,
): Promise<Pass<Note>> {
  const language = (await callerHeaders(transport)).findLast(([name]) => /^accept-language$/i.test(name))?.[1] ?? "";
  const ownerOf = (collection: string): string => {
    const { origin, pathname, searchParams } = new URL(collection);
    const query = new URLSearchParams([...searchParams].filter(([name]) => !isPageSize(name)));
    return fingerprint(`${origin}${pathname.replace(/\/$/, "")}?${query} ${language}`);
  };
  const key = `pass ${ownerOf(url)}`;
  const last = ledger && (await readEntry<PassEntry<Note>>(ledger, key));
  if (last && last.format !== 1)
    fail("invalid-option", "A later release wrote this ledger. Upgrade to use it.", { parameter: "ledger" });
  if (ledger) await settlePending(ledger);

  const resumed = last && !last.ended && mayResume(last.note) ? last : undefined;
  const listing: Listing = resumed ?? (await findCollections(transport, url, tally.report, signal));
  const { urls, isEntryPoint } = listing;
  const id = resumed?.id ?? fingerprint(String(crypto.getRandomValues(new Uint32Array(4))));
  const entry = { format: 1, id, urls, isEntryPoint };
  const progressKey = (collection: string): string => `collection ${ownerOf(collection)}`;
  const saved = resumed && (await ledger?.get(urls.map(progressKey)));
  const reached = saved
    ?.flatMap((text): (Progress & { pass: string })[] => (text ? [JSON.parse(text)] : []))
    .filter(({ pass }) => pass === id);

  const owners = new Set(urls.map(ownerOf));
  for (const gone of last?.urls.filter((each) => !owners.has(ownerOf(each))) ?? [])
    addWarning(
      tally.report,
      "incomplete-copy",
      `The service has stopped listing ${gone}. What came from there is kept.`,
    );
  for (const { url: collection } of reached?.filter(({ complete }) => !complete) ?? [])
    addWarning(tally.report, "incomplete-copy", `Before the interruption, ${collection} showed signs of missing rows.`);
  return {
    id,
    listing,
    reached,
    note: resumed?.note,
    ledger,
    ownerOf,
    record: async (note) => ledger?.put([[key, JSON.stringify({ ...entry, ended: false, note })]]),
    reach: async (progress) => ledger?.put([[progressKey(progress.url), JSON.stringify({ ...progress, pass: id })]]),
    end: async () => ledger?.put([[key, JSON.stringify({ ...entry, ended: true })]]),
  };
}
