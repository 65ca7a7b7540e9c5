// Finding the collections that a URL stands for.
import { isEmptyArray, isObject, type Members, show } from "../../jsonapi/json.ts";
import { addWarning, type Report } from "../../jsonapi/report.ts";
import { fetchPage, hrefOf, type RawPage, resumable } from "../pages.ts";
import { statedTotal } from "../totals.ts";
import type { Transport } from "../transport.ts";

/** The collections at a URL. */
export interface Listing {
  readonly urls: readonly string[];
  /** The URL lists collections, and is not one itself. */
  readonly isEntryPoint: boolean;
  /** What the URL answered, unless the listing comes from an earlier pull. */
  readonly first?: RawPage;
}

const PAGE_LINKS = ["first", "last", "prev", "next", "related"];
const OTHER_LINKS = ["self", "describedby", "profile", "about", "help", "alternate", "canonical"];

/** Fetches a URL, and tells whether it is an entry point. If it is not, it is the one collection. */
export async function findCollections(
  transport: Transport,
  url: string,
  report: Report,
  signal?: AbortSignal,
): Promise<Listing> {
  const first = await fetchPage(transport, url, signal).catch((error) => {
    throw resumable(error, url);
  });
  const { data, meta } = first.document;
  const isOurRoot = data === undefined && isObject(meta) && isObject(meta.collections);
  const listed = isOurRoot ? Object.entries(meta.collections ?? {}) : linkedCollections(first.document);
  if (!isOurRoot && listed.length === 0) return { urls: [url], isEntryPoint: false, first };

  const urls = new Set<string>();
  for (const [name, link] of listed) {
    const href = isObject(link) ? link.href : link;
    const isHttp =
      typeof href === "string" && URL.canParse(href, first.url) && /^https?:/.test(new URL(href, first.url).href);
    const target = isHttp ? hrefOf(link, first.url) : undefined;
    if (target === undefined || target === first.url) continue;
    const isForeign = ![transport.origin, new URL(first.url).origin].includes(new URL(target).origin);
    // Our root lists nothing but collections. Another service may link to anything.
    if (isOurRoot || !isForeign) urls.add(target);
    if (!isForeign) continue;
    const outcome = isOurRoot ? "It is fetched with no credentials." : "It is not followed. Pull it by its own URL.";
    addWarning(report, "incomplete-copy", `The link ${show(name)} leads to another origin, ${target}. ${outcome}`);
  }
  return { urls: [...urls], isEntryPoint: true, first };
}

/** Fortune's entry point has no data, and Drupal's has `[]`. An empty collection is told by its page links or its total. */
function linkedCollections({ data, links, meta }: Members): [string, unknown][] {
  if (!isObject(links) || !(data === undefined || data === null || isEmptyArray(data))) return [];
  if (data !== undefined && (PAGE_LINKS.some((name) => name in links) || statedTotal(meta) !== undefined)) return [];
  return Object.entries(links).filter(([name, link]) => link && ![...PAGE_LINKS, ...OTHER_LINKS].includes(name));
}
