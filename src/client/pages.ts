// Following `next` from page to page.
import { fail, JsonApiError } from "../jsonapi/error.ts";
import { isObject, listOf, type Members } from "../jsonapi/json.ts";
import { CURSOR_PROFILE } from "../jsonapi/media-type.ts";
import { type Answer, request, resolveLink, type Transport } from "./transport.ts";

/** One page as it came. */
export interface RawPage extends Answer {
  /** The URL that was asked for, which is the one to resume from. */
  readonly requested: string;
  readonly document: Members;
}

/** A server that gives nothing on so many pages in a row is taken to be making up links without end. */
const MAX_EMPTY_PAGES = 1000;

/** The URL of a link in any of its forms, resolved against the document that has it. */
export function hrefOf(link: unknown, base: string): string | undefined {
  const href = isObject(link) ? link.href : link;
  return typeof href === "string" && href !== "" ? resolveLink(href, base) : undefined;
}

/** Fetches a page and each `next` one. A page with no data may still have a next. */
export async function* rawPages(
  transport: Transport,
  start: string,
  signal?: AbortSignal,
): AsyncGenerator<RawPage, void> {
  const seen = new Set<string>();
  let empty = 0;
  for (let url: string | undefined = start; url !== undefined; ) {
    const requested: string = url;
    try {
      if (seen.has(requested) || empty >= MAX_EMPTY_PAGES)
        fail(
          "link-loop",
          `The links to the next page never end: they lead to ${requested}${seen.has(requested) ? " again" : ""}.`,
          "/links/next",
        );
      seen.add(requested);
      const answer = await request(transport, requested, { signal });
      const document = answer.document ?? fail("invalid-response", `${requested} answered with no document.`, "");
      empty = listOf(document.data).length === 0 ? empty + 1 : 0;
      yield { ...answer, requested, document };
      url = hrefOf(isObject(document.links) ? document.links.next : undefined, answer.url);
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
): AsyncGenerator<RawPage, void> {
  const url = new URL(start);
  const isFromStart = [...url.searchParams.keys()].every((name) => !name.startsWith("page[") || name === "page[size]");
  for await (const page of rawPages(transport, start, signal)) {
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
