// The pages of a pass, into a store.
import { listOf } from "../../jsonapi/json.ts";
import { addWarning } from "../../jsonapi/report.ts";
import type { Context, Model } from "../../metatype/model.ts";
import { findRoute } from "../../metatype/route.ts";
import { resumable } from "../pages.ts";
import type { Destination, Upserted } from "../upsert.ts";
import { scanClaims } from "./claims.ts";
import type { Fetched, Fetching } from "./fetch-collections.ts";
import type { Pass } from "./pass.ts";
import type { Progress } from "./progress.ts";
import { prune } from "./prune.ts";
import { readPage } from "./read-page.ts";
import { createStatedLinks, type StatedLinks } from "./stated-links.ts";
import { onStore, SAFE_CHANGE_SIZE, storePage } from "./store-page.ts";

/** How far a pull has come. */
export interface Counts extends Upserted {
  pages: number;
  resources: number;
}

/** What storing a pass needs. */
export interface PassStoring extends Fetching, Destination {
  readonly model: Model;
  readonly prune?: boolean | undefined;
  readonly onPage?: ((counts: Counts) => void) | undefined;
  contextOf(collection: string): Context;
}

/** The types that a URL names. A link of an entry point names a collection, whatever its last segment looks like. */
export function contextOfUrl(model: Model, url: string, isListed: boolean): Context {
  const route = findRoute(model, url);
  if (!route || (isListed && route.id !== undefined)) return model.anywhere;
  return route.relationship?.targets ?? route.type.context;
}

/** Stores each page, tells the ledger after each, and prunes at the end if it is asked to. */
export async function storePass(
  options: PassStoring,
  pass: Pass<unknown>,
  pages: AsyncIterable<Fetched> | Iterable<Fetched>,
): Promise<Counts & { pruned: number; collections: Progress[] }> {
  const { model, signal } = options;
  const { report } = options.tally;
  const { ledger } = pass;
  const storing = { ...options, report, links: createStatedLinks(model), changeSize: SAFE_CHANGE_SIZE };
  await onStore(signal, recallLinks(pass, storing.links));
  const collections = new Map(pass.reached?.map((progress) => [pass.ownerOf(progress.url), progress]));
  const counts = { pages: 0, resources: 0, added: 0, removed: 0 };

  for await (const { page, progress } of pages) {
    const owner = pass.ownerOf(progress.url);
    let complete = progress.complete && collections.get(owner)?.complete !== false;
    try {
      if (page) {
        const stated = await readPage(storing, page, options.contextOf(progress.url));
        const { added, removed } = await onStore(
          signal,
          storePage(storing, stated, ledger && { ledger, owner, pass: pass.id }),
        );
        counts.pages++;
        counts.resources += stated.primary.length;
        counts.added += added;
        counts.removed += removed;
        if (stated.primary.length < listOf(page.document.data).length) {
          addWarning(report, "incomplete-copy", `${progress.url} has rows of a type that the description lacks.`);
          complete = false;
        }
      }
      collections.set(owner, { ...progress, complete });
      await onStore(signal, pass.reach({ ...progress, complete }));
    } catch (error) {
      throw resumable(error, page?.requested ?? progress.url);
    }
    if (page) options.onPage?.({ ...counts });
  }
  await onStore(signal, pass.end());
  const pruned =
    options.prune && ledger ? await onStore(signal, prune({ ...storing, ledger, pass: pass.id, collections })) : 0;
  return {
    ...counts,
    pruned,
    collections: pass.listing.urls.flatMap((url) => collections.get(pass.ownerOf(url)) ?? []),
  };
}

/** A pass that goes on must still keep the links that it saw stated before it was interrupted. */
async function recallLinks({ ledger, reached, id }: Pass<unknown>, { predicates, marks }: StatedLinks): Promise<void> {
  if (!ledger || !reached || predicates.size === 0) return;
  for await (const nodes of scanClaims(ledger))
    for (const [node, claims] of nodes)
      for (const claim of Object.values(claims).filter(({ pass }) => pass === id))
        for (const fingerprint of claim.stated) marks.add(`${node} ${fingerprint}`);
}
