// One collection, into a store.
import type { Quad_Graph } from "@rdfjs/types";
import type { ErrorObject } from "../../jsonapi/document.ts";
import { finish, mergeWarning } from "../../jsonapi/report.ts";
import { type Metatypes, modelOf } from "../../metatype/define.ts";
import type { Context } from "../../metatype/model.ts";
import { includeTree } from "../../metatype/paths.ts";
import type { SharedLock } from "../../repository/retry.ts";
import type { Store } from "../../store/contract.ts";
import type { RdfjsSource } from "../../store/rdfjs/source.ts";
import { resumable } from "../pages.ts";
import type { Transport } from "../transport.ts";
import { storeOf, type Upserted } from "../upsert.ts";
import { fetchCollections } from "./fetch-collections.ts";
import { createTally } from "./progress.ts";
import { readPage } from "./read-page.ts";
import { createStatedLinks } from "./stated-links.ts";
import { onStore, storePage } from "./store-page.ts";

/** How far a pull has come. */
export interface Pulled extends Upserted {
  pages: number;
  /** The resources that came as primary data. */
  resources: number;
  /** What was skipped, grouped by cause. */
  warnings: ErrorObject[];
}

/** The options of `pull`. */
export interface PullOptions {
  /** The graph to write to, in an RDF/JS store. */
  graph?: Quad_Graph | string;
  /** The lock that the store's other writers take, as for `createHandler`. */
  lock?: SharedLock;
  /** Dotted paths of relationships whose `related` links are fetched too. */
  follow?: readonly string[];
  /** The URL to start from, as the failure of an earlier pull names it. */
  resume?: string;
  /** Is called when a page is in the store. */
  onPage?: (progress: Omit<Pulled, "warnings">) => void;
  signal?: AbortSignal;
}

/** Where a pull reads and writes. */
export interface Pull extends PullOptions {
  readonly metatypes: Metatypes;
  readonly transport: Transport;
  readonly store: Store | RdfjsSource;
  readonly context: Context;
}

/** Stores each page, with what it links to, in one change. `warnings` are those of the query. */
export async function pullCollection(pull: Pull, url: string, warnings: readonly ErrorObject[]): Promise<Pulled> {
  const { transport, context, lock, signal } = pull;
  const model = modelOf(pull.metatypes);
  const follow = includeTree(context, pull.follow ?? []);
  const tally = createTally();
  const { report } = tally;
  for (const warning of warnings) mergeWarning(report, warning);
  const destination = { target: pull.store, store: storeOf(pull.store, pull.graph), lock, signal };
  const storing = { ...destination, model, transport, report, links: createStatedLinks(model), changeSize: Infinity };
  const counts = { pages: 0, resources: 0, added: 0, removed: 0 };
  for await (const { page } of fetchCollections({ transport, tally, signal }, { urls: [url], isEntryPoint: false })) {
    if (!page) continue;
    try {
      const stated = await readPage(storing, page, context, follow);
      const { added, removed } = await onStore(signal, storePage(storing, stated));
      counts.pages++;
      counts.resources += stated.primary.length;
      counts.added += added;
      counts.removed += removed;
    } catch (error) {
      throw resumable(error, page.requested);
    }
    pull.onPage?.({ ...counts });
  }
  return { ...counts, warnings: finish(report) };
}
