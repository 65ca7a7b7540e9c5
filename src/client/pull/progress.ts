// How far a collection has been read, and the signs that rows of it are missing.
import { isObject, listOf, type Members } from "../../jsonapi/json.ts";
import { addWarning, createReport, type Report } from "../../jsonapi/report.ts";
import { idText } from "../../metatype/records.ts";
import { nextOf, type RawPage } from "../pages.ts";
import { statedTotal } from "../totals.ts";
import { createMarks, type Marks } from "./marks.ts";

/** A collection after some of its pages. It is plain data, and a ledger stores it. */
export interface Progress {
  readonly url: string;
  /** The page to fetch next, or `null` after the last. */
  readonly next: string | null;
  readonly pages: number;
  readonly rows: number;
  /** How many rows the service says that it has. */
  readonly total?: number | undefined;
  /** There has been no sign of missing rows. */
  readonly complete: boolean;
  /** Its pages are not those of a cursor, so a write at the service may have moved a row past the pull. */
  readonly mayShift: boolean;
}

/** What one pull has met. */
export interface Tally {
  readonly report: Report;
  /** The number of distinct resources, primary or included, by type. */
  readonly types: Map<string, number>;
  /** For each resource: mark 0 once it is counted, and the mark of each collection that has listed it. */
  readonly resources: Marks;
}

/** Starts a tally. */
export function createTally(): Tally {
  return { report: createReport(), types: new Map(), resources: createMarks() };
}

/** A collection before its first page. */
export function startOf(url: string): Progress {
  return { url, next: url, pages: 0, rows: 0, complete: true, mayShift: false };
}

/** Counts a page, and warns of each sign that rows are missing. `mark` is the collection's number, from 1. */
export function advance(tally: Tally, before: Progress, page: RawPage, mark: number): Progress {
  const { url } = before;
  const { data, included, meta } = page.document;
  const primary = listOf(data).filter(isObject);
  let repeats = 0;
  for (const resource of primary) {
    const key = count(tally, resource);
    if (key !== undefined && !tally.resources.add(key, mark)) repeats++;
  }
  for (const resource of listOf(included)) if (isObject(resource)) count(tally, resource);

  const next = nextOrSame(page);
  const rows = before.rows + primary.length - repeats;
  const stated = Array.isArray(data) ? statedTotal(meta) : undefined;
  // Some services count only the page in hand.
  const total = stated === undefined || stated <= primary.length ? before.total : stated;
  const signs = [
    data === undefined && `${url} has no data, and lists no collections.`,
    repeats > 0 && before.pages > 0 && `The pages of ${url} overlap, so other rows may have been passed over.`,
    hasOmissions(meta) && `${url} omits resources that this caller may not see.`,
    page.lackedCredentials &&
      `Pages of ${url} came from another origin, ${new URL(page.url).origin}, which gets no credentials.`,
    before.total !== undefined && total !== before.total && `The total of ${url} changed while it was read.`,
    next === null && rows < (total ?? 0) && startsAtFirstRow(url) && `${url} states ${total} rows, but gave ${rows}.`,
  ].filter((sign) => sign !== false);
  for (const sign of signs) addWarning(tally.report, "incomplete-copy", sign);
  return {
    url,
    next,
    pages: before.pages + 1,
    rows,
    total,
    complete: before.complete && signs.length === 0,
    mayShift: before.mayShift || (next !== null && !new URL(next).searchParams.has("page[after]")),
  };
}

/** Counts a resource unless it has been met, and gives its key if it has an id. */
function count({ types, resources }: Tally, { type, id }: Members): string | undefined {
  const name = typeof type === "string" ? type : "";
  const text = idText(id);
  const key = text === undefined ? undefined : `${name} ${text}`;
  if (key === undefined || resources.add(key)) types.set(name, (types.get(name) ?? 0) + 1);
  return key;
}

/** A link that cannot be followed fails the pull after this page. The page is then the one to resume from. */
function nextOrSame(page: RawPage): string | null {
  try {
    return nextOf(page) ?? null;
  } catch {
    return page.requested;
  }
}

/** Drupal lists the rows that it has withheld in `meta.omitted`. */
export function hasOmissions(meta: unknown): boolean {
  if (!isObject(meta) || !meta.omitted) return false;
  return typeof meta.omitted !== "object" || Object.keys(meta.omitted).length > 0;
}

/** Tells a parameter that says only how large a page is. */
export function isPageSize(name: string): boolean {
  return /^(?:page\[(?:size|limit)\]|per_page)$/.test(name);
}

function startsAtFirstRow(url: string): boolean {
  return [...new URL(url).searchParams].every(([name, value]) => {
    if (!/^(?:page|offset|cursor)(?:\[|$)/.test(name) || isPageSize(name)) return true;
    return value === "" || value === "0" || (value === "1" && !name.includes("offset"));
  });
}
