// Following `next` from page to page.
import { fail, JsonApiError } from "../jsonapi/error.ts";
import { CURSOR_PROFILE } from "../jsonapi/http/media-type.ts";
import { isObject, listOf, type Members, membersOf } from "../jsonapi/json.ts";
import { type Answer, request, resolveLink, type Transport } from "./transport.ts";

/** One page as it came. */
export interface RawPage extends Answer {
  /** The URL that was asked for, which is the one to resume from. */
  readonly requested: string;
  readonly document: Members;
}

/** A server that gives nothing on so many pages in a row is taken to be making up links without end. */
const MAX_EMPTY_PAGES = 1000;
const REMEMBERED_LINKS = 1000;

/** The URL of a link in any of its forms, resolved against the document that has it. */
export function hrefOf(link: unknown, base: string): string | undefined {
  const href = isObject(link) ? link.href : link;
  return typeof href === "string" && href !== "" ? resolveLink(href, base) : undefined;
}

/** The URL of the page after this one. */
export function nextOf({ document: { links }, url }: RawPage): string | undefined {
  return hrefOf(membersOf(links).next, url);
}

/** Fetches one page. */
export async function fetchPage(transport: Transport, requested: string, signal?: AbortSignal): Promise<RawPage> {
  const answer = await request(transport, requested, { signal });
  const document = answer.document ?? fail("invalid-response", `${requested} answered with no document.`, "");
  return { ...answer, requested, document };
}

/**
 * Makes a test of whether a URL has come up before, in bounded memory. It keeps the latest URLs, and those whose
 * number is a power of two, so a longer loop is found within a few rounds.
 */
function createLoopTest(): (url: string) => boolean {
  const latest = new Set<string>();
  const milestones = new Set<string>();
  let count = 0;
  return (url) => {
    if (latest.has(url) || milestones.has(url)) return true;
    if (latest.size === REMEMBERED_LINKS) latest.clear();
    latest.add(url);
    if (Number.isInteger(Math.log2(++count))) milestones.add(url);
    return false;
  };
}

/** Fetches a page and each `next` one. A page with no data may still have a next. `first` is the start, if it is at hand. */
export async function* rawPages(
  transport: Transport,
  start: string,
  signal?: AbortSignal,
  first?: RawPage,
): AsyncGenerator<RawPage, void> {
  const hasComeUp = createLoopTest();
  let empty = 0;
  for (let url: string | undefined = start; url !== undefined; ) {
    const requested: string = url;
    try {
      const isRepeat = hasComeUp(requested);
      if (isRepeat || empty >= MAX_EMPTY_PAGES)
        fail(
          "link-loop",
          `The links to the next page never end: they lead to ${requested}${isRepeat ? " again" : ""}.`,
          "/links/next",
        );
      const page: RawPage = requested === first?.requested ? first : await fetchPage(transport, requested, signal);
      empty = listOf(page.document.data).length === 0 ? empty + 1 : 0;
      yield page;
      url = nextOf(page);
    } catch (error) {
      throw resumable(error, requested);
    }
  }
}

/**
 * Fetches a whole collection. Offsets skip and repeat rows when others write, so if the first page has a next and says
 * that the service has cursors, this starts again with those.
 */
export async function* allPages(
  transport: Transport,
  start: string,
  signal?: AbortSignal,
  first?: RawPage,
): AsyncGenerator<RawPage, void> {
  const url = new URL(start);
  const isFromStart = [...url.searchParams.keys()].every((name) => !name.startsWith("page[") || name === "page[size]");
  for await (const page of rawPages(transport, start, signal, first)) {
    const { links } = page.document;
    const hasCursors = page.headers.get("link")?.includes(`rel="${CURSOR_PROFILE}"`);
    if (isFromStart && page.requested === start && hasCursors && isObject(links) && links.next) {
      url.searchParams.set("page[after]", "");
      return yield* rawPages(transport, url.href, signal);
    }
    yield page;
  }
}

/** A failure that names the URL to resume from, in its message and in the meta of each error. */
export function resumable(thrown: unknown, url: string): unknown {
  if (!(thrown instanceof JsonApiError)) return thrown;
  // The failure of a related page is wrapped again, since the page to resume from is the one that linked to it.
  const errors = thrown.errors.map((error) => ({ ...error, meta: { ...error.meta, resume: url } }));
  const error = new JsonApiError(errors, { status: thrown.status, cause: thrown.cause });
  error.message += ` Resume from ${url}`;
  return error;
}
