import { Store as Dataset } from "n3";
import { transportTo } from "../client/client.ts";
import { allPages, hrefOf, type RawPage } from "../client/pages.ts";
import { pullPages } from "../client/pull.ts";
import { request, type Transport } from "../client/transport.ts";
import { inferFromDocuments } from "../describe/infer-documents.ts";
import { JsonApiError } from "../jsonapi/error.ts";
import { isObject, listOf } from "../jsonapi/json.ts";
import { defineMetatypes, type Metatypes, modelOf } from "../metatype/define.ts";
import type { Description } from "../metatype/description.ts";
import { contextOf, findRoute } from "../metatype/route.ts";
import type { LooseShapes } from "../metatype/static.ts";
import { type ConvertFlags, writeGraph } from "./convert.ts";
import { about, say, UsageError, warnAbout } from "./messages.ts";
import { readMetatypes } from "./metatypes.ts";

/** The flags of `pull`. */
export interface PullFlags extends ConvertFlags {
  header: [string, string][];
  timeout?: number;
  retries?: number;
  partial?: boolean;
}

/** Fetches every page from a URL, and prints the graph. All pages are seen before anything is inferred. */
export async function pull(url: string, flags: PullFlags): Promise<void> {
  if (!/^https?:/i.test(url) || !URL.canParse(url)) throw new UsageError("Expected an http or https URL.");
  const transport = transportTo(
    url,
    { headers: flags.header, timeout: flags.timeout, retries: flags.retries },
    flags.limit,
  );
  const name = transport.baseUrl;
  const given = flags.metatypes === undefined ? undefined : await readMetatypes(flags.metatypes, flags);
  const collections: RawPage[][] = [];
  const failure = await about(name, () => fetchAll(transport, name, collections)).then(
    () => undefined,
    (error: unknown) => ({ error }),
  );
  if (failure && !(flags.partial && collections.some((pages) => pages.length > 0))) throw failure.error;

  await about(name, async () => {
    const pages = collections.flat();
    const metatypes = given ?? (await served(transport, pages[0], flags)) ?? inferred(pages, name, flags);
    const model = modelOf(metatypes);
    const store = new Dataset();
    for (const each of collections) {
      const route = findRoute(model, each[0]?.requested ?? "");
      // A guessed type would turn a mixed collection into a conflict, so the URL counts only under a real description.
      const context = flags.type
        ? contextOf(model, flags.type)
        : (given && (route?.relationship?.targets ?? route?.type.context)) || model.anywhere;
      const { warnings } = await pullPages({ metatypes, transport, store, context }, each);
      for (const { source: _, ...warning } of warnings) warnAbout(name)(warning);
    }
    await writeGraph(metatypes, { name, format: "rdf", quads: [...store], prefixes: {}, warnings: [] }, flags);
  });
  if (failure) throw failure.error;
}

/** The root of one of our own services stands for all of its collections. */
async function fetchAll(transport: Transport, start: string, collections: RawPage[][]): Promise<void> {
  const urls = [start];
  let [pages, resources] = [0, 0];
  try {
    for (const url of urls) {
      const found: RawPage[] = [];
      collections.push(found);
      for await (const page of allPages(transport, url)) {
        const { data, meta } = page.document;
        const listed =
          url === start && data === undefined && isObject(meta) && isObject(meta.collections)
            ? Object.values(meta.collections)
            : [];
        urls.push(...listed.flatMap((link) => hrefOf(link, page.url) ?? []));
        found.push(page);
        [pages, resources] = [pages + 1, resources + listOf(data).length];
        if (process.stderr.isTTY) process.stderr.write(`\r${pages} pages, ${resources} resources`);
      }
    }
  } finally {
    if (process.stderr.isTTY && pages > 0) say("");
  }
}

/** One of our own services has its description in its OpenAPI document. With that, the graph is the one that it serves. */
async function served(
  transport: Transport,
  page: RawPage | undefined,
  { base, limit: limits }: PullFlags,
): Promise<Metatypes<LooseShapes> | undefined> {
  const link = /<([^>]*openapi\.json)>; rel="describedby"/.exec(page?.headers.get("link") ?? "")?.[1];
  try {
    const url = page && base === undefined ? hrefOf(link, page.url) : undefined;
    if (url === undefined || new URL(url).origin !== transport.origin) return undefined;
    const { document } = await request(transport, url, { accept: "*/*" });
    // `defineMetatypes` checks it.
    return defineMetatypes(document?.["x-metatypes"] as Description, { limits });
  } catch (error) {
    if (error instanceof JsonApiError) return undefined;
    throw error;
  }
}

function inferred(
  pages: readonly RawPage[],
  url: string,
  { base, inverses, keepOrder, plurals, type: [type] = [], limit: limits }: PullFlags,
): Metatypes<LooseShapes> {
  const description = inferFromDocuments(
    pages.map(({ document }) => document),
    {
      base,
      inverses,
      keepOrder,
      plurals,
      type,
      limits,
      fallbackBase: new URL("/", url).href,
      onWarning: warnAbout(url),
    },
  );
  return defineMetatypes(description, { limits });
}
